import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT, project } from '../support/repo.js';
import { testWith } from '../support/tools.js';
import { workspace } from '../support/workspace.js';

const env = {
  ...process.env,
  YARN_ENABLE_TELEMETRY: '0',
  YARN_ENABLE_NETWORK: '0',
  YARN_NODE_LINKER: 'node-modules',
  YARN_ENABLE_IMMUTABLE_INSTALLS: '0',
};
const run = (repo, [command, ...args]) =>
  execFileSync(command, args, { cwd: repo.dir, env, stdio: 'pipe', encoding: 'utf8' });
const npm = ['npm', '--offline', '--no-audit', '--no-fund'];
const pnpm = [join(PROJECT, 'node_modules/.bin/pnpm'), 'install', '--offline', '--store-dir', '../store'];
const yarn = [join(PROJECT, 'node_modules/.bin/yarn'), 'install'];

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
    repo.ok();
    expect(repo.git('show', '--name-only', '--format=')).toContain('lock');
    run(repo, frozen);
    run(repo, install);
    expect(repo.status).toBe('');
  },
);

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

testWith('cargo')('a Cargo workspace, which Cargo accepts as locked', () => {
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
});
