import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { cargoRegistry } from '../../src/ecosystems/cargo/publish.js';
import { distTagFor } from '../../src/ecosystems/npm/dist-tag.js';
import { missingEntryFiles } from '../../src/ecosystems/npm/entry-files.js';
import { nodePackage } from '../../src/ecosystems/npm/package.js';
import { npmRegistry } from '../../src/ecosystems/npm/publish.js';
import { registryFlags } from '../../src/ecosystems/npm/registry-address.js';
import { readPacked } from '../../src/publish/tarball.js';
import { madeUpPath } from '../support/platform.js';
import { folder } from '../support/repo.js';
import { testWith } from '../support/tools.js';

const [A, B] = ['https://a.example/', 'https://b.example/'];
const said = (output) => ({ ok: true, stdout: output, output });
const failed = (output) => ({ ok: false, stdout: '', output });
const MISSING = failed('npm error code E404');

/** Tools that run nothing. `files` are relative to /repo, and `answer` gets each command line. */
function fakeTools({ files = {}, env = {}, answer }) {
  const texts = new Map(Object.entries(files).map(([name, text]) => [madeUpPath('/repo', name), text]));
  const at = (path) => ({
    has: (name) => texts.has(madeUpPath(path, name)),
    read: (name, look) => (at(path).has(name) ? look(texts.get(madeUpPath(path, name))) : undefined),
    from: (other) => at(madeUpPath(path, other)),
    glob: () => [],
  });
  const calls = [];
  const run = async (program, args, call) => {
    calls.push({ line: [program, ...args].join(' '), ...call });
    return answer(calls.at(-1).line);
  };
  return { env, home: '/home', folder: at, foldersAbove: (path) => [at(path)], run, calls };
}

test.each([
  ['1.2.3', true, 'latest'],
  ['1.2.3+a-b', true, 'latest'],
  ['1.2.3', false, 'release-1.x'],
  ['0.2.3', false, 'release-0.x'],
  ['2.0.0-beta.1', true, 'beta'],
  ['2.0.0-rc+5', false, 'rc'],
  ['2.0.0-0', true, 'next'],
  ['2.0.0-v2.0', true, 'next'],
  ['2.0.0-x.0', true, 'next'],
  ['2.0.0-latest.0', true, 'next'],
])('the dist-tag of %s (highest: %s) is %s', (version, isHighest, tag) => {
  expect(distTagFor(version, isHighest)).toBe(tag);
});

describe('the registry of a package', () => {
  const flagsOf = (manager, files, { env, publishConfig } = {}) => {
    const pkg = nodePackage({ publishConfig }, { folder: '/repo' }, fakeTools({ files, env }));
    return registryFlags({ ...pkg, manager }, '@acme/lid');
  };

  test.each([
    ['npm', { '.yarnrc.yml': `npmRegistryServer: ${A}` }, undefined],
    ['pnpm', {}, undefined],
    ['pnpm', { 'pnpm-workspace.yaml': `registries:\n  default: ${B}\n  "@acme": ${A}` }, A],
    [
      'yarn',
      { '.yarnrc.yml': `npmRegistryServer: ${B}`, '/home/.yarnrc.yml': `npmPublishRegistry: ${A}` },
      A,
    ],
    [
      'yarn',
      { '.yarnrc.yml': `npmPublishRegistry: ${B}\nnpmScopes:\n  acme:\n    npmRegistryServer: ${A}` },
      A,
    ],
    ['yarn', { '.yarnrc.yml': `npmRegistryServer: "\${UNSET:-${A}}"` }, A],
    ['yarn', { '.yarnrc.yml': 'npmRegistryServer: https://registry.yarnpkg.com' }, undefined],
    ['yarn-1', { '.yarnrc': `# registry "${B}"\nregistry "${A}"\n` }, A],
    ['yarn-1', { '.yarnrc': `registry "${B}"`, '/home/.yarnrc': `"@acme:registry" "${A}"` }, A],
    ['yarn-1', { '.yarnrc': `registry "${A}"`, '.npmrc': `registry = ${B}` }, undefined],
    ['bun', { 'bunfig.toml': `[install]\nregistry = "${B}"\n[install.scopes]\nacme = { url = "${A}" }` }, A],
    ['bun', { 'bunfig.toml': '[install]\nregistry = "https://me:p@ss@a.example/"' }, A],
    ['bun', { '/home/.bunfig.toml': `[install]\nregistry = "${A}"` }, A],
    ['bun', { '/home/.bunfig.toml': `[install]\nregistry = "${A}"`, '.npmrc': `registry=${B}` }, undefined],
  ])('%s with %j: %s', (manager, files, address) => {
    expect(flagsOf(manager, files)[0]).toBe(address && `--registry=${address}`);
  });

  test("the manifest's beats all others", () => {
    const more = { publishConfig: { registry: A }, env: { YARN_NPM_PUBLISH_REGISTRY: B } };
    expect(flagsOf('yarn', {}, more)).toEqual([`--registry=${A}`, `--@acme:registry=${A}`]);
  });

  test.each([
    ['pnpm', { 'pnpm-workspace.yaml': `registry: ${A}` }],
    ['bun', { 'bunfig.toml': `[install]\nregistry = "${A}"` }],
    ['yarn-1', { '.yarnrc': `registry "${A}"` }],
  ])("the general one of %s leaves a scope's in an .npmrc alone", (manager, files) => {
    expect(flagsOf(manager, files)).toEqual([`--registry=${A}`]);
  });
});

describe('npm', () => {
  async function parcelWith({
    publish = said(''),
    view = MISSING,
    tags = {},
    options = {},
    manifest,
    env,
    version = '1.0.0',
  }) {
    const answer = (line) => {
      const tag = / lid@([a-z]\S*) version$/.exec(line)?.[1];
      if (tag) return tags[tag] ? said(`"${tags[tag]}"`) : MISSING;
      return line.startsWith('npm view') ? view : publish;
    };
    const files = { 'package.json': JSON.stringify({ name: 'lid', version: '1.0.0', ...manifest }) };
    const tools = fakeTools({ files, env, answer });
    const [artifact] = await npmRegistry.artifactsOf(
      { folder: '/repo', version, isHighest: true },
      options,
      tools,
    );
    return { artifact, calls: tools.calls };
  }

  test.each([
    [{}, 'npm publish'],
    [{ view: said('["1.0.0-rc.0", "2.0.0-rc.0"]') }, 'npm publish'],
    [{ view: said('[["0.9.0", "1.1.0"]]') }, 'npm publish --tag=release-1.x'],
    [
      { view: said('"2.0.0"'), manifest: { publishConfig: { tag: 'latest' } } },
      'npm publish --tag=release-1.x',
    ],
    [{ manifest: { publishConfig: { tag: 'lts' } } }, 'npm publish --tag=lts'],
    [{ options: { tag: 'latest', access: 'public' } }, 'npm publish --tag=latest --access=public'],
    [{ view: said('"2.0.0"'), tags: { 'release-1.x': '1.1.1' } }, 'npm publish --tag=release-1.0.x'],
    [{ version: '1.0.0-beta.2', tags: { beta: '1.0.0-beta.1' } }, 'npm publish --tag=beta'],
    [{ version: '1.0.0-beta.2', tags: { beta: '2.0.0-beta.0' } }, 'npm publish --tag=beta-1.x'],
    [{ options: { tag: 'lts' }, tags: { lts: '2.0.0' } }, 'npm publish --tag=lts-1.x'],
    [{ options: { stage: true } }, 'npm stage publish'],
  ])('with %j it runs %s', async (given, line) => {
    const { artifact, calls } = await parcelWith(given);
    expect(await artifact.send()).toEqual({ status: given.options?.stage ? 'staged' : 'done' });
    expect(calls.at(-1).line).toBe(line);
  });

  test.each([
    ['npm error You cannot publish over the previously published versions: 1.0.0.', false, 'already'],
    ['npm error 409 Conflict - PUT - this package is already present', false, 'already'],
    ['npm ERR! code EPUBLISHCONFLICT', false, 'already'],
    ['npm error 409 Cannot publish over previously staged version "1.0.0".', false, 'already'],
    ['npm error 409 Cannot publish over previously staged version "1.0.0".', true, 'staged'],
    ['npm error You cannot publish over the previously published versions: 1.0.0.', true, 'already'],
  ])('"%s" (stage: %s) is %s', async (output, stage, status) => {
    const { artifact } = await parcelWith({ publish: failed(output), options: { stage } });
    expect(await artifact.send()).toEqual({ status });
  });

  test.each([
    ['npm error code ENEEDAUTH', 'login'],
    ['npm error code EOTP', 'login'],
    ['npm error code E403', 'login'],
    ['npm error code E404', 'login'],
    ['npm error code E500', 'Fix'],
    ['dist is already present\nnpm error command failed', 'Fix'],
  ])('%j is a failure', async (output, hint) => {
    const { artifact } = await parcelWith({ publish: failed(output) });
    await expect(artifact.send()).rejects.toMatchObject({
      code: 'PUBLISH_FAILED',
      hint: expect.stringContaining(hint),
    });
  });

  test('a dist-tag that is turned down gets a hint', async () => {
    const { artifact } = await parcelWith({ view: said('"2.0.0"'), publish: failed('npm error code E400') });
    await expect(artifact.send()).rejects.toMatchObject({ hint: expect.stringContaining('targets.npm.tag') });
  });

  test.each([
    [{ main: 'lib', bin: './lib/index.js', exports: { './*': './lib/*.js', './no': null } }, []],
    [{ main: './lib/index', exports: [{ source: './src/a.ts' }, './lib/'] }, []],
    [{ main: 'dist/a.js', bin: { a: 'cli.js' }, exports: './dist/a.js' }, ['dist/a.js', 'cli.js']],
    [
      { exports: { '.': { import: './a.mjs', require: './lib/index.js' }, './*': './es/*' } },
      ['a.mjs', 'es/*'],
    ],
  ])('of %j, a package with only lib/index.js lacks %j', (manifest, missing) => {
    expect(missingEntryFiles(manifest, ['package.json', 'lib/index.js'])).toEqual(missing);
  });

  test('only a 404 or an empty answer means that a version is missing', async () => {
    const isThere = async (view) => (await parcelWith({ view })).artifact.isThere();
    const answers = [said('"1.0.0"'), said('["1.0.0"]'), said(''), MISSING];
    expect(await Promise.all(answers.map(isThere))).toEqual([true, true, false, false]);
    await expect(isThere(failed('npm error code ECONNREFUSED'))).rejects.toThrow('npm view failed');
  });

  test("the registry that Yarn 1 hands to its scripts doesn't reach npm", async () => {
    const { artifact, calls } = await parcelWith({
      env: { npm_config_registry: 'https://registry.yarnpkg.com' },
    });
    await artifact.isThere();
    expect(calls[0].env).toHaveProperty('npm_config_registry', undefined);
  });
});

describe('Cargo', () => {
  async function parcelWith({ allowed = null, options = {}, publish = said(''), ...machine }) {
    const crate = {
      name: 'lid',
      version: '1.0.0',
      manifest_path: '/repo/Cargo.toml',
      publish: allowed,
      dependencies: [],
    };
    const answers = {
      metadata: said(JSON.stringify({ packages: [crate] })),
      info: failed('could not find'),
      publish,
    };
    const files = { 'Cargo.toml': '', ...machine.files };
    const tools = fakeTools({ ...machine, files, answer: (line) => answers[line.split(' ')[1]] });
    const [artifact] = await cargoRegistry.artifactsOf({ folder: '/repo', version: '1.0.0' }, options, tools);
    return { artifact, calls: tools.calls };
  }
  const files = { '/home/.cargo/config.toml': '[registry]\ndefault = "home"' };

  test.each([
    ['crates-io', {}],
    ['home', { files }],
    ['own', { files: { ...files, '.cargo/config.toml': 'registry.default = "own"' } }],
    ['variable', { files, env: { CARGO_REGISTRY_DEFAULT: 'variable' } }],
    ['only', { files, allowed: ['only'] }],
    ['option', { files, options: { registry: 'option' } }],
  ])('chooses the registry %s', async (registry, given) => {
    const { artifact, calls } = await parcelWith(given);
    await artifact.send();
    expect(calls.at(-1).line).toBe(`cargo publish --registry=${registry} --package=lid`);
  });

  test('a crate with several registries needs one to be chosen', async () => {
    await expect(parcelWith({ allowed: ['shelf', 'rack'] })).rejects.toMatchObject({
      hint: expect.stringContaining('targets.cargo.registry'),
    });
  });

  test.each([
    'error: crate lid@1.0.0 already exists on registry `shelf`',
    'the remote server responded with an error: crate version `1.0.0` is already uploaded',
  ])('"%s" is success', async (output) => {
    const { artifact } = await parcelWith({ publish: failed(output) });
    expect(await artifact.send()).toEqual({ status: 'already' });
  });
});

describe('readPacked', () => {
  testWith('tar').each(['pax', 'ustar', 'gnu'])(
    'finds every file, with its long name, in a %s archive',
    async (format) => {
      const manifest = JSON.stringify({ name: 'lid', description: 'é'.repeat(40_000) });
      const files = {
        'package/big.bin': randomBytes(100_000),
        [`package/${'deep/'.repeat(25)}package.json`]: 'deep',
        'package/lib/package.json': 'nested',
        'package/package.json': `\ufeff${manifest}`,
      };
      const top = folder().write(files);
      // The tar of macOS would add a file for each file's attributes.
      const env = { ...process.env, COPYFILE_DISABLE: '1' };
      execFileSync('tar', [`--format=${format}`, '-czf', 'lid.tgz', ...Object.keys(files)], {
        cwd: top.dir,
        env,
      });
      const packed = await readPacked(top.path('lid.tgz'));
      expect([...packed.keys()].map((name) => `package/${name}`)).toEqual(Object.keys(files));
      expect(String(packed.get('package.json'))).toBe(files['package/package.json']);
    },
  );

  test('rejects for a file that is missing or broken', async () => {
    const top = folder().write({ 'broken.tgz': 'not gzip' });
    for (const name of ['missing.tgz', 'broken.tgz'])
      await expect(readPacked(top.path(name))).rejects.toThrow();
  });
});
