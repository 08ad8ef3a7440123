import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { Scratch } from '../apply/transaction/scratch.js';
import type { Settings } from '../config/types.js';
import { ReleaseError } from '../core/errors.js';
import type { Folder } from '../core/formats/format.js';
import type { Warning } from '../core/warnings.js';
import type { Ran, Tools } from '../ecosystems/registry.js';
import { folderAt } from '../read/checkout.js';
import { FileCache } from '../system/files/cache.js';
import { foldersToGitRoot } from '../system/files/paths.js';
import { isFile } from '../system/files/read.js';
import { exchange, reasonOf } from '../system/http/exchange.js';
import { startIn } from '../system/programs.js';
import { relayWithoutTokens, withoutSecrets } from '../system/secrets.js';
import type { Reporter } from '../system/terminal/reporter.js';
import { readPacked } from './tarball.js';

const OUTPUT_KEPT = 8000;
/** How long a server may be silent, in milliseconds. */
const PATIENCE = 60_000;

/** The programs and files that publishing uses. No token is in what it passes on. */
export class Toolbox implements Tools {
  readonly env = process.env;
  readonly home = homedir();
  readonly scratch = new Scratch();
  readonly readPacked = readPacked;
  readonly #root: string;
  readonly #reporter: Reporter;
  readonly #signal: AbortSignal;
  readonly #mayAsk: boolean;
  #cache = new FileCache();

  constructor({ cwd, json, silent }: Settings, reporter: Reporter, signal: AbortSignal) {
    this.#root = cwd;
    this.#reporter = reporter;
    this.#signal = signal;
    this.#mayAsk = !json && !silent && process.stdin.isTTY && process.stdout.isTTY;
  }

  folder(path: string): Folder {
    return folderAt(path, this.#cache, this.#root);
  }

  /** A hook may have changed any file. */
  forgetFiles(): void {
    this.#cache = new FileCache();
  }

  foldersAbove(path: string): Folder[] {
    return foldersToGitRoot(path).map((each) => this.folder(each));
  }

  /** `login` is `USER:PASSWORD`. */
  async get(url: string, login?: string): ReturnType<Tools['get']> {
    const headers = {
      accept: 'text/html',
      ...(login && { authorization: `Basic ${Buffer.from(login).toString('base64')}` }),
    };
    const call = { method: 'GET', url, headers, patience: PATIENCE, signal: this.#signal, onProgress() {} };
    return exchange(call).catch((error: unknown) => {
      this.#signal.throwIfAborted();
      return { status: 0, text: reasonOf(error) };
    });
  }

  warn(warning: Warning): void {
    this.#reporter.warn(warning);
  }

  scratchFolder(files?: Record<string, string>): string {
    return this.scratch.folder(files);
  }

  require(program: string, cwd: string): void {
    const folders = [
      ...foldersToGitRoot(cwd).map((each) => join(each, 'node_modules/.bin')),
      ...(process.env.PATH ?? '').split(delimiter),
    ];
    const files = folders.flatMap((folder) => ['', '.exe', '.cmd'].map((end) => join(folder, program + end)));
    if (!files.some(isFile))
      throw new ReleaseError('MISSING_TOOL', `Publishing needs ${program}, which isn't installed.`, {
        hint: `Install ${program}, or put it on the PATH.`,
      });
  }

  /** Without `args`, `program` is a line for the shell. */
  async run(
    program: string,
    args: readonly string[] | undefined,
    { cwd, shown = false, env }: Parameters<Tools['run']>[2],
  ): Promise<Ran> {
    if (args) this.require(program, cwd);
    const start = await startIn(cwd, program, args);
    // npm asks for a one-time password only where it has the terminal.
    const terminal = shown && this.#mayAsk ? 'inherit' : undefined;
    this.#reporter.endProgress();
    const child = start.execa(start.file, start.args, {
      env,
      preferLocal: true,
      buffer: { stdout: !shown, stderr: false },
      stdin: terminal ?? 'ignore',
      stdout: terminal ?? 'pipe',
      cancelSignal: this.#signal,
    });
    let output = '';
    const listen = async (from: 'stdout' | 'stderr'): Promise<void> => {
      const input = child[from];
      if (!input) return;
      // A prompt has no line end.
      if (terminal)
        relayWithoutTokens(input, (chunk) => this.#reporter.relay(from, withoutSecrets(String(chunk))));
      // The output is read line by line, so that no token is cut in two.
      for await (const line of createInterface({ input, crlfDelay: Infinity })) {
        const safe = `${withoutSecrets(line)}\n`;
        output = (output + safe).slice(-OUTPUT_KEPT);
        if (shown && !terminal) this.#reporter.relay(from, safe);
      }
    };
    const [result] = await Promise.all([child, listen('stdout'), listen('stderr')]);
    const { failed, stdout, exitCode, signal } = result;
    this.#signal.throwIfAborted();
    const ending = failed && !output.trim() ? `It ended with ${signal ?? `status ${exitCode}`}.` : '';
    return {
      ok: !failed,
      status: exitCode,
      stdout: typeof stdout === 'string' ? stdout : '',
      output: output + ending,
    };
  }
}
