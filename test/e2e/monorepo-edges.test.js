import { describe, expect, test } from 'vitest';
import { manifest, named, needs, pom, pyproject, released, setUp, tagged } from '../support/monorepo.js';
import { project } from '../support/repo.js';
import { workspace } from '../support/workspace.js';

describe('a package with a path of its own', () => {
  const config = (folder) => ({ workspaces: true, packages: { [folder]: { path: ['.', ':!examples'] } } });

  test('keeps its commits through a move', () => {
    const repo = workspace().change('feat!: new hinge', 'packages/cup');
    repo.git('mv', 'packages/cup', 'packages/mug');
    expect(released(repo.config(config('packages/mug')).commit('chore: move'))).toBe('cup@2.0.0');
  });

  test('is named by a footer, which may list several', () => {
    const repo = workspace({ config: config('packages/cup') });
    expect(released(repo.commit('chore: go\n\nRelease-As: cup@3.0.0, tray@2.0.0'))).toBe(
      'cup@3.0.0 tray@2.0.0',
    );
  });
});

test("a moved package whose tags have its old path isn't released as new", () => {
  const repo = workspace({ config: { tagFormat: '{{path}}/v{{version}}' } });
  repo.tag(...['cup', 'lid', 'pot', 'tray'].map((name) => `packages/${name}/v1.0.0`));
  repo.change('feat!: new hinge', 'packages/cup').git('mv', 'packages/cup', 'packages/mug');
  repo.git('tag', '-d', 'cup@1.0.0');
  const [, flags] = /or pass (.*) to switch/.exec(repo.commit('chore: move').refuses('TAG_PREFIX_MISMATCH'));
  expect(released(repo, ...flags.split(' '))).toBe('packages/mug/v2.0.0');
});

test('init gives each package its own line of a shared file', () => {
  const table = (cup, tray) => `| cup | ${cup} |\n| tray | ${tray} |\n`;
  const repo = workspace({ prepare: (each) => each.write({ 'README.md': table('1.0.0', '1.0.0') }) });
  repo.git('rm', '-q', '.versionrc');
  repo
    .member('cup', {}, '1.0.1')
    .member('tray', {}, '1.0.1')
    .write({ 'README.md': table('1.0.1', '1.0.1') });
  setUp(repo.commit('chore: release').tag('cup@1.0.1', 'tray@1.0.1')).change('feat: a', 'packages/cup');
  expect([repo.ok().stderr, repo.read('README.md')]).toEqual(['', table('1.1.0', '1.0.1')]);
});

describe('members', () => {
  test.each([
    ['1.0.0', {}, '1.0.1'],
    ['v1.0.0', { tagFormat: '{{name}}@{{version}}' }, 'v1.0.1'],
  ])('a published root with the tag %s is one', (tag, config, next) => {
    const root = manifest('kitchen', '1.0.0', { workspaces: ['packages/*'] });
    const repo = workspace({ config, prepare: (each) => each.write({ 'package.json': root }) });
    expect(released(repo.tag(tag).change('fix: a'))).toBe(next);
  });

  test("Lerna's and tagged Go modules count beside npm's", () => {
    const files = {
      'lerna.json': '{"version":"independent","packages":["plugins/*"]}',
      'plugins/hook/package.json': manifest('hook', '1.0.0'),
      'server/go.mod': 'module k/server\n',
    };
    const repo = workspace({ prepare: (each) => each.write(files) }).tag('hook@1.0.0', 'server/v1.0.0');
    expect(released(repo.change('fix: a', 'plugins/hook').change('fix: b', 'server'))).toBe(
      'hook@1.0.1 server/v1.0.1',
    );
  });

  test('one at a working version waits for a change', () => {
    const files = {
      'pom.xml': pom('kitchen', '<modules><module>lid</module><module>pot</module></modules>', ''),
      'lid/pom.xml': pom('lid', '', '<version>1.0.1-SNAPSHOT</version>'),
      'pot/pom.xml': pom('pot', '', '<version>1.0.1-SNAPSHOT</version>'),
    };
    expect(released(tagged(files, 'lid@1.0.0', 'pot@1.0.0').change('feat: a', 'lid'), '--workspaces')).toBe(
      'lid@1.1.0',
    );
  });
});

describe('a range follows', () => {
  test.each(['1.*', '^0.9 || ^1.0', '>=1.0.0 <2.0.0'])("in Poetry's form %s", (range) => {
    const pot = (version, own) => pyproject('pot', `[tool.poetry.dependencies]\nlid = "${own}"\n`, version);
    const files = {
      'lid/pyproject.toml': pyproject('lid'),
      'pot/pyproject.toml': pot('1.0.0', range),
      '.versionrc': '{"packages":{"lid":{},"pot":{}}}',
    };
    const repo = tagged(files, 'lid@1.0.0', 'pot@1.0.0');
    repo.change('feat: a', 'lid').ok();
    expect(repo.read('pot/pyproject.toml')).toBe(pot('1.0.1', range));
    repo.change('feat!: b', 'lid').ok();
    expect(repo.read('pot/pyproject.toml')).toBe(pot('1.0.2', '>=2.0.0,<3'));
  });

  test('a crate that is left out, and moves with the shared version', () => {
    const heir = (name) => `[package]\nname = "${name}"\nversion.workspace = true\n`;
    const pot = (range) =>
      `[package]\nname = "pot"\nversion = "1.0.0"\n[dependencies]\ncup = { path = "../cup", version = "${range}" }\n`;
    const files = {
      'Cargo.toml': '[workspace]\nmembers = ["*"]\n[workspace.package]\nversion = "1.0.0"\n',
      'lid/Cargo.toml': heir('lid'),
      'cup/Cargo.toml': heir('cup'),
      'pot/Cargo.toml': pot('1.0.0'),
      '.versionrc': '{"packages":{"cup":false}}',
    };
    const repo = tagged(files, 'lid@1.0.0', 'pot@1.0.0').change('feat!: a', 'lid');
    expect([released(repo), repo.read('pot/Cargo.toml')]).toEqual(['lid@2.0.0', pot('2.0.0')]);
  });

  test("a Maven module that has its parent's version, through a property that names another", () => {
    const properties = (version) => `<properties><a>\${b}</a><b>${version}</b></properties>`;
    const pot = (own, needed) =>
      pom('pot', properties(needed) + needs('lid', '${a}'), `<version>${own}</version>`);
    const files = {
      'pom.xml': pom('kitchen', '<modules><module>lid</module><module>pot</module></modules>'),
      'lid/pom.xml': pom('lid', named('parent', 'kitchen', '1.0.0'), ''),
      'pot/pom.xml': pot('3.0.0', '1.0.0'),
    };
    const repo = tagged(files, 'kitchen@1.0.0', 'pot@3.0.0').change('feat: a', 'lid');
    expect([released(repo, '--workspaces'), repo.read('pot/pom.xml')]).toEqual([
      'kitchen@1.1.0 pot@3.0.1',
      pot('3.0.1', '1.1.0'),
    ]);
  });
});

test("a workspace's first release gets one warning, and none with --first-release", () => {
  const repo = workspace();
  repo.git('tag', '--delete', ...repo.tagsHere);
  repo.change('feat: a', 'packages/cup').change('fix: b', 'packages/tray');
  expect(repo.ok('--dry-run').stderr).toMatch(/^warning: No package has a release tag.*\n$/);
  expect(repo.ok('--dry-run', '--first-release').stderr).toBe('');
});

test('a root with no version anywhere starts from 1.0.0', () => {
  const repo = project({ files: { 'package.json': '{"private":true,"workspaces":["*"]}' }, tag: null });
  expect(repo.ok('--dry-run').stderr).toContain('1.0.0 is assumed');
});

describe('a project that becomes a member of its own workspace', () => {
  const moved = (name) => {
    const repo = project({ tag: null }).change('feat: start', 'src');
    repo.ok('--first-release');
    repo.change('feat!: new hinge', 'src').follow('mkdir lib && git mv src package.json CHANGELOG.md lib');
    repo
      .manifest('1.0.0', { name }, 'lib')
      .write({ 'package.json': '{"private":true,"workspaces":["lib"]}' });
    return repo.config({ workspaces: true }).commit('chore: move').change('fix: b', 'lib');
  };

  test.each(['kettle', '@k/kettle'])('keeps its unreleased commits as %s', (name) => {
    const repo = moved(name);
    expect(released(repo)).toBe(`${name}@2.0.0`);
    expect(repo.read('lib/CHANGELOG.md').match(/start/g)).toHaveLength(1);
  });
});

test('a member that has moved still counts from the tag that all once shared', () => {
  const repo = workspace();
  repo.git('tag', '--delete', ...repo.tagsHere);
  repo.tag('v1.0.0').change('fix: a', 'packages/tray').ok('--from', 'v1.0.0');
  repo.git('mv', 'packages/cup', 'packages/mug');
  expect(released(repo.commit('chore: move').change('feat!: b', 'packages/mug'))).toBe('cup@2.0.0');
});

test.each([
  ['HOOK_FAILED', { scripts: { postbump: 'exit 1' } }],
  ['PRESET_NOT_FOUND', { preset: 'nope' }],
  ['INVALID_TEMPLATE', { writerOpts: { commitPartial: '{{#if}' } }],
  ['INVALID_TAG', { aliasTags: ['a b'] }],
])("%s from a member's own options names it", (code, options) => {
  const repo = workspace({ config: { packages: { 'packages/cup': options } } }).change(
    'fix: a',
    'packages/cup',
  );
  expect(repo.refuses(code)).toContain(`[${code}]: cup: `);
});

test("a member's extraFiles that match nothing, and a version that it never had, are told with its name", () => {
  const repo = workspace({ config: { packages: { 'packages/cup': { extraFiles: ['nope'] } } } });
  expect(repo.change('fix: a', 'packages/cup').ok().stderr).toContain('cup: extraFiles matches no file');
  expect(repo.fails('UNKNOWN_RELEASE', 'notes', '9.9.9', '--package', 'cup')).toMatch(
    /cup: 9\.9\.9 .*\n.*releases\.$/m,
  );
});
