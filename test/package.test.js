import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, lstatSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Parser } from 'commonmark';
import { expect, test } from 'vitest';
import { folder, PROJECT, project } from './support/repo.js';

const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

/** A folder with the tracked files as they are in the working tree. */
function workingTree() {
  const copy = folder();
  for (const name of run(PROJECT, 'git', 'ls-files', '-z').split('\0')) {
    if (name && existsSync(join(PROJECT, name))) cpSync(join(PROJECT, name), copy.path(name));
  }
  return copy;
}

/** The files that a page's relative links and images point to. */
function linkedFiles(markdown) {
  const files = [];
  const walker = new Parser().parse(markdown).walker();
  for (let step; (step = walker.next());) {
    const { destination } = step.node;
    if (step.entering && destination && !/^([a-z][a-z\d+.-]*:|\/\/|#)/i.test(destination))
      files.push(decodeURIComponent(destination.replace(/[?#].*/, '')));
  }
  return files;
}

function expectManual(installed) {
  const pages = readdirSync(installed.path('docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => join('docs', name));
  const links = ['README.md', ...pages].flatMap((page) =>
    linkedFiles(installed.read(page)).map((file) => ({ page, file: join(dirname(page), file) })),
  );
  expect(links).toContainEqual({ page: 'README.md', file: 'CONTRIBUTING.md' });
  expect(links.filter(({ file }) => !installed.has(file))).toEqual([]);
  expect(installed.has('CHANGELOG.md')).toBe(true);
}

test('the tarball installs elsewhere, cuts a release, and has its manual and types that check', () => {
  const repo = project()
    .manifest('1.0.0', { scripts: { release: 'tagwright' } })
    .write({ '.gitignore': 'node_modules\n' });
  // `npm pack` would build again, under the feet of the other tests. It packs a copy without scripts instead.
  const copy = workingTree();
  cpSync(join(PROJECT, 'dist'), copy.path('dist'), { recursive: true });
  run(copy.dir, 'npm', 'pkg', 'delete', 'scripts');
  const [{ filename, files }] = JSON.parse(run(copy.dir, 'npm', 'pack', '--json'));
  expect(files.map(({ path }) => path).filter((path) => path.startsWith('src/'))).toEqual([]);
  run(
    repo.dir,
    'npm',
    'install',
    '--save-dev',
    '--prefer-offline',
    '--no-audit',
    '--no-fund',
    copy.path(filename),
  );
  expectManual(repo.at('node_modules/tagwright'));

  repo.commit('feat: add whistle');
  run(repo.dir, 'npm', 'run', 'release');
  expect([repo.version, repo.json('package-lock.json').version, repo.tagsHere]).toEqual([
    '1.1.0',
    '1.1.0',
    ['v1.1.0'],
  ]);
  expect(run(repo.dir, 'node_modules/.bin/release', '--dry-run')).toContain('1.1.1');

  repo.write({
    'use.mts': `import cut from 'tagwright';
      const tag: string | undefined = (await cut({ skip: { tag: true }, prerelease: 'rc' })).releases[0]?.tag;
      // @ts-expect-error no such option
      await cut({ dryrun: true });`,
  });
  const types = ['--typeRoots', join(PROJECT, 'node_modules/@types'), '--types', 'node'];
  run(
    repo.dir,
    join(PROJECT, 'node_modules/.bin/tsc'),
    '--noEmit',
    '--strict',

    '--module',
    'nodenext',
    ...types,
    'use.mts',
  );
});

test('a global install from git cuts a release, and has its manual', { timeout: 300_000 }, () => {
  const source = workingTree().init().commit('chore: start');
  const prefix = folder();
  const flags = ['--global', '--prefix', prefix.dir, '--prefer-offline', '--no-audit', '--no-fund'];
  run(prefix.dir, 'npm', 'install', ...flags, `git+${pathToFileURL(source.dir)}`);

  const installed = prefix.at('lib/node_modules/tagwright');
  expect(lstatSync(installed.dir).isSymbolicLink()).toBe(false);
  // A plain release loads few of the dependencies. This fails if any is missing.
  run(prefix.dir, 'npm', 'ls', '--all', ...flags);
  expectManual(installed);

  const repo = project().commit('feat: add whistle');
  run(repo.dir, prefix.path('bin/tagwright'));
  expect([repo.version, repo.tagsHere]).toEqual(['1.1.0', ['v1.1.0']]);
});

test('the demo makes a release and shows it', () => {
  expect(run(PROJECT, process.execPath, 'scripts/demo.js')).toMatch(
    /tagging release v1\.1\.0.*### Features.*tag: v1\.1\.0/s,
  );
});
