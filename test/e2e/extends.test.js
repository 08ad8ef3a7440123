import { symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { filterCommits, parseCommits, planRelease } from '../../dist/index.js';
import { project } from '../support/repo.js';
import { workspace } from '../support/workspace.js';

const json = JSON.stringify;
const infileOf = (repo) => /would output changes to (.*)/.exec(repo.ok('--dry-run').stdout)[1];

test.each([
  ['./house.yaml', { 'house.yaml': 'infile: NEWS.md' }],
  ['rules/house', { 'rules/house.js': 'module.exports = () => ({ infile: "NEWS.md" })' }],
  ['./top/package.json', { 'top/package.json': json({ tagwright: { infile: 'NEWS.md' } }) }],
  ['@acme/house/strict', { 'node_modules/@acme/house/strict.json': json({ infile: 'NEWS.md' }) }],
  [
    'house',
    {
      'node_modules/house/package.json': json({ exports: { import: './rules.mjs' } }),
      'node_modules/house/rules.mjs': 'export default { infile: "NEWS.md" }',
    },
  ],
])('%s is found', (name, files) => {
  expect(infileOf(project({ config: { extends: name } }).write(files))).toBe('NEWS.md');
});

test("a later config wins, objects merge, and each of the project's own sources beats them", () => {
  const repo = project({ config: { infile: 'OWN.md' } });
  repo.manifest('1.0.0', { tagwright: { extends: ['./rules/a.json', './rules/b.json'] } }).write({
    'rules/a.json': json({ infile: 'A.md', skip: { tag: true }, releaseCommitMessageFormat: 'a' }),
    'rules/b.json': json({ extends: './c.json', skip: { files: false } }),
    'rules/c.json': json({ releaseCommitMessageFormat: 'ship {{version}}', skip: { files: true } }),
  });
  expect(repo.commit('fix: seal lid').ok().stderr).toBe('');
  expect([repo.git('log', '-1', '--format=%s'), repo.tagsHere, repo.version]).toEqual([
    'ship 1.0.1',
    [],
    '1.0.1',
  ]);
  expect(repo.read('OWN.md')).toContain('seal lid');
});

test("a linked package brings its preset, templates and updater, for the project's files", () => {
  const store = '../store/node_modules';
  const repo = project({ config: { extends: 'house' } }).write({
    '.gitignore': 'node_modules',
    'node_modules/.keep': '',
    ABOUT: '1.0.0',
    [`${store}/house/index.json`]: json({
      preset: 'big',
      templates: 'notes',
      'bump-files': [{ filename: 'ABOUT', updater: 'updater.cjs' }],
    }),
    [`${store}/house/notes/commit.hbs`]: '* house says {{subject}}\n',
    [`${store}/house/updater.cjs`]: 'module.exports = { readVersion: (t) => t, writeVersion: (_, v) => v }',
    [`${store}/conventional-changelog-big/index.js`]: 'module.exports = { whatBump: () => ({ level: 0 }) }',
  });
  symlinkSync(repo.path(`${store}/house`), repo.path('node_modules/house'), 'junction');
  repo.commit('fix: seal lid').cuts('2.0.0');
  expect([repo.read('ABOUT'), repo.changelog]).toEqual(['2.0.0', expect.stringContaining('house says seal')]);
});

test('a package, a branch and a library call may each extend one', async () => {
  const config = {
    packages: { 'packages/cup': { extends: './cup.json', infile: 'OWN.md' } },
    branches: { main: { extends: './main.json' } },
  };
  const repo = workspace({ config }).write({
    'cup.json': json({ tagFormat: 'cup@{{version}}', infile: 'CUP.md', releaseAs: 'minor' }),
    'main.json': json({ prerelease: 'rc' }),
    'call.json': json({ prerelease: 'beta', includeBody: true }),
  });
  repo.commit('chore: rules').change('fix: seal\n\nIt dripped.', 'packages/cup');
  const { releases } = await planRelease({ cwd: repo.dir, extends: './call.json', silent: true });
  expect(releases).toMatchObject([{ tag: 'cup@1.1.0-rc.0', notes: expect.stringContaining('It dripped.') }]);
  expect(releases[0].files).toContain('packages/cup/OWN.md');
});

test('the stream functions follow `extends`', async () => {
  const shared = { issuePrefixes: ['LID-'], overrides: { abcd: false } };
  const options = { cwd: project().write({ 'a.json': json(shared) }).dir, extends: './a.json' };
  const [references, hashes] = [[], []];
  for await (const commit of parseCommits(['fix: seal LID-7'], options))
    references.push(...commit.references);
  const commits = ['abcd', 'ef01'].map((hash) => ({ hash, header: 'fix: seal' }));
  for await (const { hash } of filterCommits(commits, options)) hashes.push(hash);
  expect(references).toMatchObject([{ prefix: 'LID-', issue: '7' }]);
  expect(hashes).toEqual(['ef01']);
});

describe('a mistake is named with its place', () => {
  test.each([
    ['a missing package', { extends: '@acme/house/strict' }, 'npm install --save-dev @acme/house`'],
    ['a missing file', { extends: './b' }, 'a.json:1:12: the shared config "./b" can\'t be found'],
    ['a circle', { extends: './.versionrc' }, '.versionrc extends a.json extends .versionrc'],
    ['a wrong value', { infile: 5 }, 'a.json:1:11: infile: expected string'],
    ['a wrong name', { extends: 5 }, 'a.json:1:12: extends: expected'],
    ['a manifest without a config', { extends: './package.json' }, 'has no "tagwright" key'],
    ['broken text', '{ "infile": ', 'a.json:1:'],
  ])('%s', (_, shared, message) => {
    const repo = project({ config: { extends: './a.json' } });
    repo.write({ 'a.json': typeof shared === 'string' ? shared : json(shared) });
    expect(repo.refuses('INVALID_CONFIG')).toContain(message);
  });

  test('once, however often its config is reached', () => {
    const config = { extends: ['./a.json', './b.json'], branches: { main: { extends: './a.json' } } };
    const repo = project({ config }).write({
      'a.json': json({ infile: 5 }),
      'b.json': json({ extends: './a.json' }),
    });
    expect(repo.refuses('INVALID_CONFIG').match(/a\.json.*/g)).toEqual([
      'a.json:1:11: infile: expected string, got 5',
    ]);
  });
});
