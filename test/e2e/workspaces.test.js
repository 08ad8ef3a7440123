import { describe, expect, test } from 'vitest';
import { js, variable } from '../support/platform.js';
import { project } from '../support/repo.js';
import { workspace } from '../support/workspace.js';

const released = (repo, ...args) => repo.ok(...args) && repo.tagsHere.join(' ');

describe('independent mode', () => {
  test('releases what changed and what depends on it, in one commit', () => {
    const repo = workspace()
      .change('feat!: new hinge', 'packages/lid')
      .change('docs: words', 'packages/cup')
      .change('feat: root');
    expect(repo.untouched(() => repo.ok('--dry-run')).stdout).toContain(`package  old    new    why
lid      1.0.0  2.0.0  major: 1 breaking change
pot      1.0.0  1.0.1  patch: depends on lid
tray     1.0.0  1.0.1  patch: depends on pot
`);
    repo.refuses('HOOK_FAILED', '--scripts.pretag=exit 1');
    repo.untouched(() => [repo.ok(), repo.ok('undo')]);

    const { releases } = JSON.parse(repo.ok('--json').stdout);
    expect(releases[1]).toMatchObject({
      name: 'pot',
      path: 'packages/pot',
      tag: 'pot@1.0.1',
      files: ['packages/pot/package.json', 'packages/pot/CHANGELOG.md'],
    });
    expect([repo.tagsHere, repo.status]).toEqual([['lid@2.0.0', 'pot@1.0.1', 'tray@1.0.1'], '']);
    expect(repo.git('log', '-2', '--format=%s')).toBe(
      'chore(release): lid@2.0.0, pot@1.0.1, tray@1.0.1\nfeat: root',
    );
    expect([repo.of('pot').dependencies, repo.of('tray').dependencies]).toEqual([
      { lid: '^2.0.0' },
      { pot: '~1.0.1' },
    ]);
    expect(repo.read('packages/lid/CHANGELOG.md')).toMatch(/lid@1\.0\.0\.\.\.lid@2\.0\.0.*new hinge/s);
    expect(repo.at('packages/pot').newest).toMatch(/\)\n\n### Dependencies\n\n\* update lid to 2\.0\.0\n$/);
    repo.untouched(() => repo.ok());
  });

  test.each([
    ['workspace:^', 'workspace:^', 'lid@2.0.0 pot@1.0.1 tray@1.0.1'],
    ['catalog:', 'catalog:', 'lid@2.0.0 pot@1.0.1 tray@1.0.1'],
    ['workspace:~1.0.0', 'workspace:~2.0.0', 'lid@2.0.0 pot@1.0.1 tray@1.0.1'],
    ['>=1 <3', '>=1 <3', 'lid@2.0.0 pot@1.0.1 tray@1.0.1'],
    ['1.x', '^2.0.0', 'lid@2.0.0 pot@1.0.1 tray@1.0.1'],
    ['^0.5.0', '^0.5.0', 'lid@2.0.0'],
  ])('the range %s becomes %s', (range, expected, tags) => {
    const repo = workspace({ range }).change('feat!: a', 'packages/lid');
    expect([released(repo), repo.of('pot').dependencies.lid]).toEqual([tags, expected]);
  });

  test('dependents may be released only when out of range, or never', () => {
    const repo = workspace({ config: { workspaces: { dependents: 'out-of-range' } } });
    expect([
      released(repo.change('feat: a', 'packages/lid'), '--workspaces'),
      repo.of('pot').dependencies.lid,
    ]).toEqual(['lid@1.1.0', '^1.0.0']);
    expect(released(repo.change('feat!: a', 'packages/lid'))).toBe('lid@2.0.0 pot@1.0.1');
    expect([
      released(repo.change('feat!: a', 'packages/lid'), '--workspaces.dependents=never'),
      repo.of('pot').dependencies.lid,
    ]).toEqual(['lid@3.0.0', '^3.0.0']);
  });

  test('a cycle is fine, and a dev dependency is rewritten but not released', () => {
    const prepare = (repo) =>
      repo
        .member('lid', { peerDependencies: { tray: '^1.0.0' } })
        .member('cup', { devDependencies: { lid: '1.0.0' } });
    const repo = workspace({ prepare }).change('fix: a', 'packages/pot');
    expect([released(repo), repo.of('cup').devDependencies.lid]).toEqual([
      'lid@1.0.1 pot@1.0.1 tray@1.0.1',
      '1.0.1',
    ]);
  });

  test('--package narrows the run, and a dependent brings its own commits', () => {
    const repo = workspace()
      .change('fix: a', 'packages/cup')
      .change('fix: b', 'packages/pot')
      .change('feat: c', 'packages/tray');
    expect(released(repo, '--package', 'pot', 'major')).toBe('pot@2.0.0 tray@1.1.0');
    expect(released(repo)).toBe('cup@1.0.1');
    expect(repo.refuses('UNKNOWN_PACKAGE', '--package', 'cop')).toContain('Did you mean cup?');
  });

  test('prereleases run through the dependents, and graduate', () => {
    const repo = workspace().change('feat: a', 'packages/pot');
    expect([released(repo, '-p', 'rc'), repo.of('tray').dependencies.pot]).toEqual([
      'pot@1.1.0-rc.0 tray@1.0.1-rc.0',
      '~1.1.0-rc.0',
    ]);
    repo.untouched(() => repo.ok('-p', 'rc'));
    expect(repo.ok('next', '--package', 'tray').stderr).toContain('depends on the prerelease pot 1.1.0-rc.0');
    expect(released(repo)).toBe('pot@1.1.0 tray@1.0.1');
  });

  test('a new package starts at its own version, and the deepest folder owns a file', () => {
    const repo = workspace({ config: { packages: { 'packages/cup/saucer': {} } } }).manifest(
      '0.1.0',
      { name: 'saucer', private: true },
      'packages/cup/saucer',
    );
    repo.write({ 'packages/site/package.json': '{"name":"site","private":true}' }).commit('feat: add saucer');
    expect(repo.ok().stdout).not.toContain('npm publish');
    expect(repo.tagsHere).toEqual(['saucer@0.1.0']);
  });

  test("root hooks run once, and a package's own in its folder", () => {
    const packages = {
      'packages/pot': {
        scripts: {
          postbump: js("console.log('pot:', process.env.TAGWRIGHT_TAG, 'in', path.basename(process.cwd()))"),
        },
        infile: 'NEWS.md',
        tagPrefix: 'pot@',
      },
    };
    const repo = workspace({
      config: { packages, scripts: { postbump: `echo root: ${variable('TAGWRIGHT_TAG')}` } },
    }).change('fix: a', 'packages/pot');
    expect(repo.ok().stdout.match(/^(root|pot): .*/gm)).toEqual([
      'root: pot@1.0.1 tray@1.0.1',
      'pot: pot@1.0.1 in pot',
    ]);
    expect(repo.has('packages/pot/NEWS.md')).toBe(true);
  });

  test("a package whose tags are missing or spelled differently isn't taken for a new one", () => {
    const repo = workspace().change('fix: a', 'packages/cup');
    repo.ok();
    repo.git('tag', '-d', 'cup@1.0.0', 'cup@1.0.1');
    expect(repo.change('feat!: b', 'packages/cup').ok('next', '--package', 'cup').output).toMatch(
      /^cup 2\.0\.0\n.*git fetch --tags/,
    );
    expect(repo.tag('cup-v1.0.1').refuses('TAG_PREFIX_MISMATCH')).toContain('tagFormat');
  });

  test('a footer may name its package', () => {
    const repo = workspace().write({ 'packages/tray/a': '' }).commit('fix: a\n\nRelease-As: cup@3.0.0');
    expect(released(repo)).toBe('cup@3.0.0 tray@1.0.1');
  });

  test('a package may be left out, or skip otherwise than the root', () => {
    const packages = { 'packages/tray': false, 'packages/pot': { skip: { changelog: false } } };
    const repo = workspace({ config: { skip: { changelog: true }, packages } }).change(
      'fix: a',
      'packages/lid',
    );
    expect([released(repo), repo.git('ls-files', '*.md')]).toEqual([
      'lid@1.0.1 pot@1.0.1',
      'packages/pot/CHANGELOG.md',
    ]);
  });

  test("an uncommitted package isn't half released", () => {
    const repo = workspace()
      .change('fix: a', 'packages/lid')
      .member('draft', { dependencies: { lid: '1.0.0' } });
    expect(repo.refuses('DIRTY_FILE')).toContain('packages/draft');
  });

  test('check sees what one package has yet to release', () => {
    const repo = workspace().change('faet: bad', 'packages/cup').change('fix: a', 'packages/tray');
    repo.ok();
    repo.fails('INVALID_COMMIT', 'check');
  });

  test('bump keeps the ranges in step', () => {
    const repo = workspace();
    repo.ok('bump', 'major', '--package', 'lid');
    expect([repo.of('lid').version, repo.of('pot')]).toEqual([
      '2.0.0',
      { name: 'pot', version: '1.0.0', dependencies: { lid: '^2.0.0' } },
    ]);
  });
});

test('fixed mode has one version, tag and changelog', () => {
  const repo = workspace({ config: { workspaces: { mode: 'fixed' } } })
    .tag('v1.0.0')
    .change('feat: add handle', 'packages/cup');
  const { releases } = JSON.parse(repo.ok('--json').stdout);
  expect(releases.map(({ name, version }) => `${name} ${version}`)).toEqual([
    'cup 1.1.0',
    'lid 1.1.0',
    'pot 1.1.0',
    'tray 1.1.0',
  ]);
  expect([repo.tagsHere, repo.of('pot').dependencies.lid, repo.has('packages/cup/CHANGELOG.md')]).toEqual([
    ['v1.1.0'],
    '^1.1.0',
    false,
  ]);
  expect(repo.changelog).toContain('add handle');
  repo.untouched(() => repo.ok());
});

test("pnpm's list of members may leave some out", () => {
  const prepare = (repo) =>
    repo.write({
      'package.json': '{}',
      'pnpm-workspace.yaml': 'packages:\n  - packages/*\n  - "!packages/tray"\n',
    });
  expect(released(workspace({ prepare }).change('fix: a', 'packages/pot'))).toBe('pot@1.0.1');
});

test('declared packages may be of any ecosystem', () => {
  const files = {
    'web/package.json': '{"name":"web","version":"1.0.0"}',
    'api/pyproject.toml': '[project]\nname = "api"\nversion = "2.0.0"\n',
    'cli/main.go': '',
  };
  const repo = project({
    files,
    config: { packages: { web: {}, './api/': {}, cli: { name: 'tool', tagFormat: 'cli/v{{version}}' } } },
  });
  repo.tag('web@1.0.0', 'api@2.0.0', 'cli/v0.3.0').change('feat: a', 'api').change('fix: b', 'cli');
  expect(released(repo)).toBe('api@2.1.0 cli/v0.3.1');
});

test('--lerna-package finds and writes name@version', () => {
  expect(released(project({ tag: 'lid@1.0.0' }).change('feat: a'), '--lerna-package', 'lid')).toBe(
    'lid@1.1.0',
  );
});

test('a bad workspace is named before any write', () => {
  const repo = workspace().change('fix: a', 'packages/lid');
  expect(repo.refuses('INVALID_WORKSPACE', '--tag-format', 'v{{version}}')).toContain('same tags');
  expect(repo.at('packages/lid').fails('INVALID_WORKSPACE')).toContain('--no-workspaces');
  expect(repo.manifest('1.0.0', { name: 'lid' }, 'packages/cup').refuses('INVALID_WORKSPACE')).toContain(
    'packages/cup and packages/lid have the same name',
  );
  expect(repo.write({ 'packages/cup/package.json': '{' }).refuses('FILE_UNREADABLE')).toContain(
    'packages/cup/package.json',
  );
  repo.member('cup');
  expect(repo.config({ packages: { gone: {} } }).refuses('INVALID_WORKSPACE')).toContain('gone');
  expect(repo.config({ packages: { a: { sign: true, infile: 1 } } }).refuses('INVALID_CONFIG')).toMatch(
    /packages\.a\.sign: .*\n.*packages\.a\.infile/,
  );
});

test("the number of git processes doesn't grow with the number of packages", () => {
  const reads = (count) => {
    const repo = workspace();
    const names = Array.from({ length: count }, (_, index) => `extra${index}`);
    for (const name of names) repo.member(name, { dependencies: { lid: '^1.0.0' } });
    repo.commit('chore: more');
    repo.write(Object.fromEntries(names.map((name) => [`.git/refs/tags/${name}@1.0.0`, repo.head])));
    repo.change('fix: a', 'packages/lid').env.GIT_TRACE = repo.outside('trace');
    repo.ok();
    return repo.read('../trace').match(/built-in: git (?!tag )/g).length;
  };
  expect(reads(60)).toBe(reads(2));
});
