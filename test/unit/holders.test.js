import { describe, expect, test } from 'vitest';
import { readVersion, writeVersion } from '../../src/core/updaters/text.js';
import { FormatUpdater } from '../../src/core/updaters/updater.js';
import { expectOnlyVersionChanges, expectRoundTrip } from '../support/round-trips.js';

const MARKED = { filename: 'README.md', type: 'marker' };
const csproj = (properties, more = '') =>
  `<Project><PropertyGroup>${properties}</PropertyGroup>${more}</Project>\n`;
const block = (text) => `<!-- tagwright-start-version -->\n${text}\n<!-- tagwright-end -->\n`;
const failure = (code, text) => expect.objectContaining({ code, message: expect.stringContaining(text) });

const HOLDERS = [
  ['maven.config', '# ours: -Drevision=0.1.0\n-Dlid.revision=1.0.0\n-Drevision=@V@\n'],
  ['maven.config', '-B --define revision="@V@" -Dchangelist=\n'],
  [{ filename: 'maven.config', key: 'lid' }, '-Drevision=1.0.0 -D lid=@V@\n'],
  ['a.csproj', csproj('<!-- ours --><Version>@V@</Version><PackageVersion>@V@</PackageVersion>')],
  ['a.csproj', csproj('<Version>@V@</Version><PackageVersion Condition="a">0.0.0</PackageVersion>')],
  ['a.csproj', csproj('<Version>@V@</Version><PackageVersion>$(Version)</PackageVersion>')],
  [
    'a.props',
    csproj(
      '<PackageVersion>@V@</PackageVersion>',
      '<ItemGroup><PackageVersion Include="lid" Version="1.0.0" /></ItemGroup>',
    ),
  ],
  [
    'manifest.json',
    '{\n  "manifest_version": 3,\n  "name": "ours",\n  "version": "@V@",\n  "version_name": "@V@"\n}\n',
  ],
  ['manifest.json', '{ "manifest_version": "0.2", "version": "@V@" }\n'],
  [MARKED, `ours 1.0.0\n${block('[v@V@](/tag/v@V@/k-@V@.zip)\nJava 17.0\nk = "@V@"')}1.0.0\n`],
  [MARKED, '1.0.0 <!-- x-release-please-start-version -->@V@<!-- x-release-please-end-version --> 1.0.0\n'],
  [MARKED, block('1.0.0 # x-release-please-major\n@V@\n1.0.0 # x-release-please-patch')],
  [MARKED, '# x-release-please-start-minor\n1.0.0\n# x-release-please-end\n@V@ # tagwright-version\n'],
];

test.each(HOLDERS)('%j reads back what is written, case %#', (entry, text) =>
  expectRoundTrip(entry, text.replaceAll('@V@', '1.0.0')),
);

test.each(HOLDERS)('%j changes in the version alone, case %#', expectOnlyVersionChanges);

describe('a marked block', () => {
  test("changes the project's version only, where it has that", () => {
    const text = block('lid 3.1.0, "3.1.0"\nlid 3.1.0\nk @V@ 11.0.0 1.0.0-rc.1 1.0.0.1');
    const updater = new FormatUpdater(MARKED, '1.0.0');
    expect(updater.write(text.replace('@V@', '1.0.0'), '1.1.0')).toBe(text.replace('@V@', '1.1.0'));
  });

  test('that has fallen behind catches up', () => {
    const updater = new FormatUpdater(MARKED, '1.0.0');
    expect(updater.write(block('lid 3.1.0\nk 0.9.0\n/v0.9.0'), '1.1.0')).toBe(
      block('lid 3.1.0\nk 1.1.0\n/v1.1.0'),
    );
  });

  test.each([
    [
      '\n# tagwright-start-version\n1.0.0 tagwright-endpoint\n',
      'README.md:2:3: "tagwright-start-version" is never closed',
    ],
    [`x-release-please-start-version\n${block('1.0.0')}`, 'README.md:1:1'],
  ])('must be closed: %j', (text, message) => {
    expect(() => readVersion(text, MARKED)).toThrow(failure('FILE_UNREADABLE', message));
  });
});

describe("a browser extension's manifest", () => {
  test.each([
    [
      '{"manifest_version":3,"version":"1.0.0"}',
      '{"manifest_version":3,"version":"1.1.0","version_name":"1.1.0-rc.0"}',
    ],
    [
      '{\r\n\t"manifest_version" : 3,\r\n\r\n\t"version" : "1.0.0"\r\n}',
      '{\r\n\t"manifest_version" : 3,\r\n\r\n\t"version" : "1.1.0",\r\n\t"version_name" : "1.1.0-rc.0"\r\n}',
    ],
  ])('gets version_name in its own layout: %j', (text, expected) => {
    expect(writeVersion(text, '1.1.0-rc.0', 'manifest.json')).toBe(expected);
  });

  test.each([
    [undefined, '1.1.0', '1.1.0', undefined],
    [undefined, '2026.02.0', '2026.2.0', '2026.02.0'],
    ['1.0.0-rc.1', '1.0.0', '1.0.0', '1.0.0'],
    ['1.0.0 (Spring)', '1.1.0', '1.1.0', '1.1.0 (Spring)'],
    ['Spring', '1.1.0', '1.1.0', 'Spring'],
    ['Spring', '1.1.0-rc.0', '1.1.0', '1.1.0-rc.0'],
  ])('with the name %s takes %s', (name, next, version, newName) => {
    const manifest = (version, version_name) =>
      JSON.stringify({ manifest_version: 3, version, version_name });
    expect(writeVersion(manifest('1.0.0', name), next, 'manifest.json')).toBe(manifest(version, newName));
  });
});

describe.each([
  ['Cargo.toml', '[package]\nversion = "1.0.0"', ['2026.2.0'], ['2026.02.0', '1.1', '1.0.0-rc.01']],
  ['pubspec.yaml', 'version: 1.0.0+4', ['2026.02.0'], ['1.1', '1.0.0.1']],
  ['Chart.yaml', 'version: 1.0.0', ['2026.02.0', '1.1'], ['1.0.0.1', '1.0.0-01']],
  [{ filename: 'Chart.yaml', key: 'appVersion' }, 'appVersion: 1.0.0', ['1.0.0.1'], []],
  [
    'manifest.json',
    '{"manifest_version":3,"version":"1.0.0"}',
    ['1.1', '1.0.0.1'],
    ['1.65536.0', '1.0.0.0.1'],
  ],
  ['package.json', '{"version":"1.0.0"}', ['2026.02.0', '1.1', '1.0.0.1'], []],
])('%j', (entry, text, held, refused) => {
  test('holds what its own tool takes, and nothing else', () => {
    for (const version of held) expect(readVersion(writeVersion(text, version, entry), entry)).toBe(version);
    for (const version of refused)
      expect(() => writeVersion(text, version, entry)).toThrow(failure('INVALID_VERSION', version));
  });
});

test('a PackageVersion that differs from Version is ambiguous, until a key chooses', () => {
  const text = csproj('<Version>1.0.0</Version><PackageVersion>3.0.0</PackageVersion>');
  expect(() => readVersion(text, 'a.csproj')).toThrow(failure('FILE_UNREADABLE', '<PackageVersion>'));
  expect(readVersion(text, { filename: 'a.csproj', key: 'Project.PropertyGroup.PackageVersion' })).toBe(
    '3.0.0',
  );
});
