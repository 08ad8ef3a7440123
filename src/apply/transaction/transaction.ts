import { existsSync, mkdirSync, mkdtempSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { asReleaseError, messageOf, ReleaseError, withOutcome, writing } from '../../core/errors.js';
import { decode } from '../../core/text/encoding.js';
import type { Edit, FileRef } from '../../core/updaters/edit.js';
import { nodeCrypto } from '../../system/files/modules.js';
import { relativePath } from '../../system/files/paths.js';
import { readBytes } from '../../system/files/read.js';
import type { Repository } from '../../system/git/repository.js';
import { clearAway, writeAtomically } from './atomic.js';
import { watchingSignals } from './interrupts.js';
import { digest, Journal, type FileRecord } from './journal.js';
import { endProcesses, MARKER_VARIABLE } from './processes.js';
import { homeOf, howToFinish, rollBackOrExplain } from './recovery.js';
import { REASONS_TO_STAY } from './remains.js';
import { clearGitLocks } from './rollback.js';
import { traceOf } from './traces.js';

/** What a child process needs so that an interruption or a recovery can end it. */
export interface Supervision {
  env: Record<string, string>;
  signal: AbortSignal;
  onSpawn: (child: { pid?: number | undefined }) => void;
}

/** All writes go through this, and each is in the journal before it is made. */
export class Transaction {
  readonly journal: Journal;
  readonly #signal: AbortSignal;
  readonly #tracked = new Map<string, FileRecord>();
  #sealed = false;

  private constructor(journal: Journal, signal: AbortSignal) {
    this.journal = journal;
    this.#signal = signal;
  }

  /** Runs `work`, and rolls it back if it fails or is interrupted before it is sealed. Hold the lock first. */
  static run<T>(
    repository: Repository | undefined,
    cwd: string,
    label: string,
    work: (transaction: Transaction) => Promise<T>,
  ): Promise<T> {
    return watchingSignals(async (signal) => {
      const home = repository
        ? homeOf(repository)
        : { root: cwd, folder: mkdtempSync(join(tmpdir(), 'tagwright-')) };
      const journal = writing('the journal', () => Journal.start(home, label));
      const transaction = new Transaction(journal, signal);
      try {
        const result = await work(transaction);
        if (!transaction.#sealed) journal.discard();
        if (!repository) clearAway(home.folder);
        return result;
      } catch (error) {
        throw await transaction.#abandon(signal.aborted ? signal.reason : error, repository);
      }
    });
  }

  /** Notes how the files are now, which is what a rollback returns them to. That is saved before the next change. */
  track(files: readonly FileRef[]): void {
    const { record, home } = this.journal;
    for (const { path, name } of files) {
      if (this.#tracked.has(path)) continue;
      const backup = this.#backUp(path, name, record.files.length);
      const file = { path: relativePath(home.root, path), ...backup, written: [] };
      record.files.push(file);
      this.#tracked.set(path, file);
    }
  }

  /** Tracks a file that a hook has changed already, with the bytes that it had and whether it could be run. */
  trackAs(name: string, bytes: Buffer | undefined, isExecutable: boolean): void {
    const { record } = this.journal;
    const now = statSync(this.journal.absolute(name), { throwIfNoEntry: false })?.mode ?? 0o100644;
    // Whoever may read a program may run it.
    const mode = bytes && (isExecutable ? now | ((now & 0o444) >> 2) : now & ~0o111);
    const backup = this.journal.backupOf(record.files.length);
    if (bytes) writing(`a backup of ${name}`, () => writeAtomically(backup, bytes));
    record.files.push({ path: name, before: digest(bytes), mode, written: [] });
  }

  /** Accepts these files as they are now, for when a hook's commit that stays has changed them. */
  trackAnew(paths: ReadonlySet<string>): void {
    this.journal.record.files.forEach((file, index) => {
      if (paths.has(file.path))
        Object.assign(file, this.#backUp(this.journal.absolute(file.path), file.path, index));
    });
  }

  /** Applies the edits to the files as they are now. All of them are worked out before the first is written. */
  async write(edits: readonly Edit[]): Promise<void> {
    this.track(edits);
    const writes: (Edit & { bytes: Buffer })[] = [];
    for (const edit of edits) {
      const old = readBytes(edit.path, edit.name);
      const decoded = decode(old ?? Buffer.alloc(0), edit.encoding);
      const bytes = decoded.encode(await edit.apply(old && decoded.text));
      if (!old?.equals(bytes)) writes.push({ ...edit, bytes });
      this.#noteWrite(edit.path, old, bytes);
    }
    this.save();
    for (const { path, name, bytes } of writes) {
      writing(name, () => {
        mkdirSync(dirname(path), { recursive: true });
        writeAtomically(path, bytes);
      });
    }
  }

  /** A file that lives as long as the transaction, such as a message for git. */
  scratchFile(name: string, text: string): string {
    const path = join(this.journal.folder, name);
    writing(path, () => writeFileSync(path, text));
    return path;
  }

  /** Runs a hook or a git command. On an interruption, its processes have ended before this rejects. */
  async supervise<T>(kind: 'hook' | 'git', work: (supervision: Supervision) => Promise<T>): Promise<T> {
    const marker = nodeCrypto().randomUUID();
    let pid: number | undefined;
    let onAbort = (): void => undefined;
    const aborted = new Promise<never>((_, reject) => (onAbort = () => reject(this.#signal.reason as Error)));
    this.journal.record.running = { marker, git: kind === 'git' };
    this.save();
    this.#signal.addEventListener('abort', onAbort);
    const onSpawn: Supervision['onSpawn'] = (child) => {
      pid = child.pid;
      if (this.#signal.aborted) void endProcesses(marker, pid);
    };
    try {
      const env = { [MARKER_VARIABLE]: marker };
      return await Promise.race([aborted, work({ env, onSpawn, signal: this.#signal })]);
    } finally {
      this.#signal.removeEventListener('abort', onAbort);
      if (this.#signal.aborted) await endProcesses(marker, pid);
      else delete this.journal.record.running;
    }
  }

  /** Writes the journal. It is called right before each change, so it also throws if the run was interrupted. */
  save(): void {
    this.#signal.throwIfAborted();
    writing('the journal', () => this.journal.save());
  }

  get isSealed(): boolean {
    return this.#sealed;
  }

  /** From here on nothing is rolled back, and `undo` can take the release back. */
  seal(): void {
    if (this.#sealed) return;
    this.#sealed = true;
    writing('the journal', () => this.journal.moveTo('last'));
  }

  #backUp(path: string, name: string, index: number): Pick<FileRecord, 'before' | 'mode'> {
    const bytes = readBytes(path, name);
    if (bytes) writing(`a backup of ${name}`, () => writeAtomically(this.journal.backupOf(index), bytes));
    return { before: digest(bytes), mode: bytes && statSync(path).mode };
  }

  /** Records in the journal what the file is about to get, and the folders that this will make. */
  #noteWrite(path: string, old: Buffer | undefined, next: Buffer): void {
    const { record, home } = this.journal;
    const file = this.#tracked.get(path);
    if (!file) return;
    if (old && ![file.before, ...file.written].includes(digest(old))) file.mixed = true;
    file.written.push(digest(next) ?? '');
    file.trace ??= traceOf(old, next);
    for (let folder = dirname(path); !existsSync(folder); folder = dirname(folder))
      record.folders.push(relativePath(home.root, folder));
  }

  async #abandon(error: unknown, repository: Repository | undefined): Promise<ReleaseError> {
    const { label } = this.journal.record;
    if (this.#sealed) return withOutcome(error, `Nothing was rolled back: ${label} stands.`);
    try {
      if (repository) await clearGitLocks(repository, this.journal);
      const { kind, warnings, commit } = await rollBackOrExplain(this.journal, repository, false);
      if (!repository && warnings.length === 0) clearAway(this.journal.home.folder);
      if (asReleaseError(error).code === 'CANCELLED' && warnings.length === 0) return asReleaseError(error);
      const next =
        kind === 'tagged' || kind === 'overtaken' ? '' : ` ${howToFinish(this.journal.record, commit)}`;
      const said =
        kind === 'restored'
          ? `Rolled back ${label}.`
          : `Nothing was rolled back: ${REASONS_TO_STAY[kind]}.${next}`;
      return withOutcome(error, [said, ...warnings.map(({ message }) => message)].join('\n'));
    } catch (second) {
      const { code, message, hint } = asReleaseError(second);
      return new ReleaseError(code, `${messageOf(error)}\n${message}`, { hint, cause: error });
    }
  }
}
