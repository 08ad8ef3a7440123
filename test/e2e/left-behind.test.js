import { describe, expect, test } from 'vitest';
import { js } from '../support/platform.js';
import { project } from '../support/repo.js';
import { workspace } from '../support/workspace.js';

/** A project whose last release, 1.1.0, was made by hand and changed `files`, where @V@ is the version. */
function byHand(files, options) {
  const at = (version) =>
    Object.fromEntries(Object.entries(files).map(([name, text]) => [name, text.replaceAll('@V@', version)]));
  const repo = project({ files: at('1.0.0'), ...options }).change('feat: a');
  repo.write(at('1.1.0')).commit('release 1.1.0').tag('v1.1.0').change('fix: b');
  repo.expectAll = (version) =>
    expect(Object.fromEntries(Object.keys(files).map((name) => [name, repo.read(name)]))).toEqual(
      at(version),
    );
  return repo;
}

const PACKAGE = { 'package.json': '{"version":"@V@"}' };
const CHART = { ...PACKAGE, 'ops/chart.cfg': 'image kettle:@V@\npot 1.1.0\n' };
const LAYOUTS = [
  ['a line beside a look-alike', CHART],
  [
    'two places on a line, one in a file name',
    { ...PACKAGE, 'get.sh': 'curl https://example.com/v@V@/kettle-@V@-linux.tgz\n' },
  ],
  [
    'a line that only the one above tells apart',
    { ...PACKAGE, 'deps.ini': '[pot]\nversion=1.1.0\n[kettle]\nversion=@V@\n' },
  ],
  ['a second place in the manifest', { 'Chart.yaml': 'version: @V@\nappVersion: @V@\n' }],
  [
    'a detected manifest and a README',
    { 'Cargo.toml': '[package]\nname = "kettle"\nversion = "@V@"\n', 'README.md': 'Add `kettle = "@V@"`.\n' },
  ],
  [
    'names that look like globs',
    { ...PACKAGE, '!a.cfg': 'is @V@\n', '[id]/{a,b}(c).cfg': 'is @V@\n', 'i/a(c).cfg': 'is 1.1.0\n' },
  ],
  ['a source file, with no manifest', { 'main.go': 'const Version = "@V@"\n' }],
];

describe("a file that the last release's commit gave its version", () => {
  test.each(LAYOUTS)('%s is named, with options that keep it up', (_, files) => {
    const repo = byHand(files);
    const [, options] = /too, set (.*)\. To leave/.exec(repo.ok('--dry-run').stderr);
    repo.write({ '.versionrc': `{${options}}` }).commit('chore: config');
    expect(repo.ok().stderr).toBe('');
    repo.expectAll('1.1.1');
  });

  test.each(LAYOUTS)('%s is learned by init, for prereleases too', (_, files) => {
    const repo = byHand(files);
    repo.ok('init', '--yes');
    repo.follow('git checkout -q .').commit('chore: set up');
    for (const [version, ...flags] of [['1.1.1-rc.0', '-p', 'rc'], ['1.1.1']]) {
      expect(repo.ok(...flags).stderr).toBe('');
      repo.expectAll(version);
    }
  });

  test('is settled by "!path", which keeps the defaults', () => {
    const repo = byHand(CHART, { config: { bumpFiles: ['!ops/chart.cfg'] } });
    expect([repo.cuts('1.1.1').stderr, repo.read('ops/chart.cfg')]).toEqual([
      '',
      'image kettle:1.1.0\npot 1.1.0\n',
    ]);
  });

  test('is judged after the hooks, and by the commit', () => {
    const scripts = {
      postbump: js(
        String.raw`fs.writeFileSync('ops/chart.cfg', 'image kettle:' + process.env.TAGWRIGHT_VERSION + '\npot 1.1.0\n')`,
      ),
    };
    const repo = byHand(CHART, { config: { scripts } });
    expect(repo.ok('--dry-run')).toMatchObject({
      stderr: '',
      stdout: expect.stringContaining('Unless a hook writes it'),
    });
    expect(repo.ok('--extra-files', 'ops').stderr).toBe('');
    repo.ok('undo');
    expect(repo.follow('git checkout -q .').ok().stderr).toContain('List such files in extraFiles');
  });

  test('is found where the tag came some commits after the bump', () => {
    const repo = byHand(CHART);
    repo.git('tag', '-f', 'v1.1.0');
    expect(repo.change('fix: c').ok().stderr).toContain('ops/chart.cfg');
  });

  test('is no dependency that happened to reach the same number', () => {
    const repo = project().write({ 'deps.txt': 'pot 0.9.0\n' }).commit('feat: a');
    expect(repo.write({ 'deps.txt': 'pot 1.1.0\n' }).released('1.1.0').change('fix: b').ok().stderr).toBe('');
  });

  test("in a workspace, is its own package's", () => {
    const repo = workspace({
      prepare: (each) => each.write({ 'packages/cup/cup.h': '#define CUP "1.0.0"\n' }),
    });
    repo
      .member('cup', {}, '1.1.0')
      .write({ 'packages/cup/cup.h': '#define CUP "1.1.0"\n' })
      .commit('chore: release')
      .tag('cup@1.1.0');
    expect(repo.change('fix: a', 'packages/tray').ok().stderr).toBe('');
    expect(repo.change('fix: b', 'packages/cup').ok().stderr).toMatch(
      /^warning: cup: packages\/cup\/cup\.h .*"filename":"cup\.h"/,
    );
  });
});

test.each([
  ['pyproject.toml', '[project]\nname = "kettle"\nversion = "@V@"\n'],
  ['src-tauri/tauri.conf.json', '{"version":"@V@"}'],
  ['app.json', '{"expo":{"version":"@V@"}}'],
  ['jsr.json', '{"version":"@V@"}'],
  ['CITATION.cff', 'cff-version: 1.2.0\nversion: @V@\n'],
])('%s beside the manifest is named where it has the current version', (name, text) => {
  const repo = project()
    .write({ [name]: text.replace('@V@', '0.4.0') })
    .commit('fix: a');
  expect(repo.ok('next').stderr).toBe('');
  repo.write({ [name]: text.replace('@V@', '1.0.0') }).commit('fix: b');
  const [, options] = /too, set (.*)\. To leave/.exec(repo.ok('next').stderr);
  repo.write({ '.versionrc': `{${options}}` }).cuts('1.0.1');
  expect(repo.read(name)).toBe(text.replace('@V@', '1.0.1'));
});

test("where tags give the version, a manifest in a subfolder is named, unless it is an example's", () => {
  const csproj = '<Project><PropertyGroup><Version>1.0.0</Version></PropertyGroup></Project>\n';
  const files = {
    'src/Lid/Lid.csproj': csproj,
    'src/Lid.Tests/Lid.Tests.csproj': csproj,
    'samples/Pot/Pot.csproj': csproj,
    'rust/Cargo.toml': '[package]\nname = "lid"\nversion = "1.0.0"\n',
    'python/pyproject.toml': '[project]\nname = "lid"\nversion = "0.3.0"\n',
  };
  expect(project({ files }).change('feat: a').ok('next').stderr).toMatch(
    /^warning: rust\/Cargo\.toml, src\/Lid\/Lid\.csproj still have the old version 1\.0\.0/,
  );
});

test(".NET's other places for a version are named", () => {
  const files = {
    'Lid.csproj': '<Project><PropertyGroup><Version>1.0.0</Version></PropertyGroup></Project>\n',
    'Lid.nuspec': '<package><metadata><version>1.0.0</version></metadata></package>\n',
    'eng/Versions.props':
      '<Project><PropertyGroup><VersionPrefix>1.0.0</VersionPrefix></PropertyGroup></Project>\n',
    'version.json': '{ "version": "1.0.0" }\n',
  };
  expect(project({ files }).change('feat: a').ok('next').stderr).toContain(
    'Lid.nuspec, eng/Versions.props, version.json still have',
  );
});

test.each([
  ['App.sln', 'Project("{FAE04EC0}") = "Lid", "src\\Lid\\Lid.csproj", "{1}"\r\nEndProject\r\n'],
  ['App.slnx', '<Solution><Project Path="src/Lid/Lid.csproj" /></Solution>\n'],
])('a project of %s that is left at the old version is named', (name, text) => {
  const csproj = '<Project><PropertyGroup><Version>1.0.0</Version></PropertyGroup></Project>\n';
  const repo = project({ files: { [name]: text, 'src/Lid/Lid.csproj': csproj } }).change('feat: a');
  expect(repo.ok('--dry-run').stderr).toMatch(/src\/Lid\/Lid\.csproj.*1\.0\.0/);
  repo.ok('init', '--yes');
  expect(repo.commit('chore: set up').ok().stderr).toBe('');
  expect(repo.read('src/Lid/Lid.csproj')).toContain('1.1.0');
});
