import { describe, expect, test } from 'vitest';
import { onForge } from '../support/hosted.js';
import { project } from '../support/repo.js';
import { workspace } from '../support/workspace.js';

const RULES = {
  noBumpWhenEmptyChanges: true,
  branches: { main: {}, next: { prerelease: 'next' }, '*.x': {} },
};
const ruled = () => project({ config: RULES });

/** Merges a branch into the current one. `side` wins where the version files conflict. */
function merge(repo, branch, side = 'ours') {
  repo.write({ '.git/info/attributes': 'CHANGELOG.md merge=union\n' });
  repo.git('merge', '--no-ff', '-X', side, branch, '-m', `Merge ${branch}`);
  return repo;
}

/** The notes of the version that the run cuts. */
const notesOf = (repo, version, ...args) =>
  JSON.parse(repo.cuts(version, '--json', ...args).stdout).releases[0].notes;

describe('a channel and a maintenance line', () => {
  test.each(['ours', 'theirs'])("the manual's drawing comes out so, with %s in each conflict", (side) => {
    const repo = ruled();
    repo.change('feat!: drop lids').cuts('2.0.0');
    repo.switch('-c', 'next').change('feat: add whistle').cuts('2.1.0-next.0');
    repo.switch('-c', '1.x', 'v1.0.0').change('fix: seal lid').cuts('1.0.1');
    expect(notesOf(merge(repo.switch('main'), '1.x', side), '2.0.1')).toContain('seal lid');
    expect(notesOf(merge(repo.switch('next'), 'main', side), '2.1.0-next.1')).toMatch(
      /^(?!.*whistle).*seal/s,
    );
    expect(merge(repo.switch('main'), 'next', side).cuts('2.1.0').stderr).toBe('');
    expect(repo.newest).toMatch(/^(?!.*seal).*whistle/s);
    repo.untouched(() => repo.ok());
  });

  test('a prerelease lies above a stable release that is merged in, and graduates above it', () => {
    const repo = ruled().switch('-c', 'next').change('fix: a');
    repo.cuts('1.0.1-next.0');
    repo.switch('main').change('feat: b').cuts('1.1.0');
    merge(repo.switch('next'), 'main').change('fix: c').cuts('1.1.1-next.0');
    repo.change('feat: d').cuts('1.2.0-next.0');
    merge(repo.switch('main'), 'next', 'theirs').cuts('1.2.0');
  });

  test('a squashed channel needs no --from', () => {
    const repo = ruled().switch('-c', 'next').change('feat: add whistle');
    repo.cuts('1.1.0-next.0');
    repo.switch('main').git('merge', '--squash', 'next');
    expect(notesOf(repo.commit('feat: add whistle (#4)'), '1.1.0')).toContain('add whistle');
  });

  test('the reason names a prerelease that is the lower bound', () => {
    const repo = project().change('feat!: a').released('2.0.0-alpha.0');
    repo.git('revert', '--no-edit', 'HEAD', 'HEAD~1');
    expect(repo.change('fix: b').cuts('2.0.0').stdout).toContain(
      '(major: 1 fix, and it must follow 2.0.0-alpha.0)',
    );
  });

  test('the level is that of the step, where a squash has hidden the feature', () => {
    const repo = ruled().switch('-c', 'next').change('feat: add whistle').released('1.1.0-next.0');
    repo.switch('main').git('merge', '--squash', 'next');
    expect(repo.commit('fix: whistle (#4)').ok('--dry-run').stdout).toContain(
      '1.1.0-next.0 → 1.1.0 (minor: 1 fix, and it must follow 1.1.0-next.0)',
    );
  });

  test('merging one channel into another gets no warning', () => {
    const repo = project().change('feat: a');
    repo.ok('-p', 'alpha');
    repo.switch('-c', 'beta').ok('-p', 'beta');
    repo.switch('main').change('fix: b').ok('-p', 'alpha');
    expect(merge(repo.switch('beta'), 'main', 'theirs').cuts('1.1.0-beta.1', '-p', 'beta').stderr).toBe('');
  });

  test.each([[['-x']], [[]]])('a backport by cherry-pick %j is not new when it is merged up', (flags) => {
    const repo = ruled().change('feat!: a').change('fix: seal lid');
    const fix = repo.head;
    repo.cuts('2.0.0');
    repo.switch('-c', '1.x', 'v1.0.0').git('cherry-pick', ...flags, fix);
    repo.cuts('1.0.1');
    merge(repo.switch('main'), '1.x').untouched(() => repo.ok());
  });

  test("another line's Release-As footer is spent", () => {
    const repo = ruled().change('feat!: a');
    repo.cuts('2.0.0');
    repo.switch('-c', '1.x', 'v1.0.0').change('fix: b\n\nRelease-As: 1.0.5').cuts('1.0.5');
    merge(repo.switch('main'), '1.x').cuts('2.0.1');
  });
});

describe('a file below the base', () => {
  const stale = () => project().change('feat: a').released('1.1.0').manifest('1.0.0').commit('fix: b');

  test('is stale for every command, and one line says so', () => {
    const repo = stale();
    expect(['current', 'next'].map((command) => repo.ok(command).output)).toEqual(['1.1.0\n', '1.1.1\n']);
    expect(JSON.parse(repo.ok('bump', '--dry-run', '--json').stdout).version).toBe('1.1.1');
    expect(JSON.parse(repo.ok('init', '--dry-run', '--json').stdout).config.skip).toBeUndefined();
    const { stdout, stderr } = repo.cuts('1.1.1');
    expect([stdout.match(/package\.json says 1\.0\.0.*v1\.1\.0/g).length, stderr]).toEqual([1, '']);
  });

  test('is stale where an untagged release of another line brought it', () => {
    const repo = project().change('feat!: a').released('2.0.0').switch('-c', 'old', 'v1.0.0');
    repo.change('fix: b').ok('--skip.tag');
    merge(repo.switch('main'), 'old', 'theirs').cuts('2.0.1');
  });

  test('leads in a project that starts its numbers again, from the first commit on', () => {
    const repo = project({ version: '5.2.0' }).manifest('0.1.0');
    expect(repo.ok('next').stdout).toBe('0.1.1\n');
    repo.commit('fix: start again').cuts('0.1.1');
    repo.change('feat!: a').cuts('0.2.0-rc.0', '-p', 'rc');
    expect(repo.change('fix: b').cuts('0.2.0').stderr).toContain('higher release v5.2.0');
  });

  test('leads where the release that started again was amended', () => {
    const repo = project({ version: '5.2.0' }).change('feat: a').released('0.1.0');
    repo.git('commit', '--amend', '-m', 'chore: release 0.1.0');
    repo.change('fix: b').refuses('TAG_NOT_ANCESTOR');
    repo.cuts('0.1.1', '--from', 'HEAD~1');
  });

  test('leads in a fork that has set a version of its own, and not tagged it yet', () => {
    const repo = project({ version: '3.0.0' }).switch('-c', 'upstream').change('fix: a').released('3.0.1');
    merge(repo.switch('main').manifest('0.1.0').commit('chore: fork'), 'upstream').cuts('0.1.1');
  });

  test('is stale where it has a prerelease that sorts below a release which it merged', () => {
    const repo = project()
      .switch('-c', 'next')
      .change('fix: a')
      .switch('main')
      .change('feat: b')
      .released('1.1.0');
    merge(repo.switch('next'), 'main').released('1.0.1-next.1');
    merge(repo.switch('main'), 'next', 'theirs').cuts('1.1.1');
  });

  test('leads in a fork, through its prereleases too', () => {
    const repo = project().switch('-c', 'upstream').change('feat!: theirs').released('2.0.0');
    merge(repo.switch('main').change('fix: ours').released('1.0.1'), 'upstream').change('fix: a');
    repo.cuts('1.0.2-rc.0', '-p', 'rc');
    repo.cuts('1.0.2');
  });
});

describe('a version that another branch has taken', () => {
  const hintsOf = (text) => Array.from(text.match(/^hint: .*/m)[0].matchAll(/`(.*?)`/g), ([, code]) => code);

  test('is refused, and each way of the hint works', () => {
    const repo = ruled().switch('-c', '1.0.x').change('fix: a');
    repo.cuts('1.0.1');
    const refusal = repo.switch('main').change('fix: b').refuses('TAG_EXISTS');
    expect(refusal).not.toContain('--tag-force');
    const [command, flags] = hintsOf(refusal);
    expect(repo.ok('next', ...flags.split(' ')).stdout).toBe('1.1.0\n');
    repo.follow(command).cuts('1.0.2');
  });

  test('in a workspace, the hint gets every package through', () => {
    const repo = workspace().switch('-c', 'hotfix').change('fix: a', 'packages/lid');
    repo.ok();
    const [, flags] = hintsOf(repo.switch('main').change('fix: b', 'packages/lid').refuses('TAG_EXISTS'));
    repo.ok(...flags.split(' '));
    expect(repo.tagsHere).toEqual(['lid@1.1.0', 'pot@1.1.0', 'tray@1.1.0']);
  });
});

describe('a release without a tag', () => {
  test('is on the commit that has its section too, for a dry run and for publish', () => {
    const repo = project();
    const remote = repo.withRemote();
    repo.change('feat: a').manifest('1.1.0').commit('chore: go to 1.1.0').change('fix: b');
    repo.ok('--skip.bump', '--skip.tag');
    expect(repo.ok('--dry-run').stderr).toContain(`git tag v1.1.0 ${repo.head.slice(0, 12)}`);
    repo.ok('publish');
    expect(remote.git('rev-parse', 'v1.1.0^{}')).toBe(repo.head);
  });

  test('counts where it is a first release that the forge has retitled', () => {
    const repo = project({ tag: null }).change('feat: add whistle');
    repo.ok('--first-release', '--skip.tag');
    repo.git('commit', '--amend', '-m', 'chore(release): 1.0.0 (#1)');
    expect(notesOf(repo.change('fix: seal lid'), '1.0.1')).not.toContain('whistle');
  });

  test('is none where a folder was copied', () => {
    const repo = workspace().change('fix: a', 'packages/cup');
    repo.ok();
    const remote = repo.withRemote();
    repo.write({ 'packages/mug/CHANGELOG.md': repo.read('packages/cup/CHANGELOG.md') });
    repo.manifest('1.0.1', { name: 'mug' }, 'packages/mug').commit('chore: start mug').ok('publish');
    expect(remote.git('tag', '-l', 'mug*')).toBe('');
  });

  test('is superseded for a plain release as it is for release-pr', async () => {
    const { repo } = await onForge(project());
    await repo.land('feat: add whistle').job('release-pr');
    expect(repo.land('feat!: slipped in').accept().ok('current').stdout).toBe('1.0.0\n');
    const { stderr } = repo.cuts('2.0.0');
    expect(stderr).toMatch(/^warning: 1\.1\.0 was never tagged.*\n$/);
    expect(repo.changelog.match(/1\.1\.0|add whistle/g)).toEqual(['add whistle']);
  });

  test('counts where only the tags give the version, unless its section was written ahead', () => {
    const repo = project({ files: {} }).change('feat: a');
    repo.ok('--skip.tag');
    expect(repo.ok('next', '--skip.changelog').stdout).toBe('1.1.0\n');
    expect(['current', 'next'].map((command) => repo.ok(command).stdout)).toEqual(['1.1.0\n', '1.1.1\n']);
    repo.write({ 'CHANGELOG.md': '# News\n\n## 1.1.0\n\n- Better\n' }).commit('docs: notes');
    expect(repo.ok('next').stdout).toBe('1.1.0\n');
  });

  test('keeps notes that were written by hand', () => {
    const repo = project().change('feat!: a').manifest('1.1.0');
    repo.write({ 'CHANGELOG.md': '# News\n\n## 1.1.0\n\n- Better\n' }).commit('chore: 1.1.0');
    repo.change('fix: b').cuts('1.1.1');
    expect(repo.changelog).toContain('- Better');
  });
});
