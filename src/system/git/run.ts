import { spawn, type ChildProcess } from 'node:child_process';
import { resolve as resolvePath } from 'node:path';
import { ReleaseError, systemCode } from '../../core/errors.js';
import { startFolder } from '../files/drives.js';
import { isInside, isInWorkingTree } from '../files/paths.js';
import { withoutSecrets } from '../secrets.js';
import type { Reporter } from '../terminal/reporter.js';

export interface GitCall {
  input?: string | Buffer;
  /** An open file that is the standard input, in the place of `input`. */
  inputFile?: number;
  env?: NodeJS.ProcessEnv;
  /** `name=value` settings that hold for this call. */
  config?: readonly string[];
  /** Exit statuses besides 0 that are an answer and no failure. */
  accept?: readonly number[];
  /** Takes the output as it comes, instead of collecting it. */
  onData?: (chunk: Buffer) => void;
  onSpawn?: (child: ChildProcess) => void;
  /** At a terminal, this is shown what git has said when it then falls silent: a hook may be waiting for an answer. */
  reporter?: Reporter | undefined;
}

export interface GitResult {
  status: number;
  stdout: Buffer;
  stderr: string;
}

const STDERR_KEPT = 16_000;
const SILENCE_MS = 1000;

/** The temporary working trees that this process has made. */
export const ownWorkingTrees = new Set<string>();

const LOCATING = ['GIT_DIR', 'GIT_WORK_TREE', 'GIT_INDEX_FILE', 'GIT_PREFIX'];

/**
 * Git gives its hooks variables that locate the repository and the index, and they are only right in the hook's own
 * folder. In a working tree of our own they are never right. Spread the result into a child's environment to unset them.
 */
export function outsideGitHook(cwd: string): NodeJS.ProcessEnv {
  const { GIT_EXEC_PATH, GIT_WORK_TREE, GIT_DIR, GIT_INDEX_FILE } = process.env;
  const isInHook = GIT_EXEC_PATH && (GIT_DIR ?? GIT_INDEX_FILE) && (GIT_WORK_TREE ?? '.') === '.';
  const isOwn = [...ownWorkingTrees].some((root) => isInside(root, cwd));
  const wrong = isOwn ? [...LOCATING, 'GIT_COMMON_DIR', 'GIT_OBJECT_DIRECTORY'] : LOCATING;
  if (!isOwn && !(isInHook && isInWorkingTree(cwd))) return {};
  return Object.fromEntries(wrong.map((name) => [name, undefined]));
}

/** Git runs in another folder than the user's, and with pathspecs of our own spelling. */
function inheritedEnv(cwd: string): NodeJS.ProcessEnv {
  const env = { ...process.env, ...outsideGitHook(cwd) };
  for (const kind of ['GLOB', 'NOGLOB', 'ICASE', 'LITERAL']) delete env[`GIT_${kind}_PATHSPECS`];
  for (const name of ['GIT_DIR', 'GIT_WORK_TREE']) env[name] &&= resolvePath(env[name]);
  return env;
}

/** The one place that starts git. Arguments never pass through a shell. */
export function runGit(cwd: string, args: readonly string[], call: GitCall = {}): Promise<GitResult> {
  return new Promise((resolve, reject) => {
    const config = (call.config ?? []).flatMap((setting) => ['-c', setting]);
    const child = spawn('git', [...config, ...args], {
      cwd: startFolder(cwd),
      env: { ...inheritedEnv(cwd), ...call.env },
      stdio: [call.inputFile ?? (call.input === undefined ? 'ignore' : 'pipe'), 'pipe', 'pipe'],
    });
    const chunks: Buffer[] = [];
    let stderr = '';
    child.stdout?.on('data', call.onData ?? ((chunk: Buffer) => chunks.push(chunk)));
    child.stderr
      ?.setEncoding('utf8')
      .on('data', (text: string) => (stderr = (stderr + text).slice(-STDERR_KEPT)));
    const shown =
      call.reporter && process.stderr.isTTY ? showPrompts(child, args[0], call.reporter) : undefined;
    // When git exits without reading its input, the exit status tells why.
    child.stdin?.on('error', () => undefined).end(call.input);
    child.on('error', (cause) => {
      const reason = systemCode(cause) === 'ENOENT' ? "it isn't on PATH" : cause.message;
      const hint = 'Install git 2.31 or later.';
      reject(new ReleaseError('GIT_FAILED', `Can't run git: ${reason}.`, { hint, cause }));
    });
    child.on('close', (status, signal) => {
      const stdout = Buffer.concat(chunks);
      if (status !== null && (status === 0 || call.accept?.includes(status)))
        return resolve({ status, stdout, stderr: shown?.() ?? stderr });
      const said =
        stderr.trim() || stdout.toString().trim() || `It ended with ${signal ?? `status ${status}`}.`;
      const hint = 'Fix what git reports, then run again.';
      reject(new ReleaseError('GIT_FAILED', `git ${args[0]} failed:\n${said}`, { hint }));
    });
    call.onSpawn?.(child);
  });
}

/** The result gives what is still to be shown. Only the hook of a push writes to git's standard output. */
function showPrompts(child: ChildProcess, command: string | undefined, reporter: Reporter): () => string {
  const held: Buffer[] = [];
  const take = (): string => Buffer.concat(held.splice(0)).toString();
  const show = (): void => reporter.relay('stderr', withoutSecrets(take()));
  const silence = setTimeout(() => held.length && show(), SILENCE_MS);
  for (const output of command === 'push' ? [child.stderr, child.stdout] : [child.stderr])
    output?.on('data', (chunk: Buffer | string) => held.push(Buffer.from(chunk)) && silence.refresh());
  child.once('close', () => clearTimeout(silence));
  return take;
}

/** Runs a command that only reads. It takes no lock, and the user's locale doesn't shape its answer. */
export function queryGit(cwd: string, args: readonly string[], call: GitCall = {}): Promise<GitResult> {
  return runGit(cwd, args, {
    ...call,
    env: { LC_ALL: 'C', GIT_OPTIONAL_LOCKS: '0', GIT_FLUSH: '0', ...call.env },
  });
}

/** The non-empty records of a query's output. */
export async function queryList(cwd: string, args: readonly string[], call?: GitCall): Promise<string[]> {
  const { stdout } = await queryGit(cwd, args, call);
  return stdout
    .toString()
    .split(args.includes('-z') ? '\0' : '\n')
    .filter(Boolean);
}

export function asLines(items: Iterable<string>): string {
  return Array.from(items, (item) => `${item}\n`).join('');
}

/** A pathspec that means this path and no pattern. */
export function literal(path: string): string {
  return `:(literal)${path}`;
}
