import { expect, test } from 'vitest';
import { workspace } from '../support/workspace.js';

const ALPHA = { packages: { 'packages/lid': { prerelease: 'alpha' } } };
const notesOf = (repo, name) => repo.read(`packages/${name}/CHANGELOG.md`).split(/^(?=##? \[?\d)/m)[1];

test('a prerelease widens a peer range, and the stable release neither keeps nor claims that', () => {
  const prepare = (each) => each.member('cup', { peerDependencies: { lid: '^1.0.0' } });
  const repo = workspace({ prepare }).change('feat: a', 'packages/lid');
  repo.ok('-p', 'rc');
  expect(repo.of('cup').peerDependencies.lid).toBe('^1.0.0 || ^1.1.0-rc.0');
  expect(repo.ok().stderr).toBe('');
  expect(repo.of('cup').peerDependencies.lid).toBe('^1.0.0');
  expect(notesOf(repo, 'cup')).not.toContain('update lid');
});

test('the notes claim an update for a range that changes, in the file or when it is packed', () => {
  const prepare = (each) => each.member('cup', { dependencies: { lid: '1.x' } });
  const repo = workspace({ range: 'workspace:^', prepare }).change('feat: a', 'packages/lid');
  repo.ok();
  const claims = ['cup', 'pot', 'tray'].map((name) => /update \w+/.exec(notesOf(repo, name))?.[0]);
  expect(claims).toEqual([undefined, 'update lid', 'update pot']);
});

test('a stable dependent is not released on to a prerelease, then or later', () => {
  const repo = workspace({ config: ALPHA }).change('feat!: a', 'packages/lid');
  expect(repo.ok().stderr).toContain('pot is stable, so it keeps lid ^1.0.0');
  expect(repo.tagsHere).toEqual(['lid@2.0.0-alpha.0']);
  repo.change('fix: b', 'packages/pot').ok();
  expect(repo.of('pot')).toMatchObject({ version: '1.0.1', dependencies: { lid: '^1.0.0' } });
});

test('a dependent whose range must follow is held back, and named', () => {
  const repo = workspace({ config: ALPHA, range: 'workspace:^' }).change('feat!: a', 'packages/lid');
  expect([repo.ok().stderr, repo.tagsHere]).toEqual([
    expect.stringContaining('pot is not released along'),
    ['lid@2.0.0-alpha.0'],
  ]);
});

test('a stable release for its own commits keeps its range', () => {
  const repo = workspace({ config: ALPHA })
    .change('feat!: a', 'packages/lid')
    .change('fix: b', 'packages/pot');
  expect(repo.ok().stderr).toContain('pot is stable, so it keeps lid ^1.0.0');
  expect(repo.of('pot')).toMatchObject({ version: '1.0.1', dependencies: { lid: '^1.0.0' } });
  expect(notesOf(repo, 'pot')).not.toContain('update lid');
});

test("a first stable version gets a warning beside another's change, and none by itself", () => {
  const repo = workspace().member('mug', {}, '0.1.0-alpha.3').change('feat: a', 'packages/mug');
  expect(repo.tag('mug@0.1.0-alpha.3').ok('--dry-run').stderr).toBe('');
  repo.change('fix: b', 'packages/cup');
  expect(repo.ok('--dry-run').stderr).toContain('mug has no change since 0.1.0-alpha.3');
  repo.config({ packages: { 'packages/mug': { prerelease: 'alpha' } } }).commit('chore: a');
  expect([repo.ok().stderr, repo.tagsHere]).toEqual(['', ['cup@1.0.1']]);
});
