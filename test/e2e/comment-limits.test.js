// A release of many pull requests, against a forge that only keeps a list.
import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { ApiError } from '../../src/forges/api.js';
import { ReleaseComments } from '../../src/publish/comments.js';
import { openCheckout } from '../../src/read/checkout.js';
import { readConfig } from '../../src/read/config/config.js';
import { readProject } from '../../src/read/project/project.js';
import { openRepository } from '../../src/system/git/repository.js';
import { project } from '../support/repo.js';

const LOCKED = 100;

async function releaseOf(count) {
  const repo = project();
  const commits = Array.from({ length: count }, (_, at) => {
    const message = `fix: part ${at + 1}`;
    const parent = at === 0 ? `from ${repo.head}\n` : '';
    return `commit refs/heads/main\ncommitter A <a@example.com> ${repo.clock + at} +0000\ndata ${message.length}\n${message}\n${parent}`;
  });
  execFileSync('git', ['fast-import', '--quiet'], { cwd: repo.dir, input: commits.join('') });
  repo.released('1.0.1');
  const repository = await openRepository(repo.dir);
  const read = await readProject(await readConfig({ cwd: repo.dir }), openCheckout(repository));
  const [threads, said] = [new Map(), []];
  const reporter = {
    progress() {},
    info: (text) => said.push(text),
    warn: ({ message }) => said.push(message),
  };
  const context = { repository, project: read, reporter, signal: new AbortController().signal };
  const pullOf = ({ hash, message }) =>
    message.startsWith('fix') ? [[hash, { number: Number(message.slice(10)) }]] : [];

  async function comment(writesPerHour) {
    const http = { recentWrites: 0 };
    const add = async ({ number }, body) => {
      if (number === LOCKED) throw new ApiError(403, 'The issue is locked.', '');
      threads.set(number, [...(threads.get(number) ?? []), { body }]);
      http.recentWrites++;
    };
    const api = {
      title: 'The forge',
      writesPerHour,
      comments: () => ({
        add,
        own: async ({ number }) => threads.get(number) ?? [],
        closedBy: async () => [],
      }),
      origins: () => ({ pullsOf: async (_, wanted) => new Map(wanted.flatMap(pullOf)) }),
    };
    const comments = new ReleaseComments(context, { api }, http, { find: async () => ({}) });
    const task = comments.taskFor({ pkg: read.packages[0], version: '1.0.1', tag: 'v1.0.1' });
    const { status } = await task.ask();
    return status === 'pending' ? (await task.send()).status : status;
  }
  return { comment, threads, said };
}

test('comments stop at the limit for an hour, go on in the next run, and end at 200', async () => {
  const { comment, threads, said } = await releaseOf(210);
  expect([await comment(50), threads.size]).toEqual(['skipped', 50]);
  expect([await comment(), await comment()]).toEqual(['done', 'already']);
  expect([threads.size, Math.min(...threads.keys()), [...threads.values()].flat().length]).toEqual([
    199, 11, 199,
  ]);
  expect(said.join('\n')).toMatch(/newest 200[^]*50 changes an hour[^]*#100 is locked/);
});
