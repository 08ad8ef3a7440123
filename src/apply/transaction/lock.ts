import { closeSync, openSync, readdirSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ReleaseError, writing } from '../../core/errors.js';
import { attempt } from '../../core/text/values.js';
import { nodeCrypto } from '../../system/files/modules.js';
import { clearAway } from './atomic.js';
import { isRunning, startedAt, startTimeOf } from './processes.js';

const CLAIM = /^tagwright-(\d+)-(\d*)-\w+@(.*)\.lock$/;
const ATTEMPTS = 6;
/** Windows is slow to tell when a process started. A run there gives this for the time, and keeps its claim open. */
const KEPT_OPEN = '0';
/** With libuv's UV_FS_O_EXLOCK, Windows opens a file only if nobody else has it open. */
const EXCLUSIVELY = 0x10000000;
/** A file's time may be rounded down by this much. */
const FILE_TIME_STEP_MS = 2000;

/**
 * Keeps other runs out until the result is called. Each run first leaves a claim and then looks for others, so
 * two can't both win, and anyone may delete a dead run's claim without a race.
 */
export async function acquireLock(folder: string): Promise<() => void> {
  const startTime = process.platform === 'win32' ? KEPT_OPEN : startTimeOf(process.pid);
  const own = `tagwright-${process.pid}-${startTime}-${nodeCrypto().randomUUID().slice(0, 8)}@${thisHost()}.lock`;
  for (let round = 1; ; round++) {
    const release = claim(join(folder, own));
    const others = claimsIn(folder).filter((name) => name !== own);
    const rival = others.find((name) => isLive(folder, name));
    if (!rival) {
      for (const dead of others) clearAway(join(folder, dead));
      return release;
    }
    release();
    // Two runs that start together see each other. The one with the lower name waits for the other to leave.
    if (round === ATTEMPTS || rival < own) {
      const [, pid, , host] = CLAIM.exec(rival) ?? [];
      const message = `Another release is running in this repository (process ${pid} on ${host}).`;
      throw new ReleaseError('LOCKED', message, {
        hint: `Wait for it to end. If it is gone, delete the lock ${join(folder, rival)}.`,
      });
    }
    await sleep(10 * round);
  }
}

export function isLocked(folder: string): boolean {
  return claimsIn(folder).some((name) => isLive(folder, name));
}

function claim(path: string): () => void {
  const hint = 'Check its permissions and the free disk space.';
  const descriptor = writing('to the git directory', () => openSync(path, 'w'), hint);
  return () => {
    closeSync(descriptor);
    clearAway(path);
  };
}

function claimsIn(folder: string): string[] {
  return readdirSync(folder).filter((name) => CLAIM.test(name));
}

/** There is no telling whether a process on another machine lives, so it counts as alive. */
function isLive(folder: string, name: string): boolean {
  const [, pid, startTime, host] = CLAIM.exec(name) ?? [];
  if (host !== thisHost()) return true;
  if (!isRunning(Number(pid))) return false;
  // The id is in use, but perhaps by another process than the one that left the claim.
  if (startTime === KEPT_OPEN && process.platform === 'win32') return mayBeOpen(join(folder, name));
  if (startTime) return [startTime, ''].includes(startTimeOf(Number(pid)));
  // Earlier versions gave a start time on Linux only.
  const claimedAt = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return Number(pid) !== process.pid && (startedAt(Number(pid)) ?? 0) <= claimedAt + FILE_TIME_STEP_MS;
}

/** The second look, with the file open here, shows whether this file system tells at all. */
function mayBeOpen(path: string): boolean {
  const isFree = (): boolean => {
    const descriptor = attempt(() => openSync(path, EXCLUSIVELY));
    if (descriptor !== undefined) closeSync(descriptor);
    return descriptor !== undefined;
  };
  const descriptor = isFree() ? attempt(() => openSync(path, 'r')) : undefined;
  if (descriptor === undefined) return true;
  const cannotTell = isFree();
  closeSync(descriptor);
  return cannotTell;
}

function thisHost(): string {
  return hostname().replace(/[^\w.-]/g, '_');
}
