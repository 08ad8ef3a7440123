import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

import ecosystemRules from './scripts/ecosystem-rules.js';
import importRules from './scripts/import-rules.js';

/** A folder may import only from those before it. docs/architecture.md says what each is for. */
const BASE = [
  ...['core/text', 'core/commits', 'core/versioning', 'forges', 'core/changelog', 'core/formats'],
  ...['ecosystems', 'core/updaters', 'core/stamps', 'config', 'core/facts'],
];
const FOLDERS = [...BASE, 'system', 'read', 'plan', 'apply', 'publish', 'commands', 'cli'];
const PURE = [...BASE, 'plan', 'commands/init/importers'];

const IO = {
  regex: '^(node:(?!path$|buffer$|module$)|execa$|cosmiconfig$|tinyglobby$|@clack/)',
  message: 'This folder is pure: it takes and returns data.',
};
const WRITES = {
  regex: '^node:fs',
  importNamePattern:
    '^(default|write|append|copy|cp|rm|rename|unlink|mk|chmod|open|truncate|symlink|createWrite)',
  message: 'Files are written through a Transaction.',
};
const SPAWNS = { regex: '^node:child_process$', message: 'Git is run through system/git/run.ts.' };

/** The folders that may write files, or start git. */
const DOORS = { 'apply/transaction': [], 'system/git': [WRITES] };

function boundariesOf(folder) {
  const pure = PURE.includes(folder);
  const later = FOLDERS.slice(FOLDERS.findIndex((each) => folder.startsWith(each)) + 1);
  const forbidden = pure ? [...later, 'system', 'read', 'apply', 'publish'] : later;
  const dynamic = { selector: 'ImportExpression', message: IO.message };
  return {
    files: [`src/${folder}/**/*.ts`],
    rules: {
      'local/no-imports-from': ['error', ...forbidden],
      'no-restricted-imports': ['error', { patterns: pure ? [IO] : (DOORS[folder] ?? [WRITES, SPAWNS]) }],
      'no-restricted-globals': ['error', 'console', ...(pure ? ['process', 'fetch'] : [])],
      'no-restricted-syntax': pure ? ['error', dynamic] : 'off',
    },
  };
}

export default defineConfig(
  { ignores: ['dist', 'bench/.cache'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { local: { rules: { ...importRules, ...ecosystemRules } } },
    rules: {
      'local/no-import-circles': 'error',
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-non-null-assertion': 'error',
    },
  },
  { files: ['src/**/*.ts'], ignores: ['src/ecosystems/**'], rules: { 'local/no-ecosystem-files': 'error' } },
  [...new Set([...FOLDERS, ...PURE, ...Object.keys(DOORS)])].map(boundariesOf),
);
