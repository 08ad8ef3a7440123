import { randomUUID } from 'node:crypto';
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ReleaseError, writing } from '../../core/errors.js';
import { isRunning, startTimeOf } from './processes.js';

const CLAIM = /^tagwright-(\d+)-(\d*)-\w+@(.*)\.lock$/;
const ATTEMPTS = 6;

/**
 * Keeps other runs out until the result is called. Each run first leaves a claim and then looks for others, so
 * two can't both win, and anyone may delete a dead run's claim without a race.
 */
export async function acquireLock(folder: string): Promise<() => void> {
  const own = `tagwright-${process.pid}-${startTimeOf(process.pid)}-${randomUUID().slice(0, 8)}@${thisHost()}.lock`;
  const release = (): void => rmSync(join(folder, own), { force: true });
  for (let attempt = 1; ; attempt++) {
    claim(join(folder, own));
    const others = claimsIn(folder).filter((name) => name !== own);
    const rival = others.find(isLive);
    if (!rival) {
      for (const dead of others) rmSync(join(folder, dead), { force: true });
      return release;
    }
    release();
    // Two runs that start together see each other. The one with the lower name waits for the other to leave.
    if (attempt === ATTEMPTS || rival < own) {
      const [, pid, , host] = CLAIM.exec(rival) ?? [];
      const message = `Another release is running in this repository (process ${pid} on ${host}).`;
      throw new ReleaseError('LOCKED', message, {
        hint: `Wait for it to end. If it is gone, delete the lock ${join(folder, rival)}.`,
      });
    }
    await sleep(10 * attempt);
  }
}

export function isLocked(folder: string): boolean {
  return claimsIn(folder).some(isLive);
}

function claim(path: string): void {
  const hint = 'Check its permissions and the free disk space.';
  writing('to the git directory', () => writeFileSync(path, ''), hint);
}

function claimsIn(folder: string): string[] {
  return readdirSync(folder).filter((name) => CLAIM.test(name));
}

/** There is no telling whether a process on another machine lives, so it counts as alive. */
function isLive(name: string): boolean {
  const [, pid, startTime, host] = CLAIM.exec(name) ?? [];
  return host !== thisHost() || isRunning(Number(pid), startTime);
}

function thisHost(): string {
  return hostname().replace(/[^\w.-]/g, '_');
}
