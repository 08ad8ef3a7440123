import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, renameSync, utimesSync } from 'node:fs';
import { hostname } from 'node:os';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { skipWithout } from '../support/platform.js';
import { project } from '../support/repo.js';

const HOST = hostname().replace(/[^\w.-]/g, '_');
const WAIT = 'require("fs").writeFileSync("../reached", ""); setTimeout(() => {}, 60000)';
const lockOf = (repo) => readdirSync(repo.path('.git')).find((name) => name.startsWith('tagwright-'));

function preloading(repo, code) {
  repo.write({ '../preload.cjs': code }).env.NODE_OPTIONS =
    `-r ${JSON.stringify(repo.outside('preload.cjs'))}`;
  return repo;
}

test("a lock without a start time that has the run's own id is taken over", () => {
  const plant = `require('fs').writeFileSync('.git/tagwright-' + process.pid + '--abcd1234@${HOST}.lock', '')`;
  const repo = preloading(project().change('feat: a'), plant);
  repo.cuts('1.1.0');
  expect(lockOf(repo)).toBeUndefined();
});

describe('with ps', () => {
  beforeEach(() => skipWithout('signals and ps'));

  test('a lock without a start time holds only if its process is older than it', () => {
    const lock = `.git/tagwright-${process.pid}--abcd1234@${HOST}.lock`;
    const repo = project().change('feat: a');
    repo.write({ [lock]: '' }).fails('LOCKED');
    utimesSync(repo.path(lock), 1e9, 1e9);
    repo.cuts('1.1.0');
  });

  test("without /proc, a dead run's lock is taken over and its hook is ended, and no other process", async () => {
    const hideProc = `const fs = require('fs'), { existsSync } = fs;
      fs.existsSync = (path) => path !== '/proc/self/stat' && existsSync(path);`;
    const repo = preloading(project().change('feat: a'), hideProc);
    repo.write({ '../hook.cjs': `require('fs').writeFileSync('../pid', String(process.pid)); ${WAIT}` });
    const { child, ended } = repo.start('--scripts.postbump=node ../hook.cjs');
    await repo.reached();
    repo.fails('LOCKED');
    child.kill('SIGKILL');
    await ended;
    const { marker } = repo.json('.git/tagwright/active/journal.json').running;
    const bystander = spawn(process.execPath, ['-e', WAIT, `TAGWRIGHT_PROCESS=${marker}`], { cwd: repo.dir });
    onTestFinished(() => bystander.kill());
    await repo.reached();
    const lock = lockOf(repo);
    renameSync(repo.path(`.git/${lock}`), repo.path(`.git/${lock.replace(/\d+/, '1')}`));
    repo.cuts('1.1.0');
    const [state] = await once(
      spawn('sh', ['-c', `ps -o stat= -p ${repo.read('../pid')}; echo gone`]).stdout,
      'data',
    );
    expect(String(state)).toMatch(/^\s*(Z|gone)/);
    bystander.kill('SIGHUP');
    expect(await once(bystander, 'exit')).toEqual([null, 'SIGHUP']);
  });
});
