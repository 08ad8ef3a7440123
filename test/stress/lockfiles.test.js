import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folder, PROJECT, project } from '../support/repo.js';
import { extraTool, testWith } from '../support/tools.js';
import { workspace } from '../support/workspace.js';

function run(repo, [command, ...args]) {
  const env = {
    ...process.env,
    XDG_CACHE_HOME: repo.outside('cache'),
    XDG_STATE_HOME: repo.outside('state'),
    npm_config_cache: repo.outside('cache'),
    npm_config_update_notifier: 'false',
    YARN_GLOBAL_FOLDER: repo.outside('yarn'),
    YARN_ENABLE_TELEMETRY: '0',
    YARN_ENABLE_NETWORK: '0',
    YARN_NODE_LINKER: 'node-modules',
    YARN_ENABLE_IMMUTABLE_INSTALLS: '0',
    BUN_INSTALL_CACHE_DIR: repo.outside('cache'),
    CARGO_HOME: repo.outside('cargo'),
  };
  return execFileSync(command, args, { cwd: repo.dir, env, stdio: 'pipe', encoding: 'utf8' });
}
const npm = ['npm', '--offline', '--no-audit', '--no-fund'];
const pnpm = [join(PROJECT, 'node_modules/.bin/pnpm'), 'install', '--offline', '--store-dir', '../store'];
const yarn = [join(PROJECT, 'node_modules/.bin/yarn'), 'install'];
const bun = [extraTool('bun'), 'install'];

test.each([
  ['npm', '', [...npm, 'install'], [...npm, 'ci']],
  ['npm with lockfile 2', '', [...npm, 'install', '--lockfile-version=2'], [...npm, 'ci']],
  ['pnpm', 'workspace:', [...pnpm, '--no-frozen-lockfile'], [...pnpm, '--frozen-lockfile']],
  ['Yarn', 'workspace:', yarn, [...yarn, '--immutable']],
])(
  '%s accepts the lockfile in a frozen install, and would write the same',
  (name, protocol, install, frozen) => {
    const prepare = (repo) => {
      const root = {
        name: 'kitchen',
        private: true,
        workspaces: ['packages/*'],
        devDependencies: { lid: '>=1.0.0' },
      };
      repo.write({ 'package.json': `${JSON.stringify(root, null, 2)}\n` });
      repo.member('cup', {
        devDependencies: { lid: '^1.0.0', tray: '1.x' },
        peerDependencies: { lid: '1.0.0 || 0.9.0' },
      });
      if (name === 'pnpm')
        repo.write({ 'pnpm-workspace.yaml': 'packages:\n  - packages/*\nlinkWorkspacePackages: true\n' });
      if (name === 'Yarn') repo.write({ 'yarn.lock': '' });
      run(repo, install);
    };
    const repo = workspace({ range: `${protocol}^1.0.0`, prepare }).change('feat!: a', 'packages/lid');
    for (const flags of [['-p', 'rc'], []]) {
      repo.ok(...flags);
      expect(repo.git('show', '--name-only', '--format=')).toContain('lock');
      run(repo, frozen);
      run(repo, install);
      expect(repo.status).toBe('');
    }
  },
);

const asJson = (value) => `${JSON.stringify(value, null, 2)}\n`;
const CATALOGS = { catalog: { handle: '^1.0.0' }, catalogs: { spare: { knob: '~1.0.0' } } };
const CATALOGUED = { handle: 'catalog:', knob: 'catalog:spare' };

const withPnpm = (settings) => ({
  install: [...pnpm, '--no-frozen-lockfile'],
  frozen: [...pnpm, '--frozen-lockfile'],
  pack: (to) => [pnpm[0], 'pack', '--out', to],
  files: {
    'pnpm-workspace.yaml': asJson({
      packages: ['packages/*'],
      linkWorkspacePackages: true,
      ...CATALOGS,
      overrides: { base: 'workspace:^1.0.0' },
      ...settings,
    }),
  },
});

const MANAGERS = {
  npm: {
    install: [...npm, 'install'],
    frozen: [...npm, 'ci'],
    pack: (to) => [...npm, 'pack', '--pack-destination', join(to, '..')],
    // npm refuses an override of a member at the top.
    root: { overrides: { pot: { base: '^1.0.0' } } },
    // npm has neither the protocol nor catalogs.
    ranges: { spout: '1.0.0', filter: '^1.0.0', handle: '^1.0.0', knob: '~1.0.0' },
  },
  pnpm: withPnpm(),
  'pnpm with a lockfile for each member': withPnpm({ sharedWorkspaceLockfile: false }),
  Yarn: {
    install: yarn,
    frozen: [...yarn, '--immutable'],
    pack: (to) => [yarn[0], 'pack', '--out', to],
    root: { resolutions: { base: '^1.0.0' } },
    files: { 'yarn.lock': '', '.yarnrc.yml': asJson(CATALOGS) },
  },
  Bun: {
    install: bun,
    frozen: [...bun, '--frozen-lockfile'],
    pack: (to) => [bun[0], 'pm', 'pack', '--filename', to],
    root: { workspaces: { packages: ['packages/*'], ...CATALOGS }, overrides: { base: '^1.0.0' } },
    // Bun has no offline mode, but asks no registry that isn't HTTP.
    files: { 'bunfig.toml': '[install]\nregistry = "file:///none/"\n' },
  },
};

describe.each(Object.entries(MANAGERS))('%s', (_, { install, frozen, pack, root, ranges, files }) => {
  testWith(install[0])('installs and packs a member that needs its siblings in every way', () => {
    const breaking = ['lid', 'spout', 'filter', 'handle', 'knob', 'base'];
    const repo = folder().init().config({ workspaces: true });
    const member = (name, more) => repo.manifest('1.0.0', { name, ...more }, `packages/${name}`);
    repo.write({
      'package.json': asJson({ name: 'kitchen', private: true, workspaces: ['packages/*'], ...root }),
      '.gitignore': 'node_modules\n.yarn\n',
      ...files,
    });
    for (const name of [...breaking, 'stove']) member(name);
    member('pot', {
      dependencies: {
        base: '^1.0.0',
        lid: '^1.0.0',
        ...(ranges ?? { spout: 'workspace:*', filter: 'workspace:^', ...CATALOGUED }),
      },
      devDependencies: { stove: '^1.0.0' },
      peerDependencies: { stove: '^1.0.0' },
    });
    member('cup', { dependencies: { stove: '^1.0.0' }, peerDependencies: { lid: '^1.0.0' } });
    run(repo, install);
    repo.commit('chore: start').tag(...[...breaking, 'stove', 'pot', 'cup'].map((name) => `${name}@1.0.0`));
    for (const name of breaking) repo.write({ [`packages/${name}/index.js`]: '' });
    repo.commit('feat!: a').change('feat: b', 'packages/stove');
    expect(repo.ok().stderr).not.toContain('warning');

    run(repo, frozen);
    const tarball = repo.outside('pot-1.0.1.tgz');
    run(repo.at('packages/pot'), pack(tarball));
    expect(JSON.parse(run(repo, ['tar', '-xzOf', tarball, 'package/package.json']))).toMatchObject({
      version: '1.0.1',
      dependencies: {
        base: '^2.0.0',
        lid: '^2.0.0',
        spout: '2.0.0',
        filter: '^2.0.0',
        handle: '^2.0.0',
        knob: '~2.0.0',
      },
      devDependencies: { stove: '^1.1.0' },
      peerDependencies: { stove: '^1.0.0' },
    });

    // A manager may leave alone a lockfile that is good enough, so it has to start afresh.
    repo.git('clean', '-qfdX');
    for (const name of repo.git('ls-files', '*lock*').split('\n')) rmSync(repo.path(name));
    run(repo.write(files?.['yarn.lock'] === undefined ? {} : { 'yarn.lock': '' }), install);
    expect([repo.git('diff'), repo.status]).toEqual(['', '']);
  });
});

test('Yarn finds a prerelease behind * and npm: ranges', () => {
  const prepare = (repo) =>
    run(repo.member('cup', { dependencies: { lid: 'npm:^1.0.0' } }).write({ 'yarn.lock': '' }), yarn);
  const repo = workspace({ range: '*', prepare }).change('feat: a', 'packages/lid');
  repo.ok('-p', 'rc');
  expect([repo.of('pot').dependencies.lid, repo.of('cup').dependencies.lid]).toEqual([
    '>=1.1.0-rc.0',
    'npm:^1.1.0-rc.0',
  ]);
  run(repo, [...yarn, '--immutable']);
});

test("a member that is released from its own folder updates the root's lockfile", () => {
  const repo = workspace({ prepare: (each) => run(each, [...npm, 'install']) }).change(
    'fix: a',
    'packages/cup',
  );
  repo.at('packages/cup').ok('--path', '.', '-t', 'cup@');
  expect([repo.json('package-lock.json').packages['packages/cup'].version, repo.status]).toEqual([
    '1.0.1',
    '',
  ]);
});

testWith('cargo')('a Cargo workspace, which Cargo accepts as locked, and packs', () => {
  const crate = (name, version, more = '') => ({
    [`crates/${name}/Cargo.toml`]: `[package]\nname = "${name}"\nedition = "2021"\n${version}\n${more}`,
    [`crates/${name}/src/lib.rs`]: '',
  });
  const files = {
    'Cargo.toml':
      '[workspace]\nresolver = "2"\nmembers = ["crates/*"]\n[workspace.package]\nversion = "0.5.0"\n[workspace.dependencies]\npot = { path = "crates/pot", version = "=1.0.0" }\n',
    ...crate('lid', 'version = "1.0.0"'),
    ...crate(
      'pot',
      'version = "1.0.0"',
      '[target.\'cfg(unix)\'.dependencies]\ntop = { package = "lid", path = "../lid", version = "1.0" }\n',
    ),
    ...crate('tray', 'version.workspace = true', '[dependencies]\npot.workspace = true\n'),
    ...crate('twin', 'version.workspace = true'),
  };
  const repo = project({ files, tag: null }).tag('lid@1.0.0', 'pot@1.0.0', 'tray@0.5.0', 'twin@0.5.0');
  run(repo, ['cargo', 'generate-lockfile', '--offline']);
  repo.commit('chore: lock').change('feat!: a', 'crates/lid').ok('--workspaces');
  expect(repo.tagsHere).toEqual(['lid@2.0.0', 'pot@1.0.1', 'tray@0.5.1', 'twin@0.5.1']);
  expect(repo.read('crates/pot/Cargo.toml') + repo.read('Cargo.toml')).toMatch(
    /version = "2\.0\.0" }.*"0\.5\.1".*"=1\.0\.1"/s,
  );
  run(repo, ['cargo', 'metadata', '--locked', '--offline', '--format-version=1']);
  run(repo, ['cargo', 'generate-lockfile', '--offline']);
  expect(repo.status).toBe('');

  const target = repo.outside('target');
  run(repo, ['cargo', 'package', '--workspace', '--no-verify', '--offline', '--target-dir', target]);
  const packed = (crate) =>
    run(repo, ['tar', '-xzOf', `${target}/package/${crate}.crate`, `${crate}/Cargo.toml`]);
  expect(packed('pot-1.0.1')).toContain('dependencies.top]\nversion = "2.0.0"');
  expect(packed('tray-0.5.1')).toContain('[dependencies.pot]\nversion = "=1.0.1"');
});
