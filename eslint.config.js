import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

import noImportCircles from './scripts/no-import-circles.js';

/** A folder may import only from those before it. docs/architecture.md says what each is for. */
const LIBRARIES = [
  'text',
  'commits',
  'versioning',
  'forges',
  'changelog',
  'formats',
  'ecosystems',
  'updaters',
  'stamps',
];
const PURE = [...LIBRARIES, 'config', 'importers', 'facts', 'plan'];
const FOLDERS = [
  ...PURE,
  'files',
  'git',
  'read',
  'terminal',
  'report',
  'transaction',
  'apply',
  'publish',
  'commands',
  'cli',
];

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
const SPAWNS = { regex: '^node:child_process$', message: 'Git is run through git/run.ts.' };

function boundariesOf(folder, index) {
  const later = {
    regex: `^(\\.\\./)+(${['index', ...FOLDERS.slice(index + 1)].join('|')})[/.]`,
    message: 'Imports run one way.',
  };
  const pure = PURE.includes(folder);
  const dynamic = { selector: 'ImportExpression', message: IO.message };
  const doors = folder === 'transaction' ? [] : folder === 'git' ? [WRITES] : [WRITES, SPAWNS];
  return {
    files: [`src/${folder}/**/*.ts`],
    rules: {
      'no-restricted-imports': ['error', { patterns: [later, ...(pure ? [IO] : doors)] }],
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
    plugins: { local: { rules: { 'no-import-circles': noImportCircles } } },
    rules: {
      'local/no-import-circles': 'error',
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-non-null-assertion': 'error',
    },
  },
  FOLDERS.map(boundariesOf),
);
