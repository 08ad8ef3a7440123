import { describe, expect, test } from 'vitest';
import { project } from '../support/repo.js';

const infileOf = (repo, ...args) =>
  /would output changes to (.*)/.exec(repo.ok('--dry-run', ...args).stdout)[1];

test.each([
  ['.versionrc', '\ufeff{\r\n  // ours\r\n  "infile": "docs/NEWS.md",\r\n}\r\n'],
  ['.versionrc.json', Buffer.from('\ufeff{"infile":"docs/NEWS.md"}', 'utf16le')],
  ['.versionrc.yml', 'infile: docs/NEWS.md\n'],
  ['.versionrc.js', 'module.exports = () => ({ infile: "docs/NEWS.md" })'],
  ['.versionrc.cjs', 'module.exports = { i: "docs/NEWS.md" }'],
  ['.versionrc.mjs', 'export default async () => ({ infile: "docs/NEWS.md" })'],
])('%s is read', (name, text) => {
  const repo = project()
    .write({ [name]: text })
    .change('fix: a');
  repo.cuts('1.0.1');
  expect(repo.read('docs/NEWS.md')).toContain('## [1.0.1]');
});

test('.versionrc.ts is read where Node runs it, and explained where not', () => {
  const repo = project().write({
    '.versionrc.ts': 'const infile: string = "TS.md"; export default { infile }',
  });
  if (process.features.typescript) expect(infileOf(repo)).toBe('TS.md');
  else expect(repo.refuses('INVALID_CONFIG')).toContain('.versionrc.mjs');
});

test('sources rank from .versionrc up to flags', () => {
  const repo = project({ config: { infile: 'rc.md', skip: { tag: true } } });
  repo.write({ 'a.json': '{"infile":"a.md"}', 'b.json': '{"infile":"b.md"}' });
  const keys = {};
  for (const key of ['standard-version', 'commit-and-tag-version', 'tagwright']) {
    keys[key] = { infile: `${key}.md` };
    expect(infileOf(repo.manifest('1.0.0', keys))).toBe(`${key}.md`);
  }
  expect(infileOf(repo, '-c', 'a.json', '-c', 'b.json')).toBe('b.md');
  expect(infileOf(repo, '-c', 'a.json', '--infile=flag.md')).toBe('flag.md');
  expect(repo.ok('--dry-run', '--skip.commit').stdout).not.toMatch(/would (tag|commit)/);
});

test('.versionrc is searched for up to the git root and no further', () => {
  const repo = project().write({ '../.versionrc': '{"infile":"outer.md"}' }).manifest('1.0.0', {}, 'sub');
  expect(infileOf(repo.at('sub'))).toBe('CHANGELOG.md');
  expect(infileOf(repo.config({ infile: 'root.md' }).at('sub'))).toBe('root.md');
});

describe('mistakes', () => {
  test('wrong types are reported together, each with its place', () => {
    const repo = project().write({
      '.versionrc':
        '{\n  "dry-run": "yes",\n  "types": [{ "type": "a", "bump": "mnor" }],\n  "bumpFiles": [{}]\n}',
    });
    const said = repo.refuses('INVALID_CONFIG');
    expect(said).toContain('.versionrc:2:14: dryRun: expected boolean, got "yes"');
    expect(said).toMatch(/\.versionrc:3:36: types\.0\.bump: .*Did you mean "minor"\?/);
    expect(said).toContain('.versionrc:4:17: bumpFiles.0.filename: is missing');
    expect(repo.run().status).toBe(2);
  });

  test.each([
    ['.versionrc', '{"tagPrefix": }', '.versionrc:1:15'],
    ['.versionrc', '{"skip": ["tag"]}', 'skip: expected an object'],
    ['.versionrc', '[]', "isn't an object"],
    ['.versionrc.yaml', 'a: [\nb: 1', '.versionrc.yaml:2'],
    ['.versionrc.cjs', '\nthrow new Error("no")', '.versionrc.cjs:2: no'],
  ])('a broken %s is named', (name, text, expected) => {
    expect(
      project()
        .write({ [name]: text })
        .refuses('INVALID_CONFIG'),
    ).toContain(expected);
  });

  test('a missing --config file is an error', () => {
    expect(project().refuses('INVALID_CONFIG', '-c', 'nope.json')).toContain('nope.json');
  });

  test('an unknown key is a warning with the nearest match', () => {
    const { stderr } = project({ config: { inFile: 'NEWS.md', scripts: { prebmp: 'x' } } }).ok('--dry-run');
    expect(stderr).toMatch(/"inFile" is ignored\. Did you mean infile\?/);
    expect(stderr).toMatch(/"scripts\.prebmp" is ignored\. Did you mean prebump\?/);
  });

  test('a mistyped flag or word makes no release', () => {
    const repo = project().change('fix: a');
    expect(repo.refuses('USAGE', '--dryrun')).toContain('Did you mean --dry-run?');
    expect(repo.refuses('USAGE', 'udno')).toContain('Did you mean undo?');
  });
});

test("work that a config's code leaves for the end of the process is done", () => {
  const config = `(process.once('beforeExit', () => setTimeout(() => console.log('flushed'), 1)), {})`;
  expect(project({ config }).ok('current').stdout).toBe('1.0.0\nflushed\n');
});

test.each([
  ['.config/config.js', 'require("fs").writeFileSync("boiled", "yes");'],
  ['.config/config.json', '{ broken'],
  ['.config/config.yaml', 'cosmiconfig: { loaders: {} }'],
  ['package.yaml', ': ['],
  ['package.json', '\ufeff{ "name": "kettle", "version": "1.0.0" }'],
  ['package.json', '{ "version": "1.0.0", "cosmiconfig": { "searchStrategy": "global" } }'],
])('%s is not searched for the settings of the library that loads the config: %s', (name, text) => {
  const repo = project({ config: { tagPrefix: 'v' } })
    .write({ [name]: text })
    .commit('fix: seal lid');
  repo.ok();
  expect([repo.tagsHere, repo.has('boiled')]).toEqual([['v1.0.1'], false]);
});

test('a config takes in the files that its $import names', () => {
  const repo = project({ tag: 'r1.0.0', config: { $import: 'shared.yaml' } });
  repo.write({ 'shared.yaml': 'tagPrefix: r' }).commit('fix: seal lid').ok();
  expect(repo.tagsHere).toEqual(['r1.0.1']);
});
