import { expect, test } from 'vitest';
import { project } from '../support/repo.js';

const withIdleUpdater = (held, filename = 'lid.txt') =>
  project({
    config: `{ bumpFiles: ['package.json', { filename: '${filename}', updater: { readVersion: () => '${held}', writeVersion: (text) => text } }] }`,
  })
    .write({ 'lid.txt': held })
    .commit('fix: a');

test.each([[[]], [['--dry-run']], [['bump', 'patch']]])(
  'an updater that changes nothing gets a warning: %j',
  (args) => {
    expect(withIdleUpdater('1.0.0').ok(...args).stderr).toContain('lid.txt still has the old version 1.0.0');
  },
);

test('so does one that fell behind earlier, or whose file another entry changes', () => {
  expect(withIdleUpdater('0.9.0').ok().stderr).toContain('lid.txt still has');
  expect(withIdleUpdater('1.0.0', 'package.json').ok().stderr).toContain('package.json still has');
});

test.each(['^1.0.0', '1.0', '41', '1.0.1'])('an updater may leave %s as it is', (held) => {
  expect(withIdleUpdater(held).cuts('1.0.1').stderr).toBe('');
});
