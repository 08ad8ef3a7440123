import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folder, PROJECT, project } from './support/repo.js';

const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

test('the tarball installs elsewhere, cuts a release, and has types that check', () => {
  const repo = project()
    .manifest('1.0.0', { scripts: { release: 'tagwright' } })
    .write({ '.gitignore': 'node_modules\n' });
  // `npm pack` would build again, under the feet of the other tests. It packs a copy without scripts instead.
  const copy = folder();
  run(
    PROJECT,
    'cp',
    '-R',
    'bin',
    'dist',
    'templates',
    'src',
    'package.json',
    'schema.json',
    'LICENSE',
    'README.md',
    copy.dir,
  );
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

test('the demo makes a release and shows it', () => {
  expect(run(PROJECT, process.execPath, 'scripts/demo.js')).toMatch(
    /tagging release v1\.1\.0.*### Features.*tag: v1\.1\.0/s,
  );
});
