import { execFile } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { onForge } from './support/hosted.js';
import { BIN, folder, PROJECT, project } from './support/repo.js';
import { workspace } from './support/workspace.js';

const read = (page) => readFileSync(join(PROJECT, page), 'utf8');
const blocksOf = (text) =>
  Array.from(text.matchAll(/^```(\w*)\n(.*?)^```/gms), ([, language, code]) => ({ language, code }));
/** A page's `##` sections by title. A heading in a code block is followed by a version. */
const sectionsOf = (page) =>
  Object.fromEntries(
    read(page)
      .split(/^## (?!\d)/m)
      .map((text) => [text.split('\n')[0], text]),
  );

/** The recipes have projects of their own. */
const EXAMPLES = readdirSync(join(PROJECT, 'docs'))
  .filter((name) => name.endsWith('.md') && name !== 'recipes.md')
  .flatMap((name) =>
    Object.entries(sectionsOf(`docs/${name}`)).flatMap(([title, text]) =>
      blocksOf(text).map((block) => ({ name, title, ...block })),
    ),
  );
const examplesIn = (...languages) => EXAMPLES.filter(({ language }) => languages.includes(language));

/** The version that an example's scheme starts from. */
const VERSIONS = { calver: '2025.11.3', '"parts"': '1.4-alpha.7', 'parse:': '7' };

/** A project that has whatever the examples refer to. */
function kitchen(code = '') {
  const version = Object.entries(VERSIONS).find(([word]) => code.includes(word))?.[1] ?? '1.0.0';
  const manifest = (more) =>
    JSON.stringify({
      version,
      build: 1,
      scripts: { test: 'true', build: 'mkdir -p dist && touch dist/a' },
      ...more,
    });
  const files = {
    'package.json': manifest({ name: 'kettle', workspaces: ['web'] }),
    'web/package.json': manifest({ name: 'web' }),
    'api/pyproject.toml': '[project]\nname = "api"\nversion = "1.0.0"\n',
    'chart/Chart.yaml': 'appVersion: 1.0.0\n',
    'README.md': 'npx kettle@1.0.0\n',
    DESCRIPTION: 'Version: 1.0.0\n',
    'data/a.json': '[{}]',
    'cli/main.go': '',
    'release.js': "require('tagwright')();\n",
    '.gitignore': 'dist\n',
  };
  return project({ files, tag: `v${version}` })
    .tag(`web@${version}`)
    .change('feat: a', 'web');
}

/** Runs a script with `tagwright` and `npx` on its PATH. */
function shell(repo, script, env = {}) {
  repo.write({
    '../bin/tagwright': `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"`,
    '../bin/npx': '#!/bin/sh\n[ "$1" != --no ] || shift 2\nexec "$@"',
    '../message': 'fix: a',
  });
  for (const name of ['tagwright', 'npx']) chmodSync(repo.outside(`bin/${name}`), 0o755);
  const options = {
    cwd: repo.dir,
    env: { ...process.env, ...env, PATH: repo.outside('bin') + delimiter + process.env.PATH },
    encoding: 'utf8',
    stdio: 'pipe',
  };
  return promisify(execFile)('bash', ['-eo', 'pipefail', '-c', script, 'hook', '../message'], options);
}

test.each(examplesIn('json', 'js'))('example %# in $name runs', ({ language, code }) => {
  const repo = kitchen(code);
  if (code.startsWith('import')) return expect(repo.program(code)).toMatch(/1\.[13]\.0/);
  repo.write({ [language === 'json' ? '.versionrc' : '.versionrc.mjs']: code }).commit('chore: config');
  const { stdout, stderr } = repo.ok('--json');
  expect([JSON.parse(stdout).released, /warning/.test(stderr), repo.status]).toEqual([true, false, '']);
});

/** Runs an example outside a workflow, where there is no stand-in to publish to. Git can push to folders only. */
function locally(repo, script, env) {
  expect(script).not.toMatch(/publish|release-pr|npm (install|ci)/);
  return shell(repo, script, { GIT_ALLOW_PROTOCOL: 'file', ...env });
}

test.each(examplesIn('sh').filter(({ name }) => name !== 'switching.md'))(
  'command %# in $name runs',
  async ({ code }) => {
    await expect(locally(kitchen(), code)).resolves.toBeDefined();
  },
);

test("the README's first command shows the next release, and changes nothing", async () => {
  const repo = project().commit('feat: a');
  const before = repo.state();
  const { stdout } = await locally(repo, blocksOf(read('README.md'))[1].code);
  expect(stdout).toContain('1.0.0 → 1.1.0');
  expect(repo.state()).toEqual(before);
});

/** Types the commands of `console` blocks into one shell, and expects what the blocks show. A line `…` is the rest of a command's output. */
async function replay(repo, code, env) {
  const commands = Array.from(code.matchAll(/^\$ (.*)/gm), ([, command]) => command);
  const script = commands.map((command) => `cat <<'END'\n$ ${command}\nEND\n${command}`).join('\n');
  const { stdout } = await locally(repo, `exec 2>&1; set +e\n${script}\ntrue`, env);
  const outputsIn = (text) =>
    text
      .replace(/\d{4}-\d\d-\d\d/g, 'DATE')
      .replace(/\b[\da-f]{7}\b/g, 'HASH')
      .split(/^(?=\$ )/m);
  const shown = outputsIn(code);
  const printed = outputsIn(stdout).map((output, index) => {
    const [start, rest] = shown[index].split(/^…\n$/m);
    if (rest === undefined) return output;
    expect(output).not.toMatch(/^(warning|error|fatal)/m);
    return `${output.slice(0, start.length)}…\n`;
  });
  expect(printed).toEqual(shown);
}

/** The guides that start in an empty folder, with the project that each makes and its tags at the end. */
const GUIDES = {
  'first-release.md': ['kettle', 'v1.0.0'],
  'monorepo.md': ['kitchen', 'lid@1.0.0 lid@1.1.0 pot@1.0.0 pot@1.0.1'],
  'prereleases.md': ['kettle', 'v1.0.0 v1.0.1 v2.0.0 v2.0.0-beta.0 v2.0.0-beta.1 v2.0.1'],
  'bad-release.md': ['origin.git', 'v1.0.0 v1.1.0 v1.1.1'],
};

test.each(Object.entries(GUIDES))('the guide %s prints what it shows', async (page, [made, tags]) => {
  const repo = folder().write({ '../gitconfig': '[user]\nname = Test Author\nemail = author@example.com\n' });
  const blocks = examplesIn('console').filter(({ name }) => name === page);
  await replay(repo, blocks.map(({ code }) => code).join(''), {
    GIT_CONFIG_GLOBAL: repo.outside('gitconfig'),
  });
  expect(repo.at(made).git('tag').replaceAll('\n', ' ')).toBe(tags);
});

/** For each tool, a config with a setting that no release so far has shown. */
const OLD_TOOLS = {
  'release-please': {
    'release-please-config.json': '{ "packages": { ".": { "changelog-path": "NEWS.md" } } }',
  },
  'semantic-release': {
    '.releaserc.json': '{ "plugins": [["@semantic-release/changelog", { "changelogFile": "NEWS.md" }]] }',
  },
  'python-semantic-release': {
    'pyproject.toml': '[tool.semantic_release.changelog]\nchangelog_file = "NEWS.md"\n',
  },
  'release-it': {
    '.release-it.json': '{ "plugins": { "@release-it/conventional-changelog": { "infile": "NEWS.md" } } }',
  },
  commitizen: { '.cz.toml': '[tool.commitizen]\nchangelog_file = "NEWS.md"\n' },
  cocogitto: { 'cog.toml': 'tag_prefix = "v"\n[changelog]\npath = "NEWS.md"\n' },
};
const switching = () => examplesIn('sh').find(({ name }) => name === 'switching.md').code;

test.each(Object.entries(OLD_TOOLS))('the guide switches from %s', async (_, files) => {
  const repo = project().write(files).commit('feat: a');
  const { stdout } = await locally(repo, switching());
  expect(stdout).toMatch(/1\.0\.0 → 1\.1\.0[^]*NEWS\.md/);
  expect(repo.status).toBe('');
});

test.each([
  ['changesets', { '.changeset/config.json': '{ "fixed": [["cup", "lid"]] }' }, /^lid +1.0.0 +1.1.0/m],
  ['Lerna', { 'lerna.json': '{ "version": "independent" }' }, /^cup +1.0.0 +1.1.0/m],
])('the guide switches a workspace from %s', async (_, files, line) => {
  const repo = workspace({ prepare: (made) => made.remove('.versionrc').write(files) });
  const { stdout } = await locally(repo.change('feat: a', 'packages/cup'), switching());
  expect(stdout).toMatch(line);
  expect(repo.status).toBe('');
});

test("the guide's one word switches from commit-and-tag-version", async () => {
  const [{ code }] = examplesIn('diff');
  const { scripts } = JSON.parse(`{${code.replace(/^-.*\n|^\+/gm, '')}}`);
  const repo = project().manifest('1.0.0', { scripts, 'commit-and-tag-version': { infile: 'NEWS.md' } });
  const { stdout } = await locally(repo.commit('feat: a'), 'npm run release -- --dry-run');
  expect(stdout).toMatch(/1\.0\.0 → 1\.1\.0[^]*NEWS\.md/);
});

/** Where a section's transcript starts, if not at 1.0.0 with nothing new. */
const STARTS = {
  'The level': () => project({ version: '0.3.0' }),
  "`npm run release` doesn't take my flags": () =>
    project().manifest('1.0.0', { scripts: { release: 'tagwright' } }),
};

test.each(examplesIn('console').filter(({ name }) => !(name in GUIDES)))(
  'the transcript under $title prints what it shows',
  ({ title, code }) => replay((STARTS[title] ?? project)(), code),
);

test('the marked lines get the new version', () => {
  const [{ code }] = examplesIn('text').filter(({ name }) => name === 'version-files.md');
  const config = { packageFiles: [{ filename: 'install.sh', type: 'marker' }] };
  const repo = project({ files: { 'install.sh': code }, config });
  repo.ok('minor');
  expect(repo.read('install.sh')).toBe(code.replaceAll('1.0.0', '1.1.0'));
});

const VERSIONED = '{ "name": "kettle", "version": "1.0.0" }\n';
const TOML = 'name = "kettle"\nversion = "1.0.0"\n';

/** A small project for each recipe. Each `1.0.0` in it must turn into `version`, which is 1.1.0 unless given. */
const RECIPES = {
  Node: {
    files: {
      'package.json': '{ "name": "kettle", "version": "1.0.0", "scripts": { "test": "true" } }\n',
      'package-lock.json': `{ "version": "1.0.0", "lockfileVersion": 3, "packages": { "": ${VERSIONED} } }`,
    },
  },
  Python: {
    version: '1.1.0rc0',
    tag: 'v1.1.0-rc.0',
    files: {
      'pyproject.toml': `[project]\n${TOML}`,
      'uv.lock': `version = 1\n\n[[package]]\n${TOML}source = { editable = "." }\n`,
      'src/kettle/__init__.py': '__version__ = "1.0.0"\n',
    },
  },
  Rust: {
    files: { 'Cargo.toml': `[package]\n${TOML}`, 'Cargo.lock': `version = 4\n\n[[package]]\n${TOML}` },
  },
  Go: { from: null, tag: 'v0.1.0', files: { 'go.mod': 'module example.com/kettle\n' } },
  Maven: {
    version: '1.1.1-SNAPSHOT',
    files: { 'pom.xml': '<project><artifactId>kettle</artifactId><version>1.0.0</version></project>\n' },
  },
  'Gradle and Android': {
    files: {
      'gradle.properties': 'version=1.0.0\n',
      'app/build.gradle':
        'android {\n  defaultConfig {\n    versionCode 7\n    versionName "1.0.0"\n  }\n}\n',
    },
  },
  Ruby: {
    files: {
      'kettle.gemspec':
        'require_relative "lib/kettle/version"\nGem::Specification.new do |s|\n  s.name = "kettle"\n  s.version = Kettle::VERSION\nend\n',
      'lib/kettle/version.rb': 'module Kettle\n  VERSION = "1.0.0"\nend\n',
      'Gemfile.lock': 'PATH\n  remote: .\n  specs:\n    kettle (1.0.0)\n',
    },
  },
  Helm: { files: { 'Chart.yaml': 'name: kettle\nversion: 1.0.0\nappVersion: "1.0.0"\n' } },
  '.NET': {
    files: {
      'Kettle.csproj': '<Project><PropertyGroup><Version>1.0.0</Version></PropertyGroup></Project>\n',
    },
  },
  'Dart, Flutter': { files: { 'pubspec.yaml': 'name: kettle\nversion: 1.0.0+7\n' } },
  Elixir: {
    files: {
      'mix.exs':
        'defmodule Kettle.MixProject do\n  def project do\n    [app: :kettle, version: "1.0.0"]\n  end\nend\n',
    },
  },
  Gleam: { files: { 'gleam.toml': TOML } },
  CMake: { files: { 'CMakeLists.txt': 'project(kettle VERSION 1.0.0)\n', 'vcpkg.json': VERSIONED } },
  Meson: { files: { 'meson.build': "project('kettle', version: '1.0.0')\n" } },
  Deno: { files: { 'deno.json': VERSIONED } },
  PHP: { files: { 'composer.json': VERSIONED } },
  'Any other file': { files: { 'install.sh': 'VERSION=1.0.0 # tagwright-version\n' } },
};

/** Each section of the page, or each row where a section is a table. Those for publishing need their registries' own clients. */
const recipes = Object.entries(sectionsOf('docs/recipes.md'))
  .slice(1)
  .filter(([title]) => !title.startsWith('Publishing'))
  .flatMap(([title, text]) => {
    const rows = Array.from(text.matchAll(/^\| (.*?) +\| `.*/gm), ([row, name]) => [name, row]);
    return rows.length ? rows : [[title, text]];
  });

test.each(recipes)('the recipe for %s works', async (title, text) => {
  const { files, from, version = '1.1.0', tag = 'v1.1.0' } = RECIPES[title];
  const blocks = Object.fromEntries(blocksOf(text).map(({ language, code }) => [language, code]));
  const repo = project({
    tag: from,
    files: { ...files, ...(blocks.json && { '.versionrc.json': blocks.json }) },
  });
  const { stderr } = await locally(repo.commit('feat: a'), blocks.sh ?? 'tagwright');
  expect([repo.git('describe', '--abbrev=0'), repo.status]).toEqual([tag, '']);
  expect(stderr).not.toMatch(/warning/);
  // The only 7 in these files is a build number.
  for (const [name, before] of Object.entries(files))
    expect(repo.read(name)).toBe(before.replaceAll('1.0.0', version).replace('7', '8'));
});

/** What each forge's CI sets. GitLab checks out a detached HEAD. */
const CI = {
  github: ({ apiUrl, token }) => ({
    GITHUB_ACTIONS: 'true',
    GITHUB_API_URL: apiUrl,
    GITHUB_REPOSITORY: 'acme/kettle',
    GH_TOKEN: token,
  }),
  forgejo: ({ apiUrl, token }) => ({
    ...CI.github({ apiUrl }),
    FORGEJO_ACTIONS: 'true',
    FORGEJO_TOKEN: token,
  }),
  gitlab: ({ apiUrl, token, dir }) => ({
    GITLAB_CI: 'true',
    CI_API_V4_URL: apiUrl,
    CI_PROJECT_PATH: 'acme/kettle',
    CI_COMMIT_BRANCH: 'main',
    CI_SERVER_HOST: 'example.com',
    CI_SERVER_PROTOCOL: 'file',
    CI_PROJECT_URL: 'file://gitlab/kettle',
    GIT_CONFIG_COUNT: '1',
    GIT_CONFIG_KEY_0: `url.${dir}.insteadOf`,
    GIT_CONFIG_VALUE_0: 'file://oauth2@gitlab/kettle.git',
    GITLAB_TOKEN: token,
  }),
};

const releasing = examplesIn('yaml').filter(({ code }) => !code.includes('tagwright preview'));

test.each(releasing)('the shell lines of workflow %# release a feature', async ({ code }) => {
  const kind = /^# \.([a-z]+)/.exec(code)[1];
  const { jobs, release } = parse(code);
  const script = (release?.script ?? jobs.release.steps.flatMap(({ run }) => run ?? [])).join('\n');
  const { repo, remote, forge } = await onForge(project(), kind.replace('forgejo', 'gitea'), {
    forge: undefined,
    apiUrl: undefined,
  });
  const job = async () => {
    if (kind === 'gitlab') repo.switch('--detach');
    await shell(repo, `npm() { :; }\n${script}`, CI[kind](forge));
    repo.switch('main').git('config', 'remote.origin.pushurl', remote.dir);
  };
  repo.land('feat: a');
  await job();
  if (script.includes('release-pr')) repo.accept();
  await job();
  expect([remote.git('tag', '--points-at', 'main'), forge.releases.at(-1).tag]).toEqual(['v1.1.0', 'v1.1.0']);
});
