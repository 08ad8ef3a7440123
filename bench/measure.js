import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';

const GNU_TIME = '/usr/bin/time';
const PATIENCE_MS = 120_000;
/** A command that is slower than this runs three times at most. */
const SLOW_MS = 10_000;

/** One run: the wall time of the whole process, and the peak memory of its largest process where GNU time tells it. */
async function runOnce(commandLine, cwd) {
  const report = `${cwd}.memory`;
  const hasTime = process.platform === 'linux' && existsSync(GNU_TIME);
  const [command, ...args] = hasTime ? [GNU_TIME, '-f', '%M', '-o', report, ...commandLine] : commandLine;
  const start = performance.now();
  // In a group of its own, so that giving up ends all of it and later figures aren't disturbed.
  const child = spawn(command, args, { cwd, stdio: 'ignore', detached: true });
  const timer = setTimeout(() => process.kill(-child.pid, 'SIGKILL'), PATIENCE_MS);
  const [status] = await once(child, 'exit');
  const ms = performance.now() - start;
  clearTimeout(timer);
  if (status !== 0) return { failure: status === null ? `over ${PATIENCE_MS / 1000} s` : `exit ${status}` };
  return { ms, mib: hasTime ? Number(readFileSync(report, 'utf8')) / 1024 : undefined };
}

const median = (numbers) => numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)];

/** Runs the commands in turn, round after round, so that a slow moment of the machine hits them all. The first round warms up. `reset` follows each run, untimed. */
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
