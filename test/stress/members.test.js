// The package managers themselves say which folders are members.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect } from 'vitest';
import { folder, PROJECT } from '../support/repo.js';
import { extraTool, testWith } from '../support/tools.js';

function run(repo, ...[command, ...args]) {
  const env = {
    ...process.env,
    XDG_CACHE_HOME: repo.outside('cache'),
    XDG_STATE_HOME: repo.outside('state'),
    npm_config_cache: repo.outside('cache'),
    npm_config_offline: 'true',
    npm_config_update_notifier: 'false',
    YARN_GLOBAL_FOLDER: repo.outside('yarn'),
    YARN_ENABLE_TELEMETRY: '0',
    YARN_ENABLE_NETWORK: '0',
    BUN_INSTALL_CACHE_DIR: repo.outside('cache'),
    CARGO_HOME: repo.outside('cargo'),
  };
  return execFileSync(command, args, { cwd: repo.dir, env, stdio: 'pipe', encoding: 'utf8' });
}

const nameFor = (path) => `p-${path.replace(/\W/g, '-')}`;
const manifest = (path, more) => ({
  [`${path}/package.json`]: JSON.stringify({ name: nameFor(path), version: '1.0.0', ...more }),
});

/**
 * Each has the program, the files by which it is known, and the names that it lists. It isn't asked about the lists
 * that `skips` matches.
 */
const MANAGERS = {
  npm: {
    tool: 'npm',
    // npm reads `!(a)` its own way, and of two exclusions in a row it cancels only the first.
    skips: /!\(|!%\/a {2}!/,
    list: (ask) => Object.keys(JSON.parse(ask('pkg', 'get', 'name', '--workspaces', '--json'))),
  },
  pnpm: {
    tool: join(PROJECT, 'node_modules/.bin/pnpm'),
    files: (packages) => ({ 'pnpm-workspace.yaml': JSON.stringify({ packages }) }),
    list: (ask) => JSON.parse(ask('list', '-r', '--depth=-1', '--json')).map(({ name }) => name),
  },
  'Yarn 4': {
    tool: join(PROJECT, 'node_modules/.bin/yarn'),
    // Tagwright never searches in node_modules.
    skips: /node_modules\/\*/,
    files: () => ({ 'yarn.lock': '' }),
    list: (ask) =>
      ask('workspaces', 'list', '--json')
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line).name),
  },
  'Yarn 1': {
    tool: extraTool('yarn'),
    // Yarn 1 lets some globs into node_modules, where Tagwright never searches. Its `!(a)` finds no hidden folder.
    skips: /node_modules\/\*|\*\/\*+$|!\(/,
    files: () => ({ 'yarn.lock': '# yarn lockfile v1\n' }),
    list: (ask) => Object.keys(JSON.parse(ask('--offline', '--silent', 'workspaces', 'info'))),
  },
  Bun: {
    tool: extraTool('bun'),
    // Bun refuses these.
    skips: /^\/|\\\*|\(/,
    list(ask, repo) {
      ask('install', '--lockfile-only');
      return Array.from(repo.read('bun.lock').matchAll(/"name": "(.*)"/g), ([, name]) => name);
    },
  },
};

const TREE = [
  'a',
  'a/deep',
  'b',
  'b/deep',
  'c1',
  '.dot',
  '.dot/deep',
  'node_modules/a',
  'bower_components/a',
];

/** Lists of patterns. Each list gets a `TREE` of its own, in the folder that `%` stands for. */
const LISTS = [
  ['%/*'],
  ['./%/*'],
  ['/%/*'],
  ['/%/a'],
  ['%/*/'],
  ['%//*'],
  ['%/**'],
  ['%/**/*'],
  ['%/*/*'],
  ['%/**/deep'],
  ['%/a/**'],
  ['%/{a,b}'],
  ['%/{a,b/*}'],
  ['%/[ab]'],
  ['%/c?'],
  ['%/@(a|c1)'],
  ['%/!(a)'],
  ['%\\a'],
  ['%\\*'],
  ['%/a', './%/b/', '%/a/../c1'],
  ['%/a', '%/*', '%/a/'],
  ['%/.dot'],
  ['%/.*'],
  ['%/.dot/*'],
  ['%/node_modules/a'],
  ['%/node_modules/*'],
  ['%/bower_components/a'],
  ['%/*', '!%/a'],
  ['%/*', '!./%/a'],
  ['./%/*', '!%/a'],
  ['%/*', '!/%/a'],
  ['%/*', '!%/a/'],
  ['%/*', '!%/{a,b}'],
  ['%/*', '!%/c*'],
  ['%/*', '!%/a/**'],
  ['%/**', '!%/a'],
  ['%/*/deep', '!%/a'],
  ['%/a/deep', '%/b', '!%/a'],
  ['%/**', '!%/[ab]'],
  ['%/**', '!%/a*'],
  ['%/**', '!%/{a,b}'],
  ['%/*/**'],
  ['%/**', '!%/a/*'],
  ['%/**', '!%/a/**'],
  ['%/**', '!%/**/deep'],
  ['%/**', '!%/**/deep/**'],
  ['%/.dot', '%/a', '!%/*'],
  ['%/.*', '!%/*'],
  ['%/.dot', '%/.dot/*', '!%/.dot'],
  ['%/.dot/*', '!%/**/deep'],
  ['!%/a', '%/*'],
  ['!%/a', '%/a'],
  ['!%/*', '%/a'],
  ['%/a', '%/b', '!%/a'],
  ['%/*', '!%/a', '%/a'],
  ['%/*', '!%/a', '%/*'],
  ['%/*', '!%/{a,b}', '%/a'],
  ['%/**', '!%/a/**', '%/a/deep'],
  ['%/**', '!%/*/deep', '%/a/*'],
  ['%/*', '!%/a', '!%/[ab]', '%/a'],
];

/** Bun also searches for an exclusion, in every top folder but the one that it names. So there is only one. */
const place = (index) => `lists/n${index}`;
const shown = (list) => list.join('  ');

function byList(lists, names) {
  return Object.fromEntries(
    lists.map((list, index) => {
      const start = nameFor(`${place(index)}/`);
      const own = names.flatMap((name) => (name.startsWith(start) ? [name.slice(start.length)] : []));
      return [shown(list), own.sort().join(' ')];
    }),
  );
}

function ourMembers(repo) {
  const { packages } = JSON.parse(repo.ok('current', '--workspaces', '--json').stdout);
  return packages.map(({ name }) => name).sort();
}

describe.each(Object.entries(MANAGERS))('%s has the same members', (_, { tool, files, list, skips }) => {
  function compare(patterns, manifests, workspaces = patterns) {
    const repo = folder().init();
    repo.write(Object.assign({}, ...manifests, files?.(patterns)));
    repo.write({ 'package.json': JSON.stringify({ private: true, workspaces }) });
    const theirs = list((...args) => run(repo, tool, ...args), repo).filter(Boolean);
    expect(theirs).not.toEqual([]);
    return { theirs: theirs.sort(), ours: ourMembers(repo) };
  }

  testWith(tool)('for each form of pattern', () => {
    const lists = LISTS.filter((each) => !skips?.test(shown(each)));
    const { ours, theirs } = compare(
      lists.flatMap((each, index) => each.map((pattern) => pattern.replace('%', place(index)))),
      lists.flatMap((_, index) => TREE.map((path) => manifest(`${place(index)}/${path}`))),
    );
    expect(byList(lists, ours)).toEqual(byList(lists, theirs));
  });

  testWith(tool)('under workspaces.packages, where members have workspaces of their own', () => {
    const packages = ['*', 'apps/*'];
    const manifests = [
      manifest('a', { private: true, workspaces: ['inner/*', '!inner/out', '../beside/*'] }),
      manifest('a/inner/in', { private: true, workspaces: { packages: ['last'] } }),
      ...['a/inner/in/last', 'a/inner/out', 'beside/b', 'apps/web', '.dot'].map((path) => manifest(path)),
      { 'apps/docs/index.md': '', 'apps/README.md': '' },
    ];
    const { ours, theirs } = compare(packages, manifests, { packages, nohoist: ['beside/*'] });
    expect(ours).toEqual(theirs);
  });

  testWith(tool)('for patterns that start with a globstar', () => {
    const paths = [
      'a',
      'a/test',
      'a/test/b',
      'a/dist',
      'c/d',
      '.dot/e',
      'node_modules/f',
      'a/node_modules/g',
    ];
    const { ours, theirs } = compare(
      ['**', '!**/test/**', '!**/dist'],
      paths.map((path) => manifest(path)),
    );
    expect(ours).toEqual(theirs);
  });
});

describe('Cargo has the same members', () => {
  const crate = (path, more = '') => ({
    [`${path}/Cargo.toml`]: `[package]\nname = "${nameFor(path)}"\nversion = "1.0.0"\n${more}\n[lib]\npath = "lib.rs"\n`,
    [`${path}/lib.rs`]: '',
  });
  const needs = (path, way, table = 'dependencies') => `[${table}]\n${nameFor(path)} = { path = "${way}" }\n`;

  function compare(files) {
    const repo = folder().init();
    repo.write(Object.assign({}, ...files));
    const metadata = run(repo, 'cargo', 'metadata', '--no-deps', '--offline', '--format-version=1');
    const theirs = JSON.parse(metadata).packages.map(({ name }) => name);
    return { theirs: theirs.sort(), ours: ourMembers(repo) };
  }

  testWith('cargo')('for each form of members and exclude', () => {
    // Here `!` marks an entry of `exclude`. Crate b needs b/deep by its path.
    const lists = [
      ['%/*'],
      ['./%/*'],
      ['%/*/'],
      ['%/a', './%/b/', '%/a/../c1'],
      ['%/*/deep'],
      ['%/**/deep'],
      ['%/**'],
      ['%/[ab]'],
      ['%/[!a]'],
      ['%/c?'],
      ['%/?dot'],
      ['%/.dot'],
      ['%/*', '!%/a'],
      ['%/*', '!./%/a/'],
      ['%/*', '!%/c'],
      ['%/*', '!%/c*'],
      ['%/*', '!%/b'],
      ['%/*', '!%/b/deep'],
      ['%/*/deep', '!%/a'],
      ['%/a', '!%/a'],
      ['%/*', '%/a/deep', '!%/a'],
      ['%/b', '!%/b/deep'],
      ['%/b', '!%'],
      ['%/a', '%/*/deep', '!%'],
    ];
    const entries = lists.flatMap((list, index) => list.map((entry) => entry.replace('%', place(index))));
    const members = entries.filter((entry) => !entry.startsWith('!'));
    const exclude = entries.flatMap((entry) => (entry.startsWith('!') ? [entry.slice(1)] : []));
    const { ours, theirs } = compare([
      {
        'Cargo.toml': `[workspace]\nmembers = ${JSON.stringify(members)}\nexclude = ${JSON.stringify(exclude)}\n`,
      },
      ...lists.flatMap((_, index) => {
        const at = (path) => `${place(index)}/${path}`;
        const plain = ['a', 'a/deep', 'b/deep', 'c1', '.dot', '.dot/deep'].map((path) => crate(at(path)));
        return [...plain, crate(at('b'), needs(at('b/deep'), 'deep'))];
      }),
    ]);
    expect(byList(lists, ours)).toEqual(byList(lists, theirs));
  });

  testWith('cargo')('where "." is a member, which beats every exclusion', () => {
    const { ours, theirs } = compare([
      crate('.', `${needs('a', 'a')}[workspace]\nmembers = ["."]\nexclude = ["a"]`),
      crate('a'),
    ]);
    expect(ours).toEqual(theirs);
  });

  testWith('cargo')('by path dependencies', () => {
    const root = [
      '[package]\nname = "root"\nversion = "1.0.0"\n[lib]\npath = "lib.rs"\n',
      needs('direct', 'direct'),
      '[workspace]\nexclude = ["apart"]\n[workspace.dependencies]\n',
      'p-inherited = { path = "inherited" }\np-unused = { path = "unused" }\n',
      needs('patched', 'patched', 'patch.crates-io'),
    ];
    const direct = [
      needs('apart', '../apart'),
      'p-inherited.workspace = true\n',
      needs('dev', '../dev', 'dev-dependencies'),
      needs('build', './../build/', 'build-dependencies'),
      needs('target', '../target', "target.'cfg(windows)'.dependencies"),
    ];
    const { ours, theirs } = compare([
      { 'Cargo.toml': root.join(''), 'lib.rs': '' },
      crate('direct', direct.join('')),
      crate('apart', `[workspace]\n${needs('beyond', '../beyond')}`),
      crate('inherited', needs('further', '../further')),
      crate('dev', needs('../outside', '../../outside')),
      ...['build', 'target', 'unused', 'patched', 'beyond', 'further', '../outside'].map((path) =>
        crate(path),
      ),
    ]);
    expect(ours).toEqual(theirs);
  });
});
