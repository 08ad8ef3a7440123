import { expect, test } from 'vitest';
import { folder, project } from '../support/repo.js';
import { workspace } from '../support/workspace.js';

const statusOf = (repo, ...args) =>
  JSON.parse(repo.untouched(() => repo.ok('status', '--json', ...args)).stdout);

test('shows what the tags, the files and the changelog say, and where they disagree', () => {
  const repo = project().change('feat: add whistle');
  repo.ok();
  const base = { version: '1.1.0', tag: 'v1.1.0', commit: repo.head };
  repo.manifest('1.0.0').commit('chore: go back').change('fix: a').change('fix: b').change('Tidy up');
  expect(statusOf(repo)).toEqual({
    packages: [
      {
        ...{ name: 'kettle', path: '.', version: '1.1.0', tag: 'v1.1.0', base, previous: base },
        files: [{ path: 'package.json', version: '1.0.0', state: 'stale' }],
        changelog: { path: 'CHANGELOG.md', version: '1.1.0' },
        commits: { fix: 2, chore: 1, other: 1 },
        since: ['v1.1.0'],
        ...{ next: '1.1.1', level: 'patch', reason: '2 fixes' },
      },
    ],
    refusals: [],
  });
  expect(repo.ok('status').stdout).toMatch(/package\.json +1\.0\.0 \(stale.*next +1\.1\.1/s);
});

test("the previous release is that of the run's channel", () => {
  const repo = project().change('feat: a').released('1.1.0-rc.0').change('fix: b');
  expect(statusOf(repo, '-p', 'rc').packages).toMatchObject([
    { base: { tag: 'v1.0.0' }, previous: { tag: 'v1.1.0-rc.0' }, commits: { fix: 1 }, next: '1.1.0-rc.1' },
  ]);
});

test('where the file wins over a tag, it counts the commits from where the warning says', () => {
  const repo = project().change('feat: a').released('1.1.0');
  repo.manifest('0.5.0').commit('chore: start again').change('fix: b');
  const { stdout, stderr } = repo.ok('status');
  expect(stdout).toContain('1 fix, 1 chore since v1.1.0\n');
  expect(stderr).toContain('commits count from v1.1.0.');
});

test('lists every package of a workspace, with null where there is nothing to release', () => {
  const { packages } = statusOf(workspace().change('fix: a', 'packages/pot'));
  expect(packages.map(({ name, next }) => `${name} ${next}`)).toEqual([
    'cup null',
    'lid null',
    'pot 1.0.1',
    'tray 1.0.1',
  ]);
});

test('shows a refusal, and exits with 0', () => {
  const repo = project().switch('-c', 'other').released('1.0.1').switch('main').change('fix: a');
  expect(repo.ok('status').stdout).toMatch(
    /next +1\.0\.1.*would be refused \[TAG_EXISTS\].*git merge v1\.0\.1/s,
  );
  expect(statusOf(repo.write({ 'package.json': '{' }))).toMatchObject({
    packages: [],
    refusals: [{ code: 'FILE_UNREADABLE' }],
  });
});

test('is an error outside a repository, and with a wrong config', () => {
  folder().fails('NOT_A_REPOSITORY', 'status');
  project({ config: { tagPrefix: 1 } }).fails('INVALID_CONFIG', 'status');
});
