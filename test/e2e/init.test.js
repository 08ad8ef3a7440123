import { expect, test } from 'vitest';
import { folder, project } from '../support/repo.js';

/** Sets the project up, makes one more commit, and releases without a warning. */
function setUp(repo, message = 'fix: seal lid') {
  const { stdout } = repo.ok('init', '--yes');
  const { types, $schema, ...config } = repo.json('.versionrc.json');
  expect([repo.change(message).ok().stderr, types.length > 0]).toEqual(['', true]);
  return { $schema, config, stdout };
}

test('shows what it found and what the next release would be', () => {
  const { stdout, config } = setUp(project().change('feat: a'));
  expect(stdout).toMatch(/version 1\.0\.0 in package\.json.*look like v1\.0\.0.*1\.0\.0 → 1\.1\.0/s);
  expect(config).toEqual({});
});

test('works before git does', () => {
  expect(folder().manifest('0.1.0').ok('init', '--yes').stdout).toContain('version 0.1.0');
});

test.each([
  [['v0.0.2', '1.0.0', '1.1.0'], '1.1.1'],
  [['1.0.0', 'kettle-v1.1.0', 'kettle-v1.2.0'], 'kettle-v1.2.1'],
  [['release/2.0.0'], 'release/2.0.1'],
  [['v1.0.0-src', 'v1.1.0-src', 'v1.2.0-src'], 'v1.2.1-src'],
  [['v10.2', 'v11.0'], 'v11.1'],
  [['v1.2.3.4'], 'v1.2.4.0'],
  [['v2023.11.0', 'v2023.11.1'], 'v2026.2.0'],
])('after the tags %j comes %s', (tags, next) => {
  const repo = project({ files: {}, tag: null });
  for (const tag of tags) repo.change('fix: a').tag(tag);
  repo.env.SOURCE_DATE_EPOCH = '1770000000';
  setUp(repo);
  expect(repo.tagsHere).toEqual([next]);
});

test('learns moving tags', () => {
  const repo = project({ version: '4.1.0' }).tag('v4', 'v4.1');
  setUp(repo);
  expect(repo.tagsHere).toEqual(['v4', 'v4.1', 'v4.1.1']);
});

test('learns where the changelog is', () => {
  const repo = project().write({ 'docs/History.md': '# History\n\n## 1.0.0\n\n* first\n' }).commit('docs: a');
  expect([setUp(repo).config, repo.has('CHANGELOG.md')]).toEqual([{ infile: 'docs/History.md' }, false]);
});

test('learns that features were minor releases below 1.0.0', () => {
  const repo = project({ version: '0.1.0' }).change('feat: a').released('0.2.0');
  expect([setUp(repo, 'feat: b').config, repo.version]).toEqual([{ preMajor: 'breaking' }, '0.3.0']);
});

test('finds marked files', () => {
  const props = (version) => `<Number>${version}</Number> <!-- x-release-please-version -->\n`;
  const repo = project({ files: { 'version.txt': '1.0.0\n', 'build/Common.props': props('1.0.0') } });
  setUp(repo);
  expect([repo.read('build/Common.props'), repo.read('version.txt')]).toEqual([props('1.0.1'), '1.0.1\n']);
});

test('passes over a manifest that the releases have left behind', () => {
  const files = {
    'package.json': '{"private":true,"version":"0.1.0"}',
    'Cargo.toml': '[package]\nname = "kettle"\nversion = "1.0.0"\n',
  };
  const repo = project({ files });
  setUp(repo);
  expect([repo.version, repo.read('Cargo.toml'), repo.tagsHere]).toEqual([
    '0.1.0',
    expect.stringContaining('1.0.1'),
    ['v1.0.1'],
  ]);
});

test("carries the old tool's settings over, and names its commands without copying them", () => {
  const config = {
    git: { tagName: 'r${version}', commitMessage: 'ship ${version}' },
    hooks: { 'after:bump': 'echo x > ran' },
  };
  const repo = project({ tag: null }).write({ '.release-it.json': JSON.stringify(config) });
  expect(repo.ok('init', '--yes').stdout).toMatch(/release-it.*Not carried over: .*after:bump/s);
  repo.commit('fix: a').ok();
  expect([repo.git('log', '-1', '--format=%s'), repo.tagsHere, repo.has('ran')]).toEqual([
    'ship 1.0.1',
    ['r1.0.1'],
    false,
  ]);
});

test.each([
  [
    'commitizen',
    {
      'pyproject.toml':
        '[project]\nname = "p"\nversion = "@V@"\n[tool.commitizen]\nversion = "@V@"\ntag_format = "v$version"\nversion_files = ["README.md:pip install", "chart/Chart.yaml:^app"]\n',
      'README.md': 'pip install p==@V@\nAdded in 1.0.0\n',
      'chart/Chart.yaml': 'version: 1.0.0\nappVersion: "@V@"\n',
    },
  ],
  [
    'release-it',
    {
      'package.json': '{"version":"@V@","scripts":{"release":"x"}}',
      '.release-it.json': '{"plugins":{"@release-it/bumper":{"out":"README.md"}}}',
      'README.md': 'npm i k@@V@\nhttps://example.com/k@@V@/k.js\n',
    },
  ],
  [
    'release-it, in a source that is named like a lockfile,',
    {
      'package.json': '{"version":"@V@","scripts":{"release":"x"}}',
      '.release-it.json': '{"plugins":{"@release-it/bumper":{"out":"file-lock.js"}}}',
      'file-lock.js': 'export const version = "@V@";\n',
    },
  ],
])('the lines that %s was told to change are changed, and no others', (_, files) => {
  const at = (version) =>
    Object.entries(files).map(([name, text]) => [name, text.replaceAll('@V@', version)]);
  const repo = project({ files: Object.fromEntries(at('1.0.0')) });
  repo.ok('init', '--yes');
  repo.commit('feat: a').ok();
  expect(Object.keys(files).map((name) => [name, repo.read(name)])).toEqual(at('1.1.0'));
});

test('writes $schema only where Tagwright is installed, or where its release script needs it to be', () => {
  const plain = () =>
    project({ files: { VERSION: '1.0.0\n', '.gitignore': 'node_modules\n' }, tag: 'v1.0.0' });
  const repos = [plain(), plain().write({ 'node_modules/tagwright/schema.json': '{}' }), project()];
  const path = './node_modules/tagwright/schema.json';
  repos.push(project().write({ '.pnp.cjs': '' }));
  expect(repos.map((repo) => setUp(repo).$schema)).toEqual([undefined, path, path, undefined]);
});

test("a block's version moves in a file's name too, and a marker that can't be used is named", () => {
  const block = (version) => `# tagwright-start-version\nget kettle_${version}_amd64.deb\n# tagwright-end\n`;
  const repo = project()
    .write({ 'install.sh': block('1.0.0'), 'open.md': '<!-- tagwright-start-version -->\n1.0.0\n' })
    .commit('feat: a');
  expect(repo.ok('init', '--yes').stdout).toMatch(/markers are not closed .*: open\.md$/m);
  for (const [version, ...args] of [['1.1.0-rc.0', '-p', 'rc'], ['1.1.0']]) {
    repo.commit('fix: b').cuts(version, ...args);
    expect(repo.read('install.sh')).toBe(block(version));
  }
});
