import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compareGemVersions } from '../../src/ecosystems/ruby/spelling.js';
import { decode } from '../../src/core/text/encoding.js';
import { readVersion, writeVersion } from '../../src/core/updaters/text.js';
import { STABLE_MANIFESTS } from '../support/manifests.js';
import { project } from '../support/repo.js';

const at = (version, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [name, text.replaceAll('@V@', version)]));
const withFix = (files) => project({ files: at('1.0.0', files) }).change('fix: seal lid');

function expectFiles(repo, files, written, tag) {
  expect(Object.fromEntries(Object.keys(files).map((name) => [name, repo.read(name)]))).toEqual(
    at(written, files),
  );
  expect([repo.tagsHere, repo.status]).toEqual([[tag], '']);
}

/** Releases a fix, and expects each @V@ to go from 1.0.0 to 1.0.1, and no other change. */
function expectBump(files) {
  const repo = withFix(files);
  repo.ok();
  expectFiles(repo, files, '1.0.1', 'v1.0.1');
}

describe('Python', () => {
  const dynamic = (more) => `[project]\nname = "my-kettle"\ndynamic = ["version"]\n${more}\n`;
  const DUNDER = '__version__ = "@V@"\n';

  test.each(
    Object.entries({
      'Hatch, with a uv.lock': {
        'pyproject.toml': dynamic('[tool.hatch.version]\npath = "src/kettle/__about__.py"'),
        'src/kettle/__about__.py': DUNDER,
        'uv.lock':
          '[[package]]\nname = "lid"\nversion = "1.0.0"\n[[package]]\nname = "my-kettle"\nversion = "@V@"\nsource = { editable = "." }\n',
      },
      'hatch.toml with a pattern': {
        'pyproject.toml': dynamic(''),
        'hatch.toml': `[version]\npath = "k.py"\npattern = 'BUILD\\s*= "(?P<version>.+)"'\n`,
        'k.py': 'VERSION = "1.0.0"\nBUILD = "@V@"\n',
      },
      Flit: {
        'pyproject.toml': dynamic('[build-system]\nbuild-backend = "flit_core.buildapi"'),
        'my_kettle.py': DUNDER,
      },
      PDM: {
        'pyproject.toml': dynamic('[tool.pdm]\nversion = { source = "file", path = "k/v.py" }'),
        'k/v.py': DUNDER,
      },
      "setuptools' attr": {
        'pyproject.toml': dynamic(
          '[tool.setuptools.dynamic]\nversion = { attr = "kettle.version.__version__" }',
        ),
        'src/kettle/version.py': DUNDER,
      },
      'an attr that is imported, in a package-dir': {
        'setup.cfg': '[metadata]\nversion = attr: kettle.__version__\n[options]\npackage_dir =\n  =lib\n',
        'lib/kettle/__init__.py':
          'from .pot import a, b\nfrom .meta import (\n  NAME,\n  RELEASE as __version__,\n)\n',
        'lib/kettle/meta.py': 'RELEASE = "@V@"\n',
      },
      "setuptools' file": {
        'pyproject.toml': dynamic('[tool.setuptools.dynamic]\nversion = { file = ["k/RELEASE"] }'),
        'k/RELEASE': '@V@\n',
      },
      "the package's own copies, where they are equal": {
        'pyproject.toml': '[tool.poetry]\nname = "Kettle"\nversion = "@V@"\n',
        'kettle/__init__.py': DUNDER,
        'kettle/_version.py': '__version__ = "0.3.0"\n',
        'kettle/version.py': 'try:\n  __version__ = find()\nexcept E:\n  __version__ = "1.0.0"\n',
        'lid/__init__.py': '__version__ = "1.0.0"\n',
      },
      'a version from tags': {
        'pyproject.toml': dynamic(
          '[build-system]\nrequires = ["versioneer"]\n[tool.setuptools.dynamic]\nversion.attr = "k.__version__"',
        ),
        'k/__init__.py': '__version__ = get_versions()["version"]\n',
      },
    }),
  )('%s', (_, files) => expectBump(files));
});

describe('Ruby', () => {
  const gemspec = (version) => `Gem::Specification.new { |s| s.name = "kettle"; s.version = ${version} }\n`;
  const LOCK =
    'PATH\n  remote: .\n  specs:\n    kettle (@V@)\n    kettle (@V@-java)\n      pot (= 1.0.0)\n\nPATH\n  remote: lid\n  specs:\n    lid (1.0.0)\n      kettle (= @V@)\n\nGEM\n  specs:\n    pot (1.0.0)\n\nCHECKSUMS\n  kettle (@V@)\n  pot (1.0.0) sha256=00\n';

  test("a constant and the lockfile, through RubyGems' prereleases", () => {
    const files = {
      'kettle.gemspec': `require_relative "lib/kettle/version"\n${gemspec('Kettle::VERSION')}`,
      'lib/kettle/version.rb': 'module Kettle\n  VERSION = "@V@"\nend\n',
      'Gemfile.lock': LOCK,
    };
    const repo = withFix(files);
    repo.ok('-p', 'rc');
    expectFiles(repo, files, '1.0.1.rc.0', 'v1.0.1-rc.0');
    repo.change('fix: descale').ok();
    expectFiles(repo, files, '1.0.1', 'v1.0.1');
  });

  test.each(
    Object.entries({
      'a literal': { 'kettle.gemspec': gemspec('"@V@"') },
      'a VERSION file': {
        'kettle.gemspec': gemspec('File.read(File.expand_path("../VERSION", __FILE__)).strip'),
        VERSION: '@V@\n',
      },
      'a constant among namesakes': {
        'kettle.gemspec': gemspec('Kettle::VERSION.dup'),
        'lib/kettle/api/version.rb': 'module Kettle::Api\n  VERSION = "1.0.0"\nend\n',
        'lib/kettle/version.rb': 'Kettle::VERSION = "@V@"\n',
      },
    }),
  )('%s', (_, files) => expectBump({ ...files, 'Gemfile.lock': LOCK }));

  test("prereleases are in RubyGems' order", () => {
    expect(compareGemVersions('1.0.0-rc10', '1.0.0-rc9')).toBeGreaterThan(0);
    expect(compareGemVersions('1.0.0-rc.a', '1.0.0-rc.1')).toBeLessThan(0);
  });
});

test.each(
  Object.entries({
    'a module attribute in mix.exs': {
      'mix.exs':
        'defmodule K do\n  @version "@V@"\n  def project, do: [app: :kettle, version: @version]\nend\n',
    },
    'a file that mix.exs reads': {
      'mix.exs':
        'defmodule K do\n  @version "priv/RELEASE"\n    |> File.read!()\n    |> String.trim()\n  def project, do: [version: @version]\nend\n',
      'priv/RELEASE': '@V@\n',
    },
    'gleam.toml': { 'gleam.toml': 'name = "kettle"\nversion = "@V@"\n' },
    'CMake, Meson and vcpkg together': {
      'CMakeLists.txt': 'cmake_minimum_required(VERSION 3.24)\nproject(kettle LANGUAGES C VERSION @V@)\n',
      'meson.build': "project('kettle', version: files('ops/release'))\n",
      'ops/release': '@V@\n',
      'vcpkg.json': '{ "version-string": "@V@" }\n',
    },
    'a project() without a version': {
      'CMakeLists.txt': 'project(kettle C)\n',
      'meson.build': "project('kettle')\n",
    },
  }),
)('%s', (_, files) => expectBump(files));

test("vcpkg's port-version starts anew", () => {
  expect(writeVersion('{"version":"1.0.0","port-version":3}', '1.0.1', 'vcpkg.json')).toBe(
    '{"version":"1.0.1","port-version":0}',
  );
});

test.each(STABLE_MANIFESTS)('%j changes in the version alone, however it is saved', (entry, text) => {
  const saves = [
    (plain) => Buffer.from(plain),
    (plain) => Buffer.from(`\ufeff${plain.replaceAll('\n', '\r\n')}`),
    (plain) => Buffer.from(`\ufeff${plain}`, 'utf16le'),
    (plain) => Buffer.from(plain.replace('ours', 'café'), 'latin1'),
  ];
  const numbers = fc.array(fc.nat(3000), { minLength: 1, maxLength: 4 }).map((parts) => parts.join('.'));
  const property = fc.property(numbers, fc.constantFrom(...saves), (next, save) => {
    const { text: decoded, encode } = decode(save(text.replaceAll('@V@', '1.0.0')));
    const written = writeVersion(decoded, next, entry);
    expect([readVersion(written, entry), encode(written)]).toEqual([
      next,
      save(text.replaceAll('@V@', next)),
    ]);
  });
  fc.assert(property, { numRuns: 40 });
});

describe('never a guess', () => {
  test('a prerelease in CMake, and a computed version, stop the release where the file is named', () => {
    withFix({ 'CMakeLists.txt': 'project(k VERSION @V@)\n' }).refuses(
      'INVALID_VERSION',
      ...['-p', 'rc', '--package-files', 'CMakeLists.txt'],
    );
    withFix({ 'k.gemspec': 'Gem::Specification.new { |s| s.version = K::VERSION }\n' }).refuses(
      'VERSION_NOT_FOUND',
      ...['--package-files', 'k.gemspec'],
    );
  });

  test.each([
    ['VERSION_NOT_FOUND', 'v.rb', 'VERSION = "1.0.#{PATCH}"'],
    ['VERSION_NOT_FOUND', 'v.rb', 'VERSION = "1.0.0"\n  .succ'],
    ['VERSION_NOT_FOUND', 'mix.exs', 'def project, do: [version: "1.0.0"\n <> suffix()]'],
    ['VERSION_NOT_FOUND', 'CMakeLists.txt', 'set(V 1.0.0)\nstring(APPEND V .1)\nproject(k VERSION ${V})'],
    ['VERSION_NOT_FOUND', 'CMakeLists.txt', 'project(k VERSION ${A}.${B})'],
    ['VERSION_NOT_FOUND', 'meson.build', "project('k', version: '1.0.0' + x)"],
    ['FILE_UNREADABLE', 'v.rb', 'VERSION = "1.0.0"\nVERSION = "2.0.0"'],
    ['FILE_UNREADABLE', 'v.rb', 'A = <<~B\nVERSION = "1.0.0"'],
    ['FILE_UNREADABLE', 'mix.exs', '@v "1.0.0"\n@v "2.0.0"\ndef project, do: [version: @v]'],
    ['FILE_UNREADABLE', 'CMakeLists.txt', 'project(a VERSION 1.0.0)\nproject(b VERSION 2.0.0)'],
    ['FILE_UNREADABLE', 'meson.build', "project('k', version: '1.0.0'"],
    ['FILE_UNREADABLE', 'vcpkg.json', '{"version":"1.0.0","version-string":"1.0.0"}'],
    ['LIMIT_EXCEEDED', 'v.rb', '"#{'.repeat(300)],
    ['INVALID_VERSION', 'v.rb', 'VERSION = "1.0.0"', '1.0.1-0'],
    ['INVALID_VERSION', 'v.rb', 'VERSION = "1.0.0"', '1.0.1+5'],
    ['INVALID_VERSION', 'gleam.toml', 'version = "1.0.0"', '1.0.1-rc.01'],
  ])('%s for %s, case %#', (code, name, text, version = '1.0.1') => {
    expect(() => writeVersion(text, version, name)).toThrow(expect.objectContaining({ code }));
  });
});
