import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { systemCode } from '../../core/errors.js';
import { attempt } from '../../core/text/values.js';

// A process may end, or turn out to be another user's, at any moment, so reading or signalling it may always fail.

/** Set for each hook and git command, and so inherited by whatever they start. */
export const MARKER_VARIABLE = 'TAGWRIGHT_PROCESS';

/** How long a process gets to end after each signal. */
const GRACE_MS = 2000;
const HAS_PROC = process.platform === 'linux' && existsSync('/proc/self/stat');

/** When the process started, where the system tells. With it, a reused id isn't taken for the old process. */
export function startTimeOf(pid: number): string {
  return String((HAS_PROC ? statOf(pid)?.[19] : startedAt(pid)) ?? '');
}

/** The process's start by the clock, in milliseconds and rounded down to the second. */
export function startedAt(pid: number): number | undefined {
  return Date.parse(`${ps('-o', 'lstart=', '-p', `${pid}`).trim()} UTC`) || undefined;
}

export function isRunning(pid: number): boolean {
  const stat = statOf(pid);
  if (stat) return stat[0] !== 'Z';
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === 'EPERM';
  }
}

/**
 * Ends a hook or git command with all that it started. They stay in our process group, so that they can ask for
 * a passphrase on the terminal; that leaves finding them by parent and by marker.
 */
export async function endProcesses(marker: string, root?: number): Promise<void> {
  if (process.platform === 'win32') {
    if (root !== undefined)
      attempt(() => execFileSync('taskkill', ['/pid', `${root}`, '/t', '/f'], { stdio: 'ignore' }));
    return;
  }
  const find = (known: readonly number[]): number[] =>
    withDescendants([...known, ...marked(marker)]).filter((pid) => isRunning(pid));
  let pids = find(root === undefined ? [] : [root]);
  for (const signal of ['SIGTERM', 'SIGKILL']) {
    for (const pid of pids) attempt(() => process.kill(pid, signal));
    for (const end = Date.now() + GRACE_MS; pids.some((pid) => isRunning(pid)) && Date.now() < end;)
      await sleep(20);
    pids = find(pids);
  }
}

function withDescendants(roots: readonly number[]): number[] {
  const found = new Set(roots);
  const table = roots.length ? parentTable() : [];
  for (const pid of found) for (const [child, parent] of table) if (parent === pid) found.add(child);
  found.delete(process.pid);
  return [...found];
}

function parentTable(): (readonly [number, number])[] {
  if (HAS_PROC) return allPids().map((pid) => [pid, Number(statOf(pid)?.[1])]);
  const listing = ps('-A', '-o', 'pid=', '-o', 'ppid=');
  return Array.from(listing.matchAll(/(\d+)\s+(\d+)/g), ([, pid, parent]) => [Number(pid), Number(parent)]);
}

function marked(marker: string): number[] {
  const variable = `${MARKER_VARIABLE}=${marker}`;
  if (HAS_PROC)
    return allPids().filter((pid) =>
      attempt(() => readFileSync(`/proc/${pid}/environ`).includes(`${variable}\0`)),
    );
  const showing = (flags: string): number[] =>
    ps(flags, '-o', 'pid=', '-o', 'command=')
      .split('\n')
      .flatMap((line) => (line.includes(` ${variable}`) ? (/^ *\d+ /.exec(line) ?? []).map(Number) : []));
  // `e` adds the environment to the arguments, and a marker among the arguments proves nothing.
  const [anywhere, inArguments] = [showing('axeww'), showing('axww')];
  return anywhere.filter((pid) => !inArguments.includes(pid));
}

/** On Windows, a `ps` would be that of Git Bash, which has process ids of its own. */
function ps(...args: string[]): string {
  if (process.platform === 'win32') return '';
  const env = { ...process.env, LC_ALL: 'C', TZ: 'UTC' };
  return (
    attempt(() => execFileSync('ps', args, { env, encoding: 'utf8', stdio: 'pipe', maxBuffer: Infinity })) ??
    ''
  );
}

function allPids(): number[] {
  return readdirSync('/proc').map(Number).filter(Number.isInteger);
}

/** The fields of /proc/PID/stat that follow the command's name. */
function statOf(pid: number): string[] | undefined {
  const stat = HAS_PROC ? attempt(() => readFileSync(`/proc/${pid}/stat`, 'utf8')) : undefined;
  return stat?.slice(stat.lastIndexOf(')') + 2).split(' ');
}
