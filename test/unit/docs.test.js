import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { EXIT_STATUS } from '../../src/core/errors.js';
import { PROJECT } from '../support/repo.js';

const read = (name) => readFileSync(join(PROJECT, name), 'utf8');

test('the list of errors has every code under its exit status', () => {
  const rows = read('docs/errors.md')
    .split('## Exit status ')
    .flatMap((text) => Array.from(text.matchAll(/^- `(\w+)`/gm), ([, code]) => [code, parseInt(text)]));
  expect(Object.fromEntries(rows)).toEqual(EXIT_STATUS);
});
