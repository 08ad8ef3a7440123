import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folder, PROJECT, project } from '../support/repo.js';

const preset = (repo, code) => repo.write({ 'pot.cjs': code }).path('pot.cjs');

describe('presets', () => {
  test('one that is given as an object counts a level lower below 1.0.0, and is told what it ignores', () => {
    const repo = project({ version: '0.3.0' });
    const name = preset(
      repo,
      'module.exports = (o) => ({ commits: { ignore: o.ignore }, whatBump: () => ({ level: o.preMajor ? 1 : 0 }) });',
    );
    repo.config({ preset: { name, ignore: 'wip', colour: 'red' } }).change('feat!: new lid');
    expect(repo.cuts('0.4.0').stderr).toMatch(/^warning: The preset .* doesn't use colour\./);
  });

  test('conventionalcommits by name has its own levels and types', () => {
    const repo = project({ version: '0.3.0', config: { preset: 'conventionalcommits' } }).change(
      'chore: tidy',
    );
    repo.untouched(() => repo.ok());
    repo.change('perf: boil faster').change('feat: add a hinge').cuts('0.4.0');
    expect(repo.newest).toContain('### Performance Improvements');
  });

  test("the built-in preset's scope keeps other scopes out", () => {
    const repo = project({ config: { preset: { name: 'conventionalcommits', scope: 'lid', spout: 1 } } });
    const { stderr } = repo
      .change('fix(lid): seal it')
      .change('fix(pot): mend it')
      .change('fix: all')
      .cuts('1.0.1');
    expect([repo.newest.match(/^\* \S+/gm), stderr]).toEqual([
      ['* all', '* seal'],
      expect.stringContaining("doesn't use spout"),
    ]);
  });

  test("a package that only shares a preset's short name is not taken for it", () => {
    project()
      .install('semver', join(PROJECT, 'node_modules/semver'))
      .refuses('PRESET_NOT_FOUND', '--preset', 'semver');
  });

  test('may register helpers and partials on the shared handlebars, and sees gh- references', () => {
    const repo = project().install('handlebars', join(PROJECT, 'node_modules/handlebars'));
    const name = preset(
      repo,
      `const shared = require('handlebars');
      shared.registerHelper('loud', (text) => text.toUpperCase());
      shared.registerPartial('line', '* {{loud subject}}{{#each references}}, issue {{issue}}{{/each}}');
      module.exports = Promise.resolve({ writerOpts: { commitPartial: '{{> line}}' }, recommendedBumpOpts: { whatBump: () => ({ level: 2 }) } });`,
    );
    repo.change("fix: don't drip\n\nFixes gh-7").ok('--preset', name);
    expect(repo.newest).toContain("* DON'T DRIP, issue 7");
  });
});

test('a silent dry run prints the notes alone, with {{shortHash}} in their links', () => {
  const repo = project({ config: { commitUrlFormat: 'https://git.example.com/c/{{shortHash}}' } }).change(
    'fix: seal lid',
  );
  const { output } = repo.untouched(() => repo.ok('--dry-run', '--silent'));
  expect(output).toMatch(new RegExp(`^\n---\n## .*/c/${repo.head.slice(0, 7)}\\)\\)\n---\n\n$`, 's'));
});

test("a bump file's updater may keep a range, and have any label as its type", () => {
  const updater =
    '{ readVersion: (t) => /~(\\S+)/.exec(t)[1], writeVersion: (t, v) => t.replace(/~\\S+/, "~" + v.replace(/\\d+$/, "0")) }';
  const repo = project({
    config: `{ bumpFiles: [{ filename: "README.md", type: "custom", updater: ${updater} }] }`,
  });
  repo.write({ 'README.md': 'npm i kettle@~1.0.0\n' }).commit('fix: a').cuts('1.0.1');
  repo.change('feat: b').cuts('1.1.0');
  expect(repo.read('README.md')).toBe('npm i kettle@~1.1.0\n');
});

test('the two old package.json keys are warned of where they disagree', () => {
  const keys = (tagPrefix) => ({
    'standard-version': { tagPrefix: 'v' },
    'commit-and-tag-version': { 'tag-prefix': tagPrefix },
  });
  expect(project().manifest('1.0.0', keys('v')).ok('current').stderr).toBe('');
  expect(project().manifest('1.0.0', keys('r')).ok('current').stderr).toContain('disagree on tagPrefix');
});

test('the types serve CommonJS under node16', () => {
  const repo = folder().install('tagwright');
  repo.write({
    'a.cts':
      'import release = require("tagwright");\nconst options: release.Options = { dryRun: true };\nvoid release(options);\nvoid release.planRelease();\n',
  });
  const tsc = join(PROJECT, 'node_modules/typescript/bin/tsc');
  expect(
    repo.node([tsc, '--noEmit', '--strict', '--skipLibCheck', '--module', 'node16', 'a.cts']).output,
  ).toBe('');
});

describe('a file in a code page', () => {
  const config = (section) => ({
    '.versionrc': Buffer.from(`{"types":[{"type":"fix","section":"${section}"}]}`, 'latin1'),
  });

  test('is refused where its letters are unknown', () => {
    const repo = project().change('fix: a');
    expect(repo.write(config('\xc8\xf1\xef\xf0')).refuses('INVALID_CONFIG')).toContain(
      '.versionrc is neither UTF-8',
    );
    repo.config({ templates: 'own' }).write({ 'own/footer.hbs': Buffer.from('\xc8\xf1\xef\xf0', 'latin1') });
    expect(repo.refuses('INVALID_TEMPLATE')).toContain('own/footer.hbs');
  });

  test('is read with a warning where it looks Western', () => {
    const { stdout, stderr } = project().write(config('Réparé')).change('fix: a').ok('--dry-run');
    expect([stdout, stderr]).toEqual([
      expect.stringContaining('### Réparé'),
      expect.stringContaining('Latin-1'),
    ]);
  });
});

test("a package's and a branch's name stay text", () => {
  const repo = project({ files: { 'package.json': '{"private":true,"workspaces":["p/*"]}' }, tag: null });
  repo.manifest('1.0.0', { name: 'lid\x1b[2J\nextra=1' }, 'p/lid').commit('feat: a').env.GITHUB_OUTPUT =
    repo.outside('outputs');
  expect(repo.ok('--workspaces', '--skip.tag', '--dry-run').output).not.toContain('\x1b');
  expect(repo.read('../outputs')).not.toMatch(/^extra=/m);

  const other = project().manifest('1.0.0', { private: true }).commit('fix: a');
  const remote = other.withRemote();
  other.follow(/`(git push .*)`/.exec(other.switch('-c', 'fix(lid)&a').ok().stdout)[1]);
  expect(remote.git('tag', '--points-at', 'fix(lid)&a')).toBe('v1.0.1');
});

test("a bump file's updater may read back nothing", () => {
  const updater = '{ readVersion() {}, writeVersion: (_, version) => version }';
  const repo = project({
    config: `{ bumpFiles: ['package.json', { filename: 'v.txt', updater: ${updater} }] }`,
  });
  repo.write({ 'v.txt': '?' }).commit('feat: a').cuts('1.1.0');
  expect(repo.read('v.txt')).toBe('1.1.0');
});

test('the commits of a convention without types are conventional', () => {
  const parserOpts = { headerPattern: '^(\\w*): (.*)$', headerCorrespondence: ['tag', 'message'] };
  const repo = project({ config: { parserOpts } }).change('Fix: a').change('New: b');
  expect(repo.ok('--dry-run').output).not.toContain('conventional');
  repo.ok('check');
});

test('a config that loads a file in a code page is refused', () => {
  const types = Buffer.from('[{"type":"feat","section":"Nouveaut\xe9s"}]', 'latin1');
  const repo = project().write({
    '.versionrc.cjs': 'exports.types = require("./types.json")',
    'types.json': types,
  });
  expect(repo.commit('feat: a').refuses('INVALID_CONFIG')).toContain("isn't UTF-8");
});
