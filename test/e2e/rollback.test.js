import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { js, KILL, skipWithout } from '../support/platform.js';
import { PROJECT, project } from '../support/repo.js';

const keptCopy = (text) => readFileSync(/A copy is at (.*)/.exec(text)[1], 'utf8');

function isAlive(pid) {
  return /^\s*[^Z\s]/.test(spawnSync('ps', ['-o', 'stat=', '-p', pid], { encoding: 'utf8' }).stdout);
}

describe('a failure', () => {
  test('is rolled back, and the retry takes the same version', () => {
    const repo = project().change('feat: a').gitHook('pre-commit', 'echo lint says no; exit 1');
    expect(repo.refuses('GIT_FAILED')).toContain('lint says no');
    repo.cuts('1.1.0', '--no-verify');
  });

  test("keeps a copy of a hook's edit", () => {
    const repo = project().change('feat: a');
    expect(
      keptCopy(repo.refuses('HOOK_FAILED', '--scripts.postchangelog=echo thanks >> CHANGELOG.md && exit 1')),
    ).toContain('thanks');
  });

  test("keeps a hook's pull, and takes back a hook's commit of the bump", () => {
    const repo = project()
      .switch('-c', 'ahead')
      .manifest('1.0.0', { pulled: true })
      .commit('fix: a')
      .switch('main');
    repo.fails(
      'HOOK_FAILED',
      '--scripts.prerelease=git merge -q ahead',
      '--scripts.postbump=git commit -qam bump',
      '--scripts.pretag=exit 1',
    );
    expect([repo.head, repo.status]).toEqual([repo.git('rev-parse', 'ahead'), '']);
  });

  test('leaves what --commit-all took in staged again', () => {
    const repo = project().change('fix: a').write({ extra: 'x' });
    repo.git('add', 'extra');
    repo.refuses('HOOK_FAILED', '-a', '--scripts.postcommit=exit 1');
  });

  test('after the commit is pushed rolls nothing back', () => {
    const repo = project();
    repo.withRemote();
    expect(
      repo.fails('HOOK_FAILED', '--scripts.postcommit=git push -q', '--scripts.pretag=exit 1'),
    ).toContain('on a remote');
    repo.cuts('1.0.1', '--skip.bump', '--skip.changelog');
  });

  test('on a branch that a hook made takes both branches back', () => {
    const repo = project().change('feat: a');
    const { head } = repo;
    repo.fails('HOOK_FAILED', '--scripts.postcommit=git switch -qc rel', '--scripts.pretag=exit 1');
    expect([repo.git('rev-parse', 'main', 'rel'), repo.status]).toEqual([`${head}\n${head}`, '']);
  });

  test('leaves an intent to add as it was', () => {
    const repo = project().write({ 'CHANGELOG.md': '# Ours\n' });
    repo.git('add', '--intent-to-add', 'CHANGELOG.md');
    repo.refuses('HOOK_FAILED', '--allow-dirty', '--scripts.pretag=exit 1');
    expect(repo.status).toBe(' A CHANGELOG.md');
  });

  test('to write a file is rolled back', () => {
    const repo = project().change('fix: a');
    repo.fails(
      '(WRITE_FAILED|FILE_UNREADABLE)',
      '--infile=docs/NEWS.md',
      '--scripts.prechangelog=echo x > docs',
    );
    expect(repo.status).toBe('?? docs');
  });

  test('behind a locked index is finished by the next run', () => {
    const repo = project().change('feat: a');
    repo.fails('RECOVERY_FAILED', '--scripts.postcommit=echo x > .git/index.lock && exit 1');
    rmSync(repo.path('.git/index.lock'));
    repo.cuts('1.1.0');
  });
});

test.each(['SIGINT', 'SIGTERM'])("%s rolls back and ends the hook's processes", async (signal) => {
  skipWithout('signals and ps');
  const repo = project().change('feat: a');
  const before = repo.state();
  const { child, ended } = repo.start(
    '--scripts.postcommit=(sleep 60 & echo $! > ../pid); touch ../reached; sleep 60',
  );
  await repo.reached();
  const [pid] = repo.lines('../pid');
  expect(isAlive(pid)).toBe(true);
  child.kill(signal);
  expect(await ended).toEqual({ status: 1, output: expect.stringMatching(/INTERRUPTED.*Rolled back/s) });
  expect(repo.state()).toEqual(before);
  expect(isAlive(pid)).toBe(false);
});

test('a second run is refused while the first goes on', async () => {
  const repo = project().change('feat: a');
  const wait = js(
    "fs.writeFileSync('../reached', ''); setInterval(() => fs.existsSync('../go') && process.exit(), 20)",
  );
  const { ended } = repo.start(`--scripts.postbump=${wait}`);
  await repo.reached();
  repo.fails('LOCKED');
  repo.write({ '../go': '' });
  expect((await ended).status).toBe(0);
  expect(repo.tagsHere).toEqual(['v1.1.0']);
});

describe('after kill -9', () => {
  test.each(['group', 'process'])(
    "of the %s inside git commit, the next run clears git's lock and goes on",
    async (target) => {
      skipWithout('signals and ps');
      const repo = project().change('feat: add whistle').gitHook('pre-commit', 'touch ../reached; sleep 60');
      const { child, ended } = repo.start();
      await repo.reached();
      process.kill(target === 'group' ? -child.pid : child.pid, 'SIGKILL');
      await ended;
      expect(repo.cuts('1.1.0', '--no-verify').stderr).toContain('has been rolled back');
      expect([repo.changelog.match(/add whistle/g).length, repo.status]).toEqual([1, '']);
    },
  );

  test('a dry run sees the state that recovery will give', () => {
    const repo = project().change('feat: a');
    repo.killed(`--scripts.pretag=${KILL}`);
    expect(repo.untouched(() => repo.ok('--dry-run')).stdout).toContain('1.0.0 → 1.1.0');
  });

  test("a dead run's bump isn't taken for the user's unstaged work", () => {
    const repo = project().change('feat: a');
    repo.killed(`--scripts.postbump=${KILL}`);
    expect(repo.ok('next')).toMatchObject({
      stdout: '1.1.0\n',
      stderr: expect.not.stringContaining('unstaged'),
    });
  });

  test("a user's edit is saved, and their other work is left alone", () => {
    const repo = project().change('feat: a');
    repo.killed(`--scripts.postbump=${KILL}`);
    repo.manifest('1.1.0', { mine: true }).write({ 'new.txt': 'x' }).git('add', 'new.txt');
    expect(keptCopy(repo.cuts('1.1.0', '--silent').stderr)).toContain('"mine"');
    expect(repo.status).toBe('A  new.txt');
  });

  test('commits on top of the release are never rewritten', () => {
    const repo = project().change('feat: a');
    repo.killed(`--scripts.pretag=${KILL}`);
    expect(repo.change('fix: b').refuses('RECOVERY_FAILED')).toContain('git tag -a v1.1.0');
    repo.git('tag', 'v1.1.0', 'HEAD~1');
    repo.cuts('1.1.1');
  });

  test('a release that was tagged by hand stands', () => {
    const repo = project().change('feat: a');
    repo.killed(`--scripts.pretag=${KILL}`);
    repo.tag('v1.1.0').untouched(() => repo.ok('--noBumpWhenEmptyChanges'));
  });

  test.each([1, 2])('a journal of format %d is recovered', (format) => {
    const repo = project().change('feat: a');
    cpSync(join(PROJECT, `test/fixtures/journal-${format}`), repo.path('.git/tagwright/active'), {
      recursive: true,
    });
    cpSync(repo.path('.git/index'), repo.path('.git/tagwright/active/index'));
    const journal = '.git/tagwright/active/journal.json';
    repo.write({ [journal]: repo.read(journal).replaceAll('@HEAD@', repo.head) }).manifest('1.1.0');
    expect(repo.cuts('1.1.0').stderr).not.toContain('A copy');
  });

  test('a journal of an unknown format is left alone', () => {
    project().write({ '.git/tagwright/active/journal.json': '{"format":99}' }).refuses('RECOVERY_FAILED');
  });
});

describe('undo', () => {
  test('returns to the bytes before the release', () => {
    const repo = project().change('feat: a').write({ loose: 'x' }).manifest('1.0.0', { staged: true });
    repo.git('add', 'package.json');
    repo.untouched(() => {
      repo.cuts('1.1.0');
      repo.untouched(() => repo.ok('undo', '--dry-run'));
      repo.ok('undo');
    });
    repo.refuses('CANNOT_UNDO', 'undo');
  });

  test('puts a replaced tag back', () => {
    const repo = project().change('fix: a');
    repo.untouched(() => [repo.ok('--skip.bump', '--tag-force'), repo.ok('undo')]);
  });

  test('refuses when the release is edited, pushed or built on', () => {
    const repo = project();
    repo.withRemote();
    repo.ok();
    expect(repo.write({ 'CHANGELOG.md': 'mine' }).refuses('CANNOT_UNDO', 'undo')).toContain('changed since');
    repo.git('push', '-q', '--follow-tags');
    expect(repo.refuses('CANNOT_UNDO', 'undo')).toContain('pushed to origin/main');
    expect(repo.change('fix: a').refuses('CANNOT_UNDO', 'undo')).toContain('no longer HEAD');
  });
});
