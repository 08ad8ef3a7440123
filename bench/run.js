// usage: npm run bench [-- [--all] WORD]   Runs the scenarios whose title has WORD. docs/performance.md has the figures.
// --all adds what takes long: standard-version, git-cliff's rebuilds, and the `scale` scenarios.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { cpus, devNull, totalmem } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { makeHistory, makeMergedRelease } from './history.js';
import { LOCKFILES, makeLockfileProject } from './lockfiles.js';
import { measure } from './measure.js';

const CACHE = fileURLToPath(new URL('.cache', import.meta.url));
// npm's `node` holds the nodejs.org build, which most people run. conda-forge's starts three times as slowly, and that would skew each share.
const PEERS = ['node@22', 'commit-and-tag-version@13.5', 'standard-version@9.5', 'git-cliff@2'];

const { values: flags, positionals: words } = parseArgs({
  options: { all: { type: 'boolean' } },
  allowPositionals: true,
});
const ROUNDS = Number(process.env.ROUNDS ?? 9);
Object.assign(process.env, { GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: '1' });

const installed = (path) => join(CACHE, 'node_modules', path);
if (!existsSync(installed('git-cliff'))) {
  mkdirSync(CACHE, { recursive: true });
  execFileSync(
    'npm',
    ['install', '--prefix', CACHE, '--no-audit', '--no-fund', '--loglevel=error', ...PEERS],
    { stdio: 'inherit' },
  );
}

// Node would read these certificates at every start, for every tool alike.
delete process.env.NODE_EXTRA_CA_CERTS;
delete process.env.NODE_COMPILE_CACHE;
delete process.env.NODE_DISABLE_COMPILE_CACHE;

const node = installed('node/bin/node');
const tagwright = [node, fileURLToPath(new URL('../bin/tagwright.js', import.meta.url)), '--dry-run'];
const peer = [node, installed('commit-and-tag-version/bin/cli.js'), '--dry-run'];
const standardVersion = [node, installed('standard-version/bin/cli.js'), '--dry-run'];
// The native program itself, without npm's wrapper.
const cliff = [
  installed(`git-cliff-${process.platform}-${process.arch}/bin/git-cliff`),
  '--offline',
  '--bump',
];
const floors = (...range) => ({
  'empty Node process': [node, '-e', ''],
  'bare git log': ['git', 'log', '--format=%H%n%B', ...range],
});

/** A first run, and beside it one that finds the compile cache of the runs before. */
const ours = (command) => ({
  Tagwright: command,
  'Tagwright, warm': ['env', `NODE_COMPILE_CACHE=${join(CACHE, 'compiled')}`, ...command],
});

const next = {
  ...ours(tagwright),
  'commit-and-tag-version': peer,
  ...(flags.all && { 'standard-version': standardVersion }),
  'git-cliff': [...cliff, '--unreleased'],
  ...floors('-50'),
};
// standard-version can't rebuild a changelog.
const rebuild = {
  Tagwright: [...tagwright, '--release-count', '0'],
  'commit-and-tag-version': [...peer, '--release-count', '0'],
  ...(flags.all && { 'git-cliff': cliff }),
  ...floors(),
};
const real = (command) => command.filter((word) => word !== '--dry-run');
const releases = (...more) => ({
  ...ours([...real(tagwright), ...more]),
  'commit-and-tag-version': [...real(peer), ...more],
  ...(flags.all && { 'standard-version': [...real(standardVersion), ...more] }),
});
const allPackages = { Tagwright: [...tagwright, '--workspaces'] };
const monorepo = { commits: 10_000, packages: 200, tagEvery: 1000, unreleased: 500 };

const SCENARIOS = [
  ['next: 50 new commits in 1,000', { commits: 1000 }, next],
  ['release: 50 new commits in 1,000', { commits: 1000 }, releases()],
  ['release: the same with one shell hook', { commits: 1000 }, releases('--scripts.postbump=true')],
  ['next: 50 new commits in 100,000', { commits: 100_000 }, next],
  ['rebuild: 10,000 commits', { commits: 10_000 }, rebuild],
  ['rebuild: 100,000 commits', { commits: 100_000 }, rebuild],
  [
    'workspace: all 200 packages, against one for the peer',
    monorepo,
    {
      ...ours(allPackages.Tagwright),
      'commit-and-tag-version': [...peer, '--path', 'packages', '-t', 'pkg1@'],
      ...floors('-500', '--name-only'),
    },
  ],
  ...Object.keys(LOCKFILES).map((lockfile) => [
    `lockfile: a release with a 20 MB ${lockfile}`,
    { lockfile, megabytes: 20 },
    { Tagwright: real(tagwright) },
  ]),
  ...[10, 100].map((merged) => [
    `publish: a dry run after a merged release of ${merged} packages`,
    { merged },
    { Tagwright: [...real(tagwright), 'publish', '--dry-run', '--workspaces'] },
  ]),
];
const SCALE = [
  ['scale: 2,000 packages', { ...monorepo, packages: 2000, unreleased: 5000 }, allPackages],
  ...[100, 10].map((tagEvery) => [
    `scale: ${100_000 / tagEvery} tags`,
    { commits: 100_000, tagEvery },
    { Tagwright: tagwright },
  ]),
  ...[5000, 50_000].map((sections) => [
    `scale: ${sections} sections in the changelog`,
    { commits: 1000, changelogSections: sections },
    { Tagwright: tagwright },
  ]),
];

/** Gives the function that takes a real release back. */
function resetterFor(cwd) {
  const git = (...args) => execFileSync('git', args, { cwd, encoding: 'utf8' }).trim();
  const start = git('rev-parse', 'HEAD');
  return () => {
    if (git('rev-parse', 'HEAD') === start) return;
    git('tag', '--delete', ...git('tag', '--points-at', 'HEAD').split('\n'));
    git('reset', '--quiet', '--hard', start);
    // Otherwise git would find the next release's objects written already.
    git('-c', 'gc.reflogExpireUnreachable=now', 'reflog', 'expire', '--all');
    git('prune');
  };
}

const versionOf = (command) => execFileSync(command, ['--version'], { encoding: 'utf8' }).trim();
console.log(
  `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB; Node ${versionOf(node)}; ${versionOf('git')}; ${versionOf(cliff[0])}`,
);

const chosen = [...SCENARIOS, ...(flags.all ? SCALE : [])].filter(([title]) =>
  title.includes(words[0] ?? ''),
);
for (const [title, history, commands] of chosen) {
  const folder = join(CACHE, Object.entries(history).flat().join('-'));
  const make = history.lockfile ? makeLockfileProject : history.merged ? makeMergedRelease : makeHistory;
  if (!existsSync(folder)) make(folder, history, real(tagwright));
  const results = await measure(commands, folder, ROUNDS, resetterFor(folder));
  const base = results.find(({ name }) => name === 'commit-and-tag-version')?.ms;
  console.log(`\n${title}`);
  for (const { name, ms, mib, failure } of results) {
    const cells = failure
      ? [failure]
      : [`${ms.toFixed(0)} ms`, base ? (ms / base).toFixed(3) : '', mib ? `${mib.toFixed(0)} MiB` : ''];
    console.log(`  ${name.padEnd(24)}${cells.map((cell) => cell.padStart(10)).join('')}`);
  }
}
