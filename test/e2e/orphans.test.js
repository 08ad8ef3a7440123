import { readdirSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { skipWithout, temporaryIn } from '../support/platform.js';
import { expectWholeRelease, runWithFault, startingPoint } from '../support/faults.js';

/** Kills the run as soon as it has started this git command, and waits until that command has ended too. */
async function orphan(repo, command, ...args) {
  skipWithout('signals and ps');
  repo.env.GIT_TRACE2_EVENT = repo.outside('trace');
  expect(runWithFault(repo, 'kill', `during-${command}`, ...args).status).toBe(null);
  delete repo.env.GIT_TRACE2_EVENT;
  const hasEnded = () => {
    const events = repo
      .read('../trace')
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
    const { sid } = events.findLast(({ event, name }) => event === 'cmd_name' && name === command) ?? {};
    return events.some((each) => each.sid === sid && each.event === 'atexit');
  };
  await vi.waitUntil(hasEnded, { timeout: 30_000, interval: 20 });
}

test.each(['add', 'commit', 'reset', 'tag'])(
  'a git %s that outlives the run does no harm',
  async (command) => {
    const repo = startingPoint('dirty');
    await orphan(repo, command);
    expect(repo.git('show', ':tracked.txt', ':staged.txt')).toBe('two\nstaged');
    if (command !== 'tag') repo.ok();
    expectWholeRelease(repo, 'dirty');
    expect(repo.git('tag', '--list', '--format=%(contents)', 'v1.1.0')).toBe('chore(release): 1.1.0');
    expect(readdirSync(repo.path('.git')).filter((name) => name.includes('input'))).toEqual([]);
  },
);

test.each(['update-ref', 'update-index'])(
  'a git %s that outlives a rollback does no harm',
  async (command) => {
    const repo = startingPoint('dirty');
    await orphan(repo, command, '--scripts.pretag=exit 3');
    repo.ok();
    expectWholeRelease(repo, 'dirty');
  },
);

test('a release and its rollback need no temporary folder', () => {
  const repo = startingPoint('dirty');
  repo.env = temporaryIn(repo.path('tracked.txt'));
  expect(repo.refuses('HOOK_FAILED', '--scripts.pretag=exit 3')).toContain('Rolled back');
});
