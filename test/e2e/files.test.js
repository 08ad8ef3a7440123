import { chmodSync, readlinkSync, statSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { skipWithout } from '../support/platform.js';
import { project } from '../support/repo.js';

const at = (version, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [name, text.replaceAll('@V@', version)]));

/** Releases a fix, and expects each @V@ to go from 1.0.0 to 1.0.1, and no other change. */
function expectBump(files, config, ...args) {
  const repo = project({ files: at('1.0.0', files), config }).change('fix: seal lid');
  const result = repo.ok(...args);
  expect(Object.fromEntries(Object.keys(files).map((name) => [name, repo.read(name)]))).toEqual(
    at('1.0.1', files),
  );
  expect([repo.tagsHere, repo.status]).toEqual([['v1.0.1'], '']);
  return result;
}

describe('with no config', () => {
  test("package.json and npm's lockfile", () => {
    expectBump({
      'package.json': '\ufeff{ "version": "@V@" }\r\n',
      'package-lock.json':
        '{"version":"@V@","packages":{"":{"version":"@V@"},"node_modules/a":{"version":"1.0.0"}}}',
      'manifest.json': '{"name":"no version here"}',
      'Cargo.toml': '[package]\nversion = "0.1.0"\n',
    });
  });

  test('a Cargo workspace with a shared version', () => {
    const crate = (name, version, more = '') =>
      `[[package]]\nname = "${name}"\nversion = "${version}"\n${more}\n`;
    expectBump({
      'Cargo.toml':
        '[workspace]\nmembers = ["crates/*"]\n[workspace.package]\nversion = "@V@"\n[workspace.dependencies]\nlid = { path = "crates/lid", version = "=@V@" }\n',
      'crates/lid/Cargo.toml': '[package]\nname = "lid"\nversion.workspace = true\n',
      'crates/own/Cargo.toml':
        '[package]\nname = "own"\nversion = "1.0.0"\n[dependencies.lid]\npath = "../lid"\nversion = "@V@"\n',
      'Cargo.lock':
        crate('lid', '0.2.0', 'source = "registry+x"') +
        crate('lid', '@V@') +
        crate('own', '1.0.0', 'dependencies = ["lid @V@"]'),
    });
  });

  test('Maven modules', () => {
    const parent = (id, version) =>
      `<parent><groupId>g</groupId><artifactId>${id}</artifactId><version>${version}</version></parent>`;
    expectBump({
      'pom.xml': `<project>${parent('outside', '1.0.0')}<artifactId>top</artifactId><version>@V@</version><modules><module>a</module><module>c</module></modules></project>`,
      'a/pom.xml': `<project>${parent('top', '@V@')}<artifactId>a</artifactId><modules><module>b</module></modules></project>`,
      'a/b/pom.xml': `<project>${parent('a', '@V@')}<artifactId>b</artifactId><version>@V@</version></project>`,
      'c/pom.xml': `<project>${parent('outside', '1.0.0')}<artifactId>c</artifactId><version>5.0.0</version></project>`,
    });
  });

  test('a Python project, through prereleases', () => {
    const files = {
      'pyproject.toml': '[project]\nname = "My_Kettle"\nversion = "@V@"\n',
      'uv.lock':
        'version = 1\n\n[[package]]\nname = "my-kettle"\nversion = "@V@"\nsource = { editable = "." }\n',
    };
    const repo = project({ files: at('1.0.0', files) }).change('feat: a');
    repo.ok('-p', 'rc');
    repo.change('fix: b').ok('-p', 'rc');
    expect([repo.read('pyproject.toml'), repo.read('uv.lock'), repo.tagsHere]).toEqual([
      ...Object.values(at('1.1.0rc1', files)),
      ['v1.1.0-rc.1'],
    ]);
  });

  test('a manifest with no version of its own is passed over for the tags', () => {
    expectBump({ 'pyproject.toml': '[project]\nname = "k"\ndynamic = ["version"]\n' });
  });

  test("pubspec's build number goes up once", () => {
    const repo = project({ files: { 'pubspec.yaml': 'version: 1.0.0+41\n' } });
    repo.ok();
    repo.ok('--packageFiles', 'pubspec.yaml', '--bumpFiles', './pubspec.yaml');
    expect([repo.read('pubspec.yaml'), repo.tagsHere]).toEqual(['version: 1.0.2+43\n', ['v1.0.2']]);
  });
});

describe('files that are named', () => {
  test('by glob; the file that gave the version is bumped too', () => {
    const text = '{"version":"@V@"}';
    expectBump(
      { 'package.json': text, 'a.jquery.json': text, 'b.jquery.json': text },
      undefined,
      '--bumpFiles',
      '*.jquery.json',
    );
    expectBump({ 'app.json': text }, { packageFiles: [{ filename: 'app.json', type: 'json' }] });
  });

  test("a member crate's dependents follow, and crates that inherit may be matched too", () => {
    const files = {
      'Cargo.toml': '[workspace]\nmembers = ["a", "b"]\n',
      'a/Cargo.toml': '[package]\nname = "a"\nversion = "@V@"\n',
      'b/Cargo.toml': '[package]\nname = "b"\n[dependencies]\na = { path = "../a", version = "@V@" }\n',
      'c/Cargo.toml': '[package]\nversion = "1.0.0"\n',
    };
    expectBump(files, { packageFiles: ['**/Cargo.toml', '!c/*'] });
  });

  test('a marker goes by the known version', () => {
    expectBump(
      { VERSION: '@V@', 'a.yml': 'tag: "@V@-slim" # tagwright-version' },
      { packageFiles: ['VERSION'], bumpFiles: [{ filename: 'a.yml', type: 'marker' }] },
    );
  });

  test('one file may be named in two ways', () => {
    const bumpFiles = ['Chart.yaml', { filename: 'Chart.yaml', key: 'appVersion' }];
    expectBump({ 'Chart.yaml': 'version: @V@\nappVersion: "@V@"\n' }, { bumpFiles });
  });

  test('must exist, have a known format and hold a version', () => {
    const repo = project().write({ 'a.yaml': 'name: x\n', 'a.ini': '' }).commit('fix: a');
    expect(repo.refuses('FILE_MISSING', '--bumpFiles', 'Cargo.tmol')).toContain('Cargo.tmol');
    expect(repo.refuses('FILE_MISSING', '--bumpFiles', '*.toml')).toContain('*.toml');
    expect(repo.refuses('INVALID_CONFIG', '--bumpFiles', 'a.ini')).toContain('a.ini');
    expect(repo.refuses('VERSION_NOT_FOUND', '--bumpFiles', 'package.json', 'a.yaml')).toContain('a.yaml');
  });

  test.each([
    ['up.cjs', 'exports.readVersion = (t) => t.slice(2); exports.writeVersion = (t, v) => "v=" + v'],
    ['up.mjs', 'export const readVersion = async (t) => t.slice(2), writeVersion = async (t, v) => "v=" + v'],
  ])('with the updater %s', (updater, code) => {
    expectBump({ [updater]: code, ver: 'v=@V@' }, { packageFiles: [{ filename: 'ver', updater }] });
  });

  test('a package file whose updater leaves the old version is an error', () => {
    const config =
      '{ packageFiles: [{ filename: "ver", updater: { readVersion: (t) => t, writeVersion: (t) => t } }] }';
    project({ files: { ver: '1.0.0' }, config }).refuses('VERSION_MISMATCH');
  });
});

test('files that disagree are set to one version, with a warning', () => {
  const repo = project().write({ 'bower.json': '{"version":"0.4.0"}' }).commit('fix: a');
  expect(repo.cuts('1.0.1').stderr).toContain('bower.json has 0.4.0');
  expect(repo.json('bower.json').version).toBe('1.0.1');
});

test('an ignored file is skipped if it is a default, bumped if it is named, and committed only if it is tracked', () => {
  const repo = project().write({ 'dist/tracked.json': '{"version":"1.0.0"}' }).commit('chore: dist');
  repo
    .write({
      '.gitignore': '*.json\ndist\nout\n',
      'bower.json': '{',
      'dist/a.json': '{"version":"1.0.0"}',
      'out/b.json': '{"version":"1.0.0"}',
    })
    .commit('fix: a');
  repo.cuts('1.0.1');
  repo.cuts('1.0.2', '--bumpFiles', 'dist/*.json', 'out/b.json');
  expect([repo.json('dist/a.json').version, repo.json('out/b.json').version]).toEqual(['1.0.2', '1.0.2']);
  expect([repo.git('ls-files', 'dist', 'out'), repo.status]).toEqual(['dist/tracked.json', '']);
});

test('a symbolic link and the mode stay', () => {
  skipWithout('symbolic links and file modes');
  const repo = project({ files: { 'real/package.json': '{"version":"1.0.0"}' } });
  chmodSync(repo.path('real/package.json'), 0o755);
  symlinkSync('real/package.json', repo.path('package.json'));
  repo.commit('fix: a').cuts('1.0.1');
  expect([
    readlinkSync(repo.path('package.json')),
    statSync(repo.path('package.json')).mode & 0o777,
    repo.status,
  ]).toEqual(['real/package.json', 0o755, '']);
});

test('the library reads and writes texts', () => {
  const code = `import { readVersion, writeVersion } from "tagwright";
    const updater = { readVersion: (text) => text, writeVersion: (_, version) => version };
    console.log(readVersion(writeVersion("version: 1.0.0", "2.0.0", "Chart.yaml"), { type: "yaml" }), await writeVersion("1", "2", { updater }))`;
  expect(project().program(code)).toBe('2.0.0 2');
});
