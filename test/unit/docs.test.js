import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { EXIT_STATUS } from '../../src/core/errors.js';
import { PROJECT } from '../support/repo.js';

const read = (name) => readFileSync(join(PROJECT, name), 'utf8');

test('the table of errors has every code with its exit status', () => {
  const rows = Array.from(read('docs/errors.md').matchAll(/^\| `(\w+)` +\| (\d)/gm), ([, code, status]) => [
    code,
    Number(status),
  ]);
  expect(Object.fromEntries(rows)).toEqual(EXIT_STATUS);
});
