import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { project } from '../support/repo.js';
import { testWith } from '../support/tools.js';

const at = (version, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [name, text.replaceAll('@V@', version)]));
const textsOf = (repo, files) =>
  Object.fromEntries(Object.keys(files).map((name) => [name, repo.read(name)]));

/** Releases a fix, and expects each @V@ to go from 1.0.0 to 1.0.1, and no other change. */
function expectBump(files, config) {
  const repo = project({ files: at('1.0.0', files), config }).change('fix: seal lid');
  repo.ok();
  expect(textsOf(repo, files)).toEqual(at('1.0.1', files));
  expect([repo.tagsHere, repo.status]).toEqual([['v1.0.1'], '']);
}

describe('Gradle', () => {
  const android = (plugin, version) =>
    `plugins {\n  ${plugin}\n}\nandroid { defaultConfig { versionName = "${version}" } }\n`;

  test.each([
    ['build.gradle', 'version = project.mod_version\n'],
    ['build.gradle.kts', 'version = providers.gradleProperty("mod_version").get()\n'],
  ])('the property that %s names', (name, text) => {
    expectBump({ [name]: text, 'gradle.properties': 'loader_version=1.0.0\nmod_version=@V@\n' });
  });

  test("the app module's gradle.properties", () => {
    expectBump({ 'build.gradle': '', 'app/gradle.properties': 'VERSION_NAME=@V@\n' });
  });

  test('the application modules that the settings include, and no other', () => {
    expectBump({
      'settings.gradle.kts':
        'include(\n  ":lid",\n  ":composeApp",\n)\ninclude(":apps:tv", ":demo")\n// include(":old")\n',
      'lid/build.gradle.kts': android('id("com.android.library")', '1.0.0'),
      'composeApp/build.gradle.kts': android('alias(libs.plugins.androidApplication)', '@V@'),
      'apps/tv/build.gradle.kts': 'plugins {\n  application\n}\n',
      'apps/tv/gradle.properties': 'version=@V@\n',
      'demo/build.gradle.kts': android('alias(libs.plugins.android.application)', '0.1.0'),
      'old/build.gradle.kts': android('id("com.android.application")', '1.0.0'),
    });
  });

  test('a module in a folder of another name', () => {
    expectBump({
      'settings.gradle':
        "include ':lid',\r\n  ':phone'\r\nproject(':phone').projectDir = file('src/phone')\r\n",
      'src/phone/build.gradle': android("id 'com.android.application'", '@V@'),
    });
  });
});

describe('Maven', () => {
  const id = (artifact, version = '@V@', group = 'acme') =>
    `<groupId>${group}</groupId><artifactId>${artifact}</artifactId><version>${version}</version>`;
  const pom = (...parts) => `<project>${parts.join('')}</project>\n`;
  const module = (name, more = '', version = '@V@') =>
    pom(`<parent>${id('kettle', version)}</parent><artifactId>${name}</artifactId>`, more);
  const needs = (...ids) =>
    `<dependencies>${ids.map((each) => `<dependency>${each}</dependency>`).join('')}</dependencies>`;
  const revision = (version) =>
    pom(id('kettle', '${revision}'), `<properties><revision>${version}</revision></properties>`);

  test('siblings follow as dependencies, managed dependencies and plugins', () => {
    expectBump({
      'pom.xml': pom(
        id('kettle'),
        '<subprojects><subproject>lid</subproject><subproject>pot</subproject></subprojects>',
        `<dependencyManagement>${needs(id('lid', '@V@', '${project.groupId}'))}</dependencyManagement>`,
      ),
      'lid/pom.xml': module('lid', needs(id('lid', '1.0.0'), id('pot', '0.9.0'))),
      'pot/pom.xml': module(
        'pot',
        needs(id('lid'), id('lid', '1.0.0', 'other'), id('tap', '1.0.0')) +
          `<build><plugins><plugin>${id('lid')}<configuration>${needs(id('lid', '1.0.0'))}</configuration></plugin></plugins></build>`,
      ),
    });
  });

  test('Maven 4 finds subprojects that are not listed', () => {
    expectBump({
      'pom.xml': pom('<modelVersion>4.1.0</modelVersion><packaging>pom</packaging>', id('kettle')),
      'lid/pom.xml': module('lid'),
    });
  });

  test.each([undefined, { packageFiles: ['pom.xml'] }, { packageFiles: ['.mvn/maven.config'] }])(
    'maven.config and the property both follow, with %j',
    (config) => expectBump({ 'pom.xml': revision('@V@'), '.mvn/maven.config': '-Drevision=@V@\n' }, config),
  );

  test('maven.config may be the only place', () => {
    expectBump({
      '.mvn/maven.config': '-Drevision=@V@\n',
      'pom.xml': pom(
        id('kettle', '${revision}'),
        '<modules><module>lid</module><module>pot</module></modules>',
      ),
      'lid/pom.xml': module('lid', '', '${revision}'),
      'pot/pom.xml': module('pot', needs(id('lid')), '${revision}'),
    });
  });

  test('maven.config beats the property', () => {
    const files = { 'pom.xml': revision('0.0.1-SNAPSHOT'), '.mvn/maven.config': '-Drevision=1.0.0\n' };
    const repo = project({ files }).change('fix: seal lid');
    repo.ok();
    expect([repo.read('pom.xml'), repo.tagsHere]).toEqual([revision('1.0.1'), ['v1.0.1']]);
  });

  test.each([{ 'pom.xml': pom(id('kettle')) }, { 'gradle.properties': 'version=@V@\n' }])(
    'a snapshot has no counter, case %#',
    (files) => {
      const bumped = project({ files: at('1.0.0', files) });
      bumped.ok('bump', 'patch', '--prerelease', 'SNAPSHOT');
      expect(textsOf(bumped, files)).toEqual(at('1.0.1-SNAPSHOT', files));
      const repo = project({ files: at('1.0.0', files) }).change('fix: seal lid');
      repo.ok('-p', 'SNAPSHOT');
      expect(textsOf(repo, files)).toEqual(at('1.0.1-SNAPSHOT', files));
      repo.change('fix: seal pot').refuses('TAG_EXISTS', '-p', 'SNAPSHOT');
      repo.ok();
      expect(repo.tagsHere).toEqual(['v1.0.1']);
    },
  );

  test.each(['1', '2', '0'])(
    'a snapshot that is cut again has one section with all of it, for %s releases',
    (count) => {
      const repo = project().change('feat: add whistle');
      repo.cuts('1.1.0-SNAPSHOT', '-p', 'SNAPSHOT');
      repo
        .change('fix: seal lid')
        .cuts('1.1.0-SNAPSHOT', '-p', 'SNAPSHOT', '--tag-force', '--release-count', count);
      expect(repo.changelog.match(/^## \[1\.1\.0.*\.\.\.|add whistle|seal lid/gm)).toEqual([
        expect.stringContaining('/v1.0.0...'),
        'add whistle',
        'seal lid',
      ]);
    },
  );

  test('the step from a snapshot that was never tagged to a candidate gets no warning', () => {
    const files = { 'pom.xml': pom(id('kettle')) };
    const repo = project({ files: at('1.0.0', files) })
      .write(at('1.1.0-SNAPSHOT', files))
      .commit('feat: a');
    const { stdout, stderr } = repo.ok('next', '-p', 'rc');
    expect([stdout, stderr]).toEqual(['1.1.0-rc.0\n', '']);
  });

  test('a snapshot that has a counter already keeps it', () => {
    project({ version: '1.0.1-SNAPSHOT.0' }).change('fix: a').cuts('1.0.1-SNAPSHOT.1', '-p', 'SNAPSHOT');
  });
});

test(".NET's PackageVersion", () => {
  expectBump({
    'Kettle.csproj':
      '<Project><PropertyGroup><Version>@V@</Version><PackageVersion>@V@</PackageVersion></PropertyGroup></Project>\n',
  });
});

describe('Go', () => {
  const breaking = (path, tag, config) =>
    project({ files: { 'go.mod': `// ours\nmodule ${path} // too\n` }, tag, config }).change(
      'feat!: new pot',
    );

  test.each(
    [
      ['example.com/kettle', 'v1.4.0', 'example.com/kettle/v2'],
      ['"example.com/kettle/v2"', 'v2.4.0', 'example.com/kettle/v3'],
      ['gopkg.in/kettle.v1', 'v1.4.0', 'gopkg.in/kettle.v2'],
      ['example.com/kettle/lid', 'lid/v1.4.0', 'example.com/kettle/lid/v2', { tagPrefix: 'lid/v' }],
    ].map(([path, tag, wanted, config = {}]) => [path, tag, wanted, config]),
  )('%s after %s needs the path %s', (path, tag, wanted, config) => {
    const repo = breaking(path, tag, config);
    expect(repo.refuses('INVALID_VERSION')).toContain(`Change the path to ${wanted} `);
    repo
      .write({ 'go.mod': `module ${wanted}\n` })
      .commit('build: move the module')
      .ok();
  });

  test("the hint's other ways", () => {
    breaking('example.com/kettle', 'v1.4.0').ok('--release-as', 'minor');
    breaking('example.com/kettle', 'v1.4.0', { bumpFiles: ['!go.mod'] }).ok();
  });

  test.each([
    ['v0.4.0', {}, '1.0.0'],
    ['v3.4.0', {}, '3.5.0'],
    ['1.4.0', { tagPrefix: '' }, '2.0.0'],
    ['release/v1.4.0', { tagPrefix: 'release/v' }, '2.0.0'],
  ])('has no say after %s', (tag, config, version) => {
    breaking('example.com/kettle', tag, config).ok('--release-as', version);
  });
});

describe('Cargo', () => {
  const crate = (folder, name, version, more = '') => ({
    [`${folder}Cargo.toml`]: `[package]\nname = "${name}"\nversion = "${version}"\n${more}`,
    [`${folder}src/lib.rs`]: '',
  });
  const cargo = (repo, ...args) =>
    execFileSync('cargo', [...args, '--offline'], { cwd: repo.dir, stdio: 'pipe' });
  const old = (path) => `old = { package = "lid", path = "${path}", version = "0.9.0" }\n`;
  const workspace = {
    'Cargo.toml': '[workspace]\nmembers = ["lid", "pot"]\nexclude = ["old"]\n',
    ...crate('old/', 'lid', '0.9.0'),
    ...crate('lid/', 'lid', '@V@'),
    ...crate(
      'pot/',
      'pot',
      '1.0.0',
      `[dependencies]\nlid = { path = "../lid", version = "=@V@" }\n${old('../old')}`,
    ),
  };
  const apart = {
    'all/Cargo.toml': '[workspace]\nmembers = ["../lid", "pot"]\n',
    ...crate('lid/', 'lid', '@V@', 'workspace = "../all"\n'),
    ...crate('all/pot/', 'pot', '1.0.0', '[dependencies]\nlid = { path = "../../lid", version = "=@V@" }\n'),
  };

  testWith('cargo').each([
    [
      'an older namesake',
      { ...crate('', 'lid', '@V@', `[dependencies]\n${old('old')}`), ...crate('old/', 'lid', '0.9.0') },
      '.',
      '.',
      [],
    ],
    ["a member's namesake", workspace, '.', 'lid', []],
    [
      'a namesake in a workspace run',
      workspace,
      '.',
      '.',
      ['bump', 'patch', '--workspaces', '--package', 'lid'],
    ],
    ['a root that is no parent folder', apart, 'all', 'lid', []],
  ])('%s', (_, files, root, from, args) => {
    const repo = project({ files: at('1.0.0', files) });
    cargo(repo.at(root), 'generate-lockfile');
    repo
      .change('fix: seal lid', from)
      .at(from)
      .ok(...args);
    expect(textsOf(repo, files)).toEqual(at('1.0.1', files));
    cargo(repo.at(root), 'metadata', '--locked', '--format-version=1');
  });

  test('a calendar version with a leading zero is refused', () => {
    const config = { scheme: { type: 'calver', format: 'YYYY.0M.MICRO' } };
    const repo = project({ files: crate('', 'kettle', '2025.11.0'), tag: 'v2025.11.0', config }).change(
      'fix: a',
    );
    repo.env.SOURCE_DATE_EPOCH = '1770000000';
    expect(repo.refuses('INVALID_VERSION')).toContain("Cargo.toml can't hold the version 2026.02.0");
  });
});

test('a browser extension, through prereleases', () => {
  const repo = project({ files: { 'manifest.json': '{ "manifest_version": 3, "version": "1.0.0" }\n' } });
  for (const [name, ...args] of [['1.1.0-beta.0', '-p', 'beta'], ['1.1.0-beta.1', '-p', 'beta'], ['1.1.0']]) {
    repo.change('feat: add hinge').ok(...args);
    expect([repo.read('manifest.json'), repo.tagsHere]).toEqual([
      `{ "manifest_version": 3, "version": "1.1.0", "version_name": "${name}" }\n`,
      [`v${name}`],
    ]);
  }
});

test('a marked block', () => {
  expectBump(
    {
      'package.json': '{ "version": "@V@" }\n',
      'README.md':
        '<!-- x-release-please-start-version -->\nWith lid 2.0.0, get [v@V@](/v@V@)\n<!-- x-release-please-end -->\nSince 1.0.0\n',
    },
    { bumpFiles: [{ filename: 'README.md', type: 'marker' }] },
  );
});
