import { describe, expect, test } from 'vitest';
import { folder, project, WEB } from '../support/repo.js';
import { workspace } from '../support/workspace.js';

const generated = (files) => folder().init().write(files).commit('feat: boil');
const csproj = (more = '') =>
  `\uFEFF<Project Sdk="Microsoft.NET.Sdk">\r\n\r\n  <PropertyGroup>\r\n${more}    <TargetFramework>net8.0</TargetFramework>\r\n  </PropertyGroup>\r\n</Project>\r\n`;
const versionLine = (version) => `    <Version>${version}</Version>\r\n`;
const kotlin = (more = '') =>
  `/* plugins */\nplugins {\n    \`java-library\`\n} // no more\n${more}\nrepositories {\n    mavenCentral()\n}\n`;
const groovy = (more = '') => `plugins {\n    id 'application'\n}\n${more}`;
const pom = (version) => `<project><artifactId>kettle</artifactId><version>${version}</version></project>\n`;
const crate = (version) => `[package]\nname = "kettle"\nversion = "${version}"\n`;

const SOLUTION = {
  'Kettle.slnx':
    '<Solution>\n  <Project Path="src/Kettle/Kettle.csproj" />\n  <Project Path="Checks/Checks.csproj" />\n</Solution>\n',
  'src/Kettle/Kettle.csproj': csproj(),
  'Checks/Checks.csproj': csproj('    <IsTestProject>true</IsTestProject>\r\n'),
};
const SETTINGS = 'plugins {\n    id("resolver") version "1.0.0"\n}\nrootProject.name = "kettle"\n';
const GO_WORK = {
  'go.work': 'go 1.22\n\nuse (\n\t./lid\n\t./pot\n)\n',
  'lid/go.mod': 'module example.com/kitchen/lid\n',
  'pot/go.mod': 'module example.com/kitchen/pot\n',
};

/** Runs `init` and the command that it ends with. Neither may warn. */
function firstRelease(repo) {
  const { stdout, stderr } = repo.ok('init', '--yes');
  const [, flag] = /first release with `tagwright (\S+)`/.exec(stdout);
  expect([stderr, repo.commit('chore: set up').ok(flag).stderr]).toEqual(['', '']);
}

describe('init, a first release and a fix', () => {
  test.each([
    ['dotnet new console', { 'Kettle.csproj': csproj() }, { 'Kettle.csproj': csproj(versionLine('1.0.1')) }],
    ['a solution', SOLUTION, { 'src/Kettle/Kettle.csproj': csproj(versionLine('1.0.1')) }],
    [
      'a solution that has a version',
      { ...SOLUTION, 'src/Kettle/Kettle.csproj': csproj(versionLine('2.3.0')) },
      { 'src/Kettle/Kettle.csproj': csproj(versionLine('2.3.1')) },
    ],
    [
      'a Gradle library',
      { 'settings.gradle.kts': `${SETTINGS}include("lib")\n`, 'lib/build.gradle.kts': kotlin() },
      { 'lib/build.gradle.kts': kotlin('\nversion = "1.0.1"\n') },
    ],
    [
      'a Gradle application',
      { 'settings.gradle': `${SETTINGS}include('app')\n`, 'app/build.gradle': groovy() },
      { 'app/build.gradle': groovy("\nversion = '1.0.1'\n") },
    ],
    ['a Maven archetype', { 'pom.xml': pom('1.0-SNAPSHOT') }, { 'pom.xml': pom('1.0.1') }],
    ['a crate under lib/', { 'lib/Cargo.toml': crate('0.1.0') }, { 'lib/Cargo.toml': crate('0.1.1') }],
    [
      'a package.json at 0.0.0',
      { 'package.json': '{"private":true,"version":"0.0.0","scripts":{"release":"x"}}' },
      { 'package.json': '{"private":true,"version":"0.1.1","scripts":{"release":"x"}}' },
    ],
    [
      'a package.json without a version',
      { 'package.json': '{\n  "name": "kettle"\n}\n' },
      {
        'package.json':
          '{\n  "name": "kettle",\n  "version": "1.0.1",\n  "scripts": {\n    "release": "tagwright"\n  }\n}\n',
      },
    ],
    [
      'a package.json that says it is not private',
      { 'package.json': '{"name":"a","private":false,"scripts":{"release":"x"}}' },
      { 'package.json': '{"name":"a","version": "1.0.1","private":false,"scripts":{"release":"x"}}' },
    ],
  ])('%s', (_, files, changed) => {
    const repo = generated(files);
    firstRelease(repo);
    expect(repo.change('fix: seal lid').ok().stderr).toBe('');
    for (const [name, text] of Object.entries({ ...files, ...changed })) expect(repo.read(name)).toBe(text);
  });

  test('go work init', () => {
    const repo = generated(GO_WORK);
    firstRelease(repo);
    expect(repo.tagsHere).toEqual(['lid/v1.0.0', 'pot/v1.0.0']);
    repo.change('fix: seal', 'lid').ok();
    expect(repo.tagsHere).toEqual(['lid/v1.0.1']);
  });
});

describe('a manifest without a version', () => {
  test('is named by the first release, and init then gives it the released version', () => {
    const repo = generated(SOLUTION);
    expect(repo.ok('0.3.0').stderr).toMatch(
      /^warning: .* src\/Kettle\/Kettle\.csproj, so.*tagwright init.*\n$/,
    );
    repo.ok('init', '--yes');
    repo.change('fix: seal lid').ok();
    expect(repo.read('src/Kettle/Kettle.csproj')).toBe(csproj(versionLine('0.3.1')));
  });

  test('stays without one where the releases go by tags', () => {
    const repo = generated(SOLUTION).tag('v1.0.0').change('fix: a').tag('v1.0.1').change('fix: b');
    expect(repo.ok('--dry-run')).toMatchObject({
      stderr: '',
      stdout: expect.stringContaining('Kettle.csproj'),
    });
    repo.ok('init', '--yes');
    expect(repo.status).toBe('?? .versionrc.json');
  });

  test.each([
    ['MinVer', { ...SOLUTION, 'src/Directory.Build.props': '<Project><MinVerTagPrefix /></Project>' }],
    ['a Gradle script', { 'build.gradle': groovy('version = describe()\n') }],
    [
      'nothing, in a private package.json',
      { 'package.json': '{"name":"a","private":true,"scripts":{"release":"x"}}' },
    ],
  ])('is in good order where the version comes from %s', (_, files) => {
    const repo = generated(files);
    expect(repo.ok('--first-release', '--dry-run').stderr).toBe('');
    repo.ok('init', '--yes');
    expect(repo.status).toBe('?? .versionrc.json');
  });
});

test("a new go.work's warning leads to tags that Go can use, and no old version or level is made up", () => {
  const repo = generated(GO_WORK);
  expect(repo.ok('--first-release').stderr).toMatch(/--workspaces.*`tagwright undo`/);
  repo.ok('undo');
  expect(repo.ok('0.1.0', '--workspaces', '--dry-run').output).not.toMatch(/major|1\.0\.0|warning/);
  const [lid] = JSON.parse(repo.ok('0.1.0', '--workspaces', '--json').stdout).releases;
  expect(lid).toMatchObject({ previousVersion: '0.1.0', level: null });
  expect(repo.tagsHere).toEqual(['lid/v0.1.0', 'pot/v0.1.0']);
});

test.each([
  ['0.1.0-alpha.0', { 'Cargo.toml': crate('0.1.0') }, '--first-release --prerelease alpha'],
  ['0.1.0', { 'Cargo.toml': crate('1.0.0') }, '--first-release 0.1.0'],
  ['1.0.0-rc.0', { 'pom.xml': pom('1.0-SNAPSHOT') }, '--first-release --prerelease rc'],
  ['0.1.0', {}, '--release-as 0.1.0'],
  ['1.0.0', {}, '--first-release'],
])('a first release as %s gets no warning and no level', (version, files, flags) => {
  const repo = generated(files);
  expect(repo.ok(...flags.split(' ')).output).not.toMatch(/warning|major|minor|patch/);
  expect(repo.tagsHere).toEqual([`v${version}`]);
});

test("init's example of a tag is no snapshot", () => {
  expect(generated({ 'pom.xml': pom('1.0-SNAPSHOT') }).ok('init', '--dry-run').stdout).toContain(
    'Tags look like v1.0.0\n',
  );
});

test('a commit of no package is named only if it is a feature, a fix or breaking', () => {
  const types = ['fix', 'chore'].map((type) => ({ type, section: type }));
  const repo = workspace().config({ workspaces: true, types }).commit('chore: tune');
  repo.change('chore!: drop').change('fix: mend').change('fix: seal', 'packages/cup');
  const { stderr } = repo.ok('--dry-run');
  expect(['tune', 'drop', 'mend'].map((word) => stderr.includes(word))).toEqual([false, true, true]);
});

test.each([
  `#### [Unreleased](${WEB}/compare/v0.3.0...HEAD)\n\n- old things\n`,
  `## [Unreleased]\n\n- old things\n\n[Unreleased]: ${WEB}/compare/v0.3.0...HEAD\n`,
])('an Unreleased heading below a release keeps its link', (buried) => {
  const old = `## 1.0.0 (2024-01-01)\n\n* whistle\n\n${buried}`;
  const repo = project().write({ 'CHANGELOG.md': old }).commit('fix: seal lid');
  repo.cuts('1.0.1');
  expect(repo.changelog.slice(-old.length)).toBe(old);
});
