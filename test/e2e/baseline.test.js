import { execSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { BIN, project, WEB } from '../support/repo.js';
import { workspace } from '../support/workspace.js';

const PYPROJECT = (version) => ({ 'pyproject.toml': `[project]\nname = "kettle"\n${version}\n` });

describe('a current version without a tag', () => {
  test('counts from the commit that set it, until the hinted tag is made', () => {
    const repo = project().change('feat!: drop lids');
    repo.ok('--skip.tag');
    const { head } = repo;
    repo.manifest('2.0.0', { license: 'MIT' }).commit('chore: tidy');
    const { stdout, stderr } = repo.ok('next');
    expect([stdout, stderr]).toEqual([
      '2.0.1\n',
      expect.stringContaining(`commits count from ${head.slice(0, 12)}`),
    ]);
    repo.follow(/`(git tag .*?)`/.exec(stderr)[1]);
    expect(repo.cuts('2.0.1').stderr).toBe('');
  });

  test('a prerelease is measured from the untagged stable release before it', () => {
    const repo = project().change('feat!: drop lids');
    repo.ok('--skip.tag');
    repo.change('feat: hinge').ok('--skip.tag', '-p', 'rc');
    repo.change('fix: drip').cuts('2.1.0');
    expect(repo.newest).toMatch(/hinge.*drip/s);
    expect(repo.newest).not.toContain('drop lids');
  });

  test('a first release counts from its own commit', () => {
    const repo = project({ tag: null, config: { skip: { tag: true } } }).change('feat!: a');
    repo.ok('--first-release');
    expect(repo.change('fix: b').ok('next').output).toBe('1.0.1\n');
  });

  test('serves a package that was renamed in its folder', () => {
    const repo = workspace().change('feat!: a', 'packages/cup');
    repo.ok();
    repo.manifest('2.0.0', { name: 'mug' }, 'packages/cup').commit('fix: rename').ok();
    expect(repo.tagsHere).toEqual(['mug@2.0.1']);
  });

  test('serves a package that was renamed and moved', () => {
    const repo = workspace().change('feat!: a', 'packages/cup');
    repo.ok();
    repo.change('feat: handle', 'packages/cup').git('mv', 'packages/cup', 'packages/mug');
    repo.commit('chore: move').manifest('2.0.0', { name: 'mug' }, 'packages/mug').commit('fix: rename');
    expect(repo.ok('next', '--package', 'mug').stdout).toMatch(/^mug 2\.[01]/);
  });

  test('is refused when it is tagged in another spelling, though an older tag fits', () => {
    const repo = project().manifest('2.0.0').commit('chore: 2.0.0').tag('kettle-v2.0.0').change('fix: a');
    expect(repo.refuses('TAG_PREFIX_MISMATCH')).toContain('--tag-prefix kettle-v');
    expect(repo.ok('next', '--tag-prefix', 'kettle-v').output).toBe('2.0.1\n');
  });

  test('without a section, names the tag that is counted from', () => {
    expect(project().manifest('1.4.0').commit('fix: a').cuts('1.4.1').stderr).toContain('count from v1.0.0');
  });
});

describe('tags that are not understood', () => {
  test.each([
    ['before', ['v0.0.2', '1.0.0', '2.2.0']],
    ['after', ['1.0.0', '2.2.0', 'v0.0.2']],
    ['before and after', ['v0.0.1', '1.0.0', '2.0.0', '2.2.0', 'v0.0.2']],
  ])('a stray tag %s the bare ones hides none', (_, tags) => {
    const repo = project({ files: {}, tag: null });
    for (const tag of tags) repo.change('fix: a').tag(tag);
    expect(repo.change('feat: b').refuses('TAG_PREFIX_MISMATCH')).toMatch(/2\.2\.0.*--tag-prefix ""/s);
    expect(repo.ok('next', '--tag-prefix', '').stdout).toBe('2.3.0\n');
  });

  test('a project that has started its numbers anew goes on with them', () => {
    const repo = project({ files: {}, tag: null });
    for (const tag of ['2019.1.0', '2019.2.0', '2019.3.0', 'v1.0.0', 'v1.0.1'])
      repo.change('fix: a').tag(tag);
    expect(repo.change('feat: b').ok('next').output).toBe('1.1.0\n');
  });

  test('--from changes over, and takes the version along', () => {
    const repo = project({ files: {}, tag: 'v0.0.2' }).change('feat: a').tag('rel-2.2.0').change('fix: b');
    expect(
      repo.ok(
        ...repo
          .refuses('TAG_PREFIX_MISMATCH')
          .match(/--from \S+/)[0]
          .split(' '),
      ).stderr,
    ).toBe('');
    expect(repo.tagsHere).toEqual(['v2.2.1']);
  });

  test('a newer one is named, but no moving tag and no other package', () => {
    const repo = project().tag('v1', 'v1.0').change('fix: a').tag('docs@2.0.0').change('fix: b');
    expect(repo.ok('next').stderr).toBe('');
    expect(repo.tag('v1.1').ok('next').stderr).toContain('count again: v1.1.');
  });

  test("PEP 440's spelling counts for Python", () => {
    const repo = project({ files: PYPROJECT('dynamic = ["version"]') })
      .change('feat: a')
      .tag('v1.1.0rc0');
    expect(repo.change('fix: b').ok('next', '-p', 'rc').output).toBe('1.1.0-rc.1\n');
  });
});

test.each(['0.0.0-development', '0.0.0-semantically-released', '0.0.0'])(
  'the placeholder %s is refused until init has run',
  (version) => {
    const repo = project({ version, tag: 'v3.2.0' }).change('fix: a');
    expect(repo.refuses('INVALID_VERSION')).toContain('skip.files');
    repo.ok('init', '--yes');
    repo.commit('chore: set up').ok();
    expect([repo.version, repo.tagsHere]).toEqual([version, ['v3.2.1']]);
  },
);

test('an exact version from a footer or a hook replaces a placeholder', () => {
  const start = () => project({ version: '0.0.0-development', tag: 'v3.2.0' });
  start().change('fix: a\n\nRelease-As: 4.0.0').cuts('4.0.0');
  start().change('fix: a').cuts('4.0.0', '--scripts.prebump', 'echo 4.0.0');
});

test('a prerelease of a version that is out gets a warning', () => {
  const repo = project().switch('-c', 'beta').change('fix: a');
  repo.ok('-p', 'beta');
  repo.switch('main').change('fix: b').released('1.0.1').switch('beta');
  expect(repo.change('fix: c').ok('next', '-p', 'beta').stderr).toContain('released already as v1.0.1');
});

test("a step down is judged by the ecosystem's own order", () => {
  const repo = project({ files: PYPROJECT('version = "1.0.0"') });
  repo.ok('-p', 'dev');
  expect(repo.ok('-p', 'beta').stderr).toBe('');
  expect(repo.ok('next', '-p', 'dev').stderr).toContain('sorts below');
  expect(repo.ok('-p', 'rc').stderr).toBe('');
  expect(repo.ok('next', '-p', 'pre').stderr).toContain('sorts the same as');
});

test("git-flow's tag on main counts on develop, in a rebuild too", () => {
  const repo = project().switch('-c', 'develop').change('feat: add whistle').switch('-c', 'rel');
  repo.ok('--skip.tag');
  repo.switch('main').git('merge', '--no-ff', 'rel', '-m', 'Merge rel');
  repo.tag('v1.1.0').switch('develop').git('merge', '--no-ff', 'rel', '-m', 'Merge rel back');
  expect(repo.change('fix: seal lid').cuts('1.1.1', '--release-count', '0').stderr).toBe('');
  expect(repo.changelog.match(/^## \[?[\d.]+|add whistle/gm)).toEqual([
    '## [1.1.1',
    '## [1.1.0',
    'add whistle',
    expect.stringContaining('1.0.0'),
  ]);
});

test.each(['1', '2'])("--release-count %s writes a moved tag's section anew", (count) => {
  const repo = project().change('feat: add whistle');
  repo.ok();
  repo.change('fix: seal lid').cuts('1.1.0', '--skip.bump', '--tag-force', '--release-count', count);
  expect(repo.changelog.match(/1\.1\.0]|add whistle|seal lid/g)).toEqual([
    '1.1.0]',
    'add whistle',
    'seal lid',
  ]);
});

test('a release can be redone where tags give the version', () => {
  const repo = project({ files: {} }).change('feat: a');
  repo.ok();
  repo.change('fix: b').ok('--skip.bump', '--tag-force', '--release-count', '1');
  expect(repo.changelog.match(/compare\/[^)]*|\* \w/g)).toEqual(['compare/v1.0.0...v1.1.0', '* a', '* b']);
});

test('a run from a subfolder is refused, unless it is meant', () => {
  const repo = project().change('feat: a', 'src');
  expect(repo.untouched(() => repo.at('src').fails('WRONG_FOLDER'))).toContain('`cd ..`');
  repo.at('src').ok('check');
  expect(repo.at('src').ok('next', '--path', '.').stdout).toBe('1.1.0\n');
});

test.each([
  ['manifest.json', '{"name":"Kettle"}'],
  ['package.json', '{"name":"docs","private":true}'],
  ['CHANGELOG.md', '# News\n'],
])("a subfolder's %s without a version doesn't make it the project", (name, text) => {
  const repo = project()
    .write({ [`web/${name}`]: text })
    .commit('feat: a');
  repo.untouched(() => repo.at('web').fails('WRONG_FOLDER'));
});

test("a tag in another spelling of the package's name is refused", () => {
  const files = { 'pyproject.toml': '[project]\nname = "my-app"\nversion = "1.1.0"\n' };
  expect(project({ files, tag: 'my_app-1.1.0' }).refuses('TAG_PREFIX_MISMATCH')).toContain(
    '--tag-prefix my_app-',
  );
});

test('a changelog that is ahead of the version is named', () => {
  const repo = project().write({ 'CHANGELOG.md': '# News\n\n## [3.0.0]\n\n- a\n' }).commit('fix: a');
  expect(repo.ok('--dry-run').stderr).toContain('has a section for 3.0.0 already');
});

test('a changelog whose name differs only in case is the same file', () => {
  const repo = project().write({ 'changelog.md': '# News\n' }).commit('fix: seal lid');
  repo.ok();
  expect([repo.git('ls-files'), repo.read('changelog.md')]).toEqual([
    'changelog.md\npackage.json',
    expect.stringContaining('seal lid'),
  ]);
});

describe('flags that npm keeps', () => {
  const withScript = (flags = '') =>
    project()
      .manifest('1.0.0', { scripts: { release: `node "${BIN}" ${flags}` } })
      .commit('feat: a');
  const npm = (repo, ...args) =>
    execSync(`npm run release ${args.join(' ')}`, { cwd: repo.dir, encoding: 'utf8', stdio: 'pipe' });

  test('--dry-run is honoured', () => {
    const repo = withScript();
    expect(repo.untouched(() => npm(repo, '--dry-run', '--silent'))).toContain('1.0.0 → 1.1.0');
  });

  test.each([
    [['--prerelease', 'alpha'], 'v1.1.0-alpha.0'],
    [['-p'], 'v1.1.0-0'],
    [['--preid', 'beta', '--major'], 'v2.0.0-beta.0'],
    [['--prerelease=beta'], 'v1.1.0-beta.0', '--prerelease alpha'],
    [['-p', 'beta', '-a'], 'v1.1.0-beta.0'],
    [['--releaseAs=major'], 'v2.0.0'],
    [['--release-as', 'major', '--', '--prerelease=beta'], 'v2.0.0-beta.0'],
  ])('%j is refused, with the line that gives %s', (flags, tag, own) => {
    const repo = withScript(own);
    let hint;
    repo.untouched(() =>
      expect(() => npm(repo, ...flags)).toThrow(
        expect.toSatisfy((error) => (hint = /`(npm run .*)`/.exec(error.message)[1]) !== ''),
      ),
    );
    repo.follow(hint);
    expect(repo.tagsHere).toEqual([tag]);
  });
});

describe('in PowerShell', () => {
  const POWERSHELL = { PSModulePath: 'a;b;c', MSYSTEM: '' };

  test('the hint for a flag that npm kept has its -- in quotes', () => {
    const repo = project().commit('feat: a');
    repo.env = { ...POWERSHELL, npm_lifecycle_event: 'release', npm_config_prerelease: 'alpha' };
    expect(repo.refuses('USAGE')).toContain('`npm run release "--" --prerelease alpha`');
  });

  test('hints have no empty word and no &&', () => {
    const repo = project({ tag: '1.0.0' }).commit('feat: a');
    repo.env = POWERSHELL;
    expect(repo.refuses('TAG_PREFIX_MISMATCH')).toContain('Pass --tag-prefix= to');
    expect(repo.ok('--tag-prefix=').stdout).toContain('origin main`, then `npm publish` to publish');
    expect(repo.tagsHere).toEqual(['1.1.0']);
  });
});

describe('a hand-kept changelog', () => {
  const KEPT = `# Changelog\n\n## [Unreleased]\n\n### Added\n\n- A quieter whistle\n\n## [1.0.0] - 2023-11-14\n\n- First boil\n\n[Unreleased]: ${WEB}/compare/v1.0.0...HEAD\n`;

  test('has its links follow the release, and its Unreleased text promoted on request', () => {
    const repo = project().write({ 'CHANGELOG.md': KEPT }).commit('fix: seal lid');
    const [{ notes }] = JSON.parse(repo.cuts('1.0.1', '--promote-unreleased', '--json').stdout).releases;
    expect(notes).toMatch(/^## .*\n\n### Added\n\n- A quieter whistle\n\n### Bug Fixes\n/);
    expect(repo.changelog).toBe(
      `# Changelog\n\n## [Unreleased]\n\n${notes}\n## [1.0.0] - 2023-11-14\n\n- First boil\n\n[Unreleased]: ${WEB}/compare/v1.0.1...HEAD\n[1.0.1]: ${WEB}/compare/v1.0.0...v1.0.1\n`,
    );
  });

  test.each(['..', '%0D'])(
    "has Bitbucket's links follow, whose ends are the other way round (%s)",
    (dots) => {
      const link = (name, ...ends) =>
        `[${name}]: https://bitbucket.org/a/k/branches/compare/${ends.join(dots)}\n`;
      const repo = project().write({
        'CHANGELOG.md': `## [Unreleased]\n\n${link('Unreleased', 'HEAD', 'v1.0.0')}`,
      });
      repo.commit('fix: a').ok();
      expect(repo.changelog).toContain(
        link('Unreleased', 'HEAD', 'v1.0.1') + link('1.0.1', 'v1.0.1', 'v1.0.0'),
      );
    },
  );

  test('in reStructuredText gets its section between whole releases', () => {
    const old = '.. _v1.0.0:\n\n-----\n1.0.0\n-----\n\n* first boil\n';
    const repo = project()
      .write({ 'NEWS.rst': `====\nNews\n====\n\n${old}` })
      .commit('fix: seal lid');
    repo.ok('-i', 'NEWS.rst');
    expect(repo.read('NEWS.rst').replace(old, 'OLD')).toMatch(
      /^====\nNews\n====\n\n## .*seal lid.*\n\nOLD$/s,
    );
  });
});

test('a tag on a tree is no release of this branch', () => {
  const repo = project({ files: { 'README.md': 'Kettle\n' } }).change('feat: a');
  repo.git('tag', 'v9.0.0', 'HEAD^{tree}');
  expect(repo.ok('next').stdout).toBe('1.1.0\n');
});
