import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { parseCommandLine } from '../../src/cli/arguments.js';
import { flagsOf, helpFor } from '../../src/cli/help.js';
import { DEFINITIONS } from '../../src/config/spellings.js';
import { starterConfig } from '../../src/commands/init/starter.js';
import { jsonSchema, referencePage } from '../support/reference.js';
import { folder, PROJECT } from '../support/repo.js';

test('the schema and the reference page are up to date; `npm run generate` writes them', async () => {
  await expect(jsonSchema()).toMatchFileSnapshot(join(PROJECT, 'schema.json'));
  await expect(referencePage()).toMatchFileSnapshot(join(PROJECT, 'docs/options.md'));
});

test('the schema takes the example and the starter config, and no mistakes', () => {
  const isValid = new Ajv({ strict: false }).compile(JSON.parse(jsonSchema()));
  const example = readFileSync(join(PROJECT, '.versionrc.example.json'), 'utf8');
  expect([example, starterConfig({ workspaces: true })].map((text) => isValid(JSON.parse(text)))).toEqual([
    true,
    true,
  ]);
  const mistakes = [
    { inFile: 'a' },
    { skip: { tga: true } },
    { dryRun: 1 },
    { scripts: { pretag: 1 } },
    { packages: { a: { sign: true } } },
    { scheme: { type: 'x' } },
  ];
  expect(mistakes.filter((config) => isValid(config))).toEqual([]);
});

test('every flag is in the help and the completions, and is understood', () => {
  const scripts = ['bash', 'zsh', 'fish'].map((shell) => folder().ok('completion', shell).stdout);
  for (const [name, definition] of DEFINITIONS) {
    for (const flag of flagsOf(name, definition)) {
      expect(helpFor(undefined, true)).toContain(flag.split('.')[0]);
      for (const script of scripts) expect(script).toContain(flag.slice(2));
      expect(parseCommandLine([flag, ...(definition.value ? ['1'] : [])]).options).toHaveProperty(name);
    }
  }
});
