import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const GNU_TIME = '/usr/bin/time';
const PATIENCE_MS = 120_000;
/** A command that is slower than this runs three times at most. */
const SLOW_MS = 10_000;

/**
 * One run: the wall time of the whole process, and the peak memory of its largest process where GNU time tells it.
 * Its temporary folder is empty, as on a fresh CI machine. So it finds no compile cache, and pays for writing one.
 */
async function runOnce(commandLine, cwd) {
  const scratch = mkdtempSync(join(tmpdir(), 'tagwright-bench-'));
  return timed(commandLine, cwd, scratch).finally(() => rmSync(scratch, { recursive: true }));
}

async function timed(commandLine, cwd, scratch) {
  const report = join(scratch, 'memory');
  const env = { ...process.env, TMPDIR: scratch };
  const hasTime = process.platform === 'linux' && existsSync(GNU_TIME);
  const [command, ...args] = hasTime ? [GNU_TIME, '-f', '%M', '-o', report, ...commandLine] : commandLine;
  const start = performance.now();
  // In a group of its own, so that giving up ends all of it and later figures aren't disturbed.
  const child = spawn(command, args, { cwd, env, stdio: 'ignore', detached: true });
  const timer = setTimeout(() => process.kill(-child.pid, 'SIGKILL'), PATIENCE_MS);
  const [status] = await once(child, 'exit');
  const ms = performance.now() - start;
  clearTimeout(timer);
  if (status !== 0) return { failure: status === null ? `over ${PATIENCE_MS / 1000} s` : `exit ${status}` };
  return { ms, mib: hasTime ? Number(readFileSync(report, 'utf8')) / 1024 : undefined };
}

const median = (numbers) => numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)];

/**
 * Runs the commands in turn, round after round, so that a slow moment of the machine hits them all. The first round only
 * brings the files into memory. `reset` follows each run, untimed.
 */
export async function measure(commands, cwd, rounds, reset) {
  const samples = new Map(Object.keys(commands).map((name) => [name, []]));
  for (let round = 0; round <= rounds; round++) {
    for (const [name, runs] of samples) {
      const enough = runs[0]?.failure ?? (runs.length >= 3 && runs[0].ms > SLOW_MS);
      if (!enough) runs.push(await runOnce(commands[name], cwd).finally(reset));
    }
  }
  return Array.from(samples, ([name, runs]) => {
    const counted = runs[0].ms > SLOW_MS ? runs : runs.slice(1);
    const failure = runs.find((run) => run.failure)?.failure;
    return failure
      ? { name, failure }
      : { name, ms: median(counted.map(({ ms }) => ms)), mib: Math.max(...counted.map(({ mib }) => mib)) };
  });
}
