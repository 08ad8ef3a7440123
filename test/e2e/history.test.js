import { expect, test } from 'vitest';
import { WINDOWS } from '../support/platform.js';
import { folder, project } from '../support/repo.js';

test('a fix that is merged up from a maintenance release is new, in a rebuild too', () => {
  const repo = project().change('feat!: drop lids').released('2.0.0');
  repo.switch('-c', 'old', 'v1.0.0').change('fix: old drip').released('1.0.1').switch('main');
  repo.git('merge', '-X', 'ours', 'old', '-m', 'Merge old');
  repo.change('fix: new drip').cuts('2.0.1');
  expect(repo.newest).toContain('v2.0.0...v2.0.1');
  expect(repo.newest.match(/drop lids|\w+ drip/g)).toEqual(['new drip', 'old drip']);
  expect(repo.ok('notes', '--to', 'v2.0.1').stdout).toContain('old drip');
});

test('a maintenance release lists a fix that a later line has released too', () => {
  const repo = project().change('fix: drip');
  repo.git('branch', 'old');
  repo.change('feat!: drop lids').released('2.0.0').switch('old').cuts('1.0.1');
  expect(repo.newest).toContain('drip');
});

test('a prerelease counter is unique across branches', () => {
  const repo = project().switch('-c', 'a').change('feat: a');
  repo.cuts('1.1.0-beta.0', '-p', 'beta');
  repo.switch('-c', 'b', 'v1.0.0').change('feat: b').cuts('1.1.0-beta.1', '-p', 'beta');
});

test('the package file decides, with a warning when a higher release is reachable', () => {
  const repo = project().change('feat!: a').tag('v3.0.0').change('fix: b');
  expect(repo.cuts('1.0.1').stderr).toContain('higher release v3.0.0');
});

test('no git setting, locale or commit text changes the result', () => {
  const repo = project().change('feat: a').released('1.1.0').change('fix: zèbre');
  repo.change(
    'fix: åsa\n\n(tag: v9.0.0)\n-hash-\nbad\n------------------------ >8 ------------------------\nfeat!: no',
  );
  repo.git('notes', 'add', '-m', 'BREAKING CHANGE: a note');
  const expected = repo.ok('--dry-run').stdout;
  const settings = {
    'format.pretty': 'format:%h %s',
    'log.excludeDecoration': 'refs/tags/*',
    'log.showSignature': 'true',
    'log.decorate': 'full',
    'color.ui': 'always',
    'i18n.logOutputEncoding': 'UTF-16',
    'core.abbrev': '20',
    'core.commentChar': 'c',
    'commit.cleanup': 'strip',
    'status.showUntrackedFiles': 'no',
  };
  for (const [key, value] of Object.entries(settings)) repo.git('config', key, value);
  repo.env.LC_ALL = 'sv_SE.UTF-8';
  expect(repo.ok('--dry-run').stdout).toBe(expected);
  repo.cuts('1.1.1');
  expect(repo.newest).toMatch(/åsa.*zèbre/s);
});

test('a linked worktree with a detached HEAD', () => {
  const repo = project().change('feat: a');
  repo.git('worktree', 'add', '-q', '--detach', '../linked');
  const linked = repo.at('../linked');
  linked.refuses('HOOK_FAILED', '--scripts.pretag=exit 1');
  linked.cuts('1.1.0');
  expect(repo.version).toBe('1.0.0');
});

test('a submodule', () => {
  const outer = project({ version: '5.0.0' });
  outer.git(
    '-c',
    'protocol.file.allow=always',
    'submodule',
    'add',
    '-q',
    project().change('feat: a').dir,
    'inner',
  );
  outer.at('inner').git('config', 'user.name', 'Test Author');
  outer.at('inner').git('config', 'user.email', 'author@example.com');
  outer.at('inner').cuts('1.1.0');
  expect(outer.git('tag')).toBe('v5.0.0');
});

test('a subfolder with an odd name in a SHA-256 repository', () => {
  // Windows allows no star in a name.
  const name = WINDOWS ? '-[a] é' : '-[a] é*';
  const repo = folder()
    .init('--object-format=sha256')
    .manifest('1.0.0', {}, name)
    .commit('chore: start')
    .tag('v1.0.0');
  const inner = repo.change('feat: a').at(name);
  repo.untouched(() => inner.fails('HOOK_FAILED', '--scripts.pretag=exit 1'));
  inner.cuts('1.1.0');
  expect([inner.has('CHANGELOG.md'), repo.status]).toEqual([true, '']);
});

test('wrong clocks hide no tag, and bring no released commit back', () => {
  const repo = project({ files: {}, tag: null }).change('feat!: old');
  repo.git('branch', 'side');
  const chores = (clock) => {
    repo.clock = clock;
    for (let count = 0; count < 8; count++) repo.change('chore: tidy');
  };
  chores(1_500_000_000);
  repo.tag('v3.2.0');
  chores(1_400_000_000);
  expect(repo.ok('next').stdout).toBe('3.2.1\n');
  repo.clock = 1_800_000_000;
  repo.switch('side').change('fix: a').switch('main').git('merge', 'side', '-m', 'Merge side');
  expect(repo.ok('next').stdout).toBe('3.2.1\n');
});

test("git's own variables for the repository and for pathspecs do no harm", () => {
  const inner = project().manifest('1.0.0', {}, 'inner').commit('fix: a').at('inner');
  Object.assign(inner.env, { GIT_DIR: '../.git', GIT_WORK_TREE: '..', GIT_LITERAL_PATHSPECS: '1' });
  inner.cuts('1.0.1');
});
