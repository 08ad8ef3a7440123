import { describe, expect, test } from 'vitest';
import { decode } from '../../src/core/text/encoding.js';
import { readVersion, writeVersion } from '../../src/core/updaters/text.js';
import { MANIFESTS } from '../support/manifests.js';
import { expectOnlyVersionChanges, expectRoundTrip } from '../support/round-trips.js';

const ROUND_TRIPS = [
  ...MANIFESTS.map(([entry, text]) => [entry, text.replaceAll('@V@', '1.0.0')]),
  ['version.json', '{ "major": 1, "minor": 0, "patch": "0", "prerelease": "" }'],
  [
    'a.csproj',
    '<Project><PropertyGroup><VersionPrefix>1.0.0</VersionPrefix><VersionSuffix></VersionSuffix></PropertyGroup></Project>',
  ],
];

test.each(ROUND_TRIPS)(
  '%j reads back what is written, and the old version restores the text',
  expectRoundTrip,
);

test.each(MANIFESTS)('%j changes in the version alone, however it is saved', expectOnlyVersionChanges);

test.each([
  ['pubspec.yaml', 'version: 1.0.0+41\n', '1.0.1', 'version: 1.0.1+42\n'],
  ['pubspec.yaml', 'version: 1.0.0+41\n', '1.0.1+7', 'version: 1.0.1+7\n'],
  [
    'build.gradle',
    'android { defaultConfig { versionCode 41\nversionName "1.0.0" } }',
    '1.0.1',
    'android { defaultConfig { versionCode 42\nversionName "1.0.1" } }',
  ],
  [
    'a.csproj',
    '<Project><PropertyGroup><VersionPrefix>1.0.0</VersionPrefix><VersionSuffix /></PropertyGroup></Project>',
    '1.1.0-rc.0',
    '<Project><PropertyGroup><VersionPrefix>1.1.0</VersionPrefix><VersionSuffix>rc.0</VersionSuffix></PropertyGroup></Project>',
  ],
  ['a.py', '__version__ = "1.0.0b2"', '1.1.0-alpha.3', '__version__ = "1.1.0a3"'],
  ['a.py', '__version__ = "1.0.0"', '1.1.0-dev.0+ci.5', '__version__ = "1.1.0.dev0+ci.5"'],
  [
    'build.gradle',
    'version = "1.0.0" + (ci ? "" : "-SNAPSHOT")',
    '1.0.1',
    'version = "1.0.1" + (ci ? "" : "-SNAPSHOT")',
  ],
  [
    'a.toml',
    `a = "${'a'.repeat(200_000)}"\nversion = "1.0.0"`,
    'v1.0.1',
    `a = "${'a'.repeat(200_000)}"\nversion = "1.0.1"`,
  ],
  ['a.yaml', 'version: 2025.10', '2026.10', 'version: 2026.10'],
  [
    'a.json',
    '\ufeff{"version":{"major":1,"minor":0,"patch":4}}',
    '1.1.0',
    '\ufeff{"version":{"major":1,"minor":1,"patch":0}}',
  ],
])('%s, case %#', (name, text, next, expected) => {
  expect(writeVersion(text, next, name)).toBe(expected);
});

test.each([
  ['FROM kettle:1.0.0-alpine3.19', 'FROM kettle:2.0.0-alpine3.19'],
  ['kettle-1.0.0-1.x86_64.rpm', 'kettle-2.0.0-1.x86_64.rpm'],
  ['/v1.0.0+b.5/kettle-1.0.0+b.5.tar.gz', '/v2.0.0/kettle-2.0.0.tar.gz'],
  ['"1.0.0-M1.hotfix"', '"2.0.0"'],
  ['is 1.1.0rc0.', 'is 2.0.0.'],
])('a marker finds where the version ends in %s', (line, expected) => {
  expect(writeVersion(`${line} # tagwright-version`, '2.0.0', { type: 'marker' })).toBe(
    `${expected} # tagwright-version`,
  );
});

test('a Shift-JIS character that ends in a backslash is no escape', () => {
  const bytes = (version) => Buffer.from(`{"d":"\x8b\x40\x94\x5c","version":"${version}"}`, 'latin1');
  const { text, encode } = decode(bytes('1.0.0'));
  expect(encode(writeVersion(text, '1.0.1', 'a.json'))).toEqual(bytes('1.0.1'));
});

describe('errors name the file and the cause', () => {
  const failure = (code, text) => expect.objectContaining({ code, message: expect.stringContaining(text) });

  test.each([
    ['package.json', '{"version":"1.0.0",}', "package.json:1:20: it isn't valid JSON"],
    ['a.json', '{"version":"1.0.0",\n"version":"2.0.0"}', 'a.json:2:11: "version" appears more than once'],
    ['a.yaml', 'version: 1.0.0\n---\nversion: 1.0.0', 'more than once'],
    ['a.yaml', 'version: [', "isn't valid YAML"],
    ['a.toml', 'version = "1.0.0"\nversion = "2"', 'a.toml:2:1'],
    ['pom.xml', '<project>\n<version>1</project>', "pom.xml:2:11: it isn't valid XML"],
    ['build.gradle', 'version = "1.0.0"\nversion = "2.0.0"', 'different values'],
    ['build.gradle', 'version = "1.0.0"\nplugins {', 'never closed'],
    ['pom.xml', '<project><version>${major}.${minor}</version></project>', 'several parts'],
    [{ filename: 'a', pattern: 'k@(\\S+)' }, 'k@1.0.0 and `k@1.0.0`.', 'a:1:16'],
    ['VERSION', '1.0.0\nnotes', 'more than a version'],
    [{ filename: 'a', pattern: '\\d' }, '1', '(group)'],
  ])('%j with %j', (entry, text, message) => {
    expect(() => writeVersion(text, '1.0.1-0', entry)).toThrow(failure('FILE_UNREADABLE', message));
  });

  test.each([
    ['pom.xml', '<project><parent><version>1.0.0</version></parent></project>'],
    ['pyproject.toml', '[project]\ndynamic = ["version"]'],
    ['setup.cfg', '[metadata]\nversion = attr: k.__version__'],
    ['setup.py', 'setup(version=read("1.0.0"))'],
    ['build.gradle', 'version = "1.0.${build}"'],
    ['a.csproj', '<Project><PropertyGroup><Version>$(Other)</Version></PropertyGroup></Project>'],
    ['a.yaml', 'version:\n'],
    ['a.json', '{"version":""}'],
  ])('%s with %j has no version', (name, text) => {
    expect(() => readVersion(text, name)).toThrow(failure('VERSION_NOT_FOUND', name));
  });

  test.each([
    ['a.toml', `a = ${'['.repeat(100_000)}`],
    ['a.xml', '<a>'.repeat(100_000)],
    ['a.xml', '<a>'.repeat(257) + '</a>'.repeat(257)],
    ['a.yaml', '- '.repeat(1000)],
  ])('%s that is nested too deeply', (name, text) => {
    expect(() => readVersion(text, name)).toThrow(failure('LIMIT_EXCEEDED', '256 levels'));
  });

  test.each([
    ['a.json', '{"major":1,"minor":0,"patch":0}'],
    ['a.py', '__version__ = "1.0.0"'],
  ])("%s can't hold every version", (name, text) => {
    expect(() => writeVersion(text, '1.0.1-0', name)).toThrow(
      failure('INVALID_VERSION', `${name} can't hold`),
    );
  });

  test('a pattern that would miss part of the new version', () => {
    expect(() => writeVersion('v 1.0.0', '1.1.0-rc.0', { filename: 'a', pattern: /v ([\d.]+)/ })).toThrow(
      failure('VERSION_MISMATCH', 'would say 1.1.0'),
    );
  });
});
