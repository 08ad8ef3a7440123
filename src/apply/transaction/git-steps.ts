import { copyFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { ReleaseError, writing } from '../../core/errors.js';
import { findTag, type Tag } from '../../core/versioning/tags.js';
import { relativePath } from '../../system/files/paths.js';
import { bytesAt } from '../../system/files/read.js';
import { readHead, type Head } from '../../system/git/head.js';
import {
  changedPaths,
  packObjects,
  readObjects,
  stagedPaths,
  unstagedPaths,
} from '../../system/git/objects.js';
import type { Repository } from '../../system/git/repository.js';
import { GitWriter, type CommitRequest, type TagRequest } from '../../system/git/write.js';
import { writeAtomically } from './atomic.js';
import { digest, noteStaged, type GitRecord, type Journal, type PackName } from './journal.js';
import type { Transaction } from './transaction.js';

const SIGNATURE = /\n-----END (?:PGP SIGNATURE|PGP MESSAGE|SSH SIGNATURE|SIGNED MESSAGE)-----\s*$/;

/** A transaction's changes to the index, the branch and the tags. */
export class GitSteps {
  readonly #transaction: Transaction;
  readonly #repository: Repository;
  readonly #record: GitRecord;
  /** Whether the commits that hooks make before the release's first write stay after a rollback. */
  keepsEarlyCommits = true;

  private constructor(transaction: Transaction, repository: Repository, record: GitRecord) {
    this.#transaction = transaction;
    this.#repository = repository;
    this.#record = record;
  }

  /**
   * Notes the branch and the index as they are, before the first write. `staged` are release files with staged
   * changes, and `fresh` is HEAD if it has only just been read.
   */
  static async begin(
    transaction: Transaction,
    repository: Repository,
    staged: readonly string[],
    fresh?: Head,
  ): Promise<GitSteps> {
    const { journal } = transaction;
    const { ref, head } = fresh ?? (await readHead(repository));
    copyIndex(repository, journal);
    journal.record.git = { ref, base: head, head, staged: [], tags: [] };
    const steps = new GitSteps(transaction, repository, journal.record.git);
    const entries = staged.map((path) => `:0:${relativePath(repository.root, path)}`);
    await steps.#keepObjects('staged', entries);
    return steps;
  }

  get base(): string {
    return this.#record.base;
  }

  get head(): string {
    return this.#record.head;
  }

  /** Notes the tags that will complete the release. */
  expect(tags: string[]): void {
    this.#record.planned = tags;
  }

  /** Catches up with what a hook did to HEAD. Its commits stay for good unless they hold part of the release. */
  async follow(): Promise<void> {
    const record = this.#record;
    const { ref, head } = await readHead(this.#repository);
    if (head === record.base) record.ref = ref;
    if (!this.keepsEarlyCommits && head !== record.head)
      noteStaged(record, await changedPaths(this.#repository, record.base, head));
    else if (head !== record.head && record.head === record.base) {
      const { journal } = this.#transaction;
      const changed = new Set(await changedPaths(this.#repository, record.base, head));
      if (!journal.writtenPaths().some((path) => changed.has(path))) {
        Object.assign(record, { ref, base: head });
        this.#transaction.trackAnew(changed);
        copyIndex(this.#repository, journal);
      }
    }
    record.head = head;
  }

  /** Commits `paths`, and with `all` whatever else is staged. Resolves to undefined if nothing had changed. */
  async commit(
    paths: readonly string[],
    message: string,
    options: Omit<CommitRequest, 'messageFile' | 'only'> & { all: boolean },
  ): Promise<{ output: string; leftChanged: string[] } | undefined> {
    const record = this.#record;
    noteStaged(record, paths);
    if (paths.length) await this.#write((git) => git.stage(paths));
    const staged = new Set(await stagedPaths(this.#repository));
    const own = paths.filter((path) => staged.has(path));
    if ((options.all ? staged.size : own.length) === 0) return undefined;
    const only = options.all || own.length === staged.size ? undefined : own;
    const parent = record.head;
    const digestOf = (path: string): string | null => digest(bytesAt(join(this.#repository.root, path)));
    const before = new Map(this.#transaction.journal.writtenPaths().map((path) => [path, digestOf(path)]));
    const messageFile = this.#transaction.scratchFile('message', message);
    record.subject = message.trim().split('\n')[0]?.trim();
    const { stdout, stderr } = await this.#write((git) => git.commit({ ...options, messageFile, only }));
    record.commit = record.head = (await readHead(this.#repository)).head;
    this.#transaction.save();
    if (only) {
      // With `--only`, what git's hooks stage goes into the commit but not into the index.
      const committed = await changedPaths(this.#repository, parent, record.head);
      noteStaged(record, committed);
      if (committed.length) await this.#write((git) => git.resetIndex(committed));
    }
    if (options.sign) {
      const [commit] = await readObjects(this.#repository, [record.head]);
      if (!/^gpgsig/m.test(String(commit).split('\n\n')[0] ?? '')) throw unsigned('the release commit');
    }
    const rewritten = own.filter((path) => before.has(path) && before.get(path) !== digestOf(path));
    const leftChanged = await unstagedPaths(this.#repository, rewritten);
    return { output: stdout.toString() + stderr, leftChanged };
  }

  /** Tags HEAD. The last of `tags` completes the release. `existing` are those of them that are there already. */
  async tag(tags: readonly Omit<TagRequest, 'commit'>[], existing: readonly Tag[]): Promise<void> {
    this.#record.tags = tags.map(({ name }) => ({ name, before: findTag(existing, name)?.object ?? null }));
    const replaced = this.#record.tags.flatMap(({ before }) => before ?? []);
    await this.#keepObjects('tags', replaced);
    await this.#write(async (git, interrupted) => {
      for (const tag of tags) if (!interrupted()) await git.tag({ ...tag, commit: this.head });
    });
    const signed = tags.filter(({ sign }) => sign);
    const objects = await readObjects(
      this.#repository,
      signed.map(({ name }) => `refs/tags/${name}`),
    );
    const bare = signed.find((_, index) => !SIGNATURE.test(objects[index]?.toString() ?? ''));
    if (bare) throw unsigned(`the tag ${bare.name}`);
  }

  /** Once the release has replaced them, nothing refers to these objects, and `git gc` may prune them before an `undo`. */
  async #keepObjects(name: PackName, objects: readonly string[]): Promise<void> {
    if (objects.length === 0) return;
    const pack = await packObjects(this.#repository, objects, this.#record.base);
    writing('the journal', () => writeAtomically(this.#transaction.journal.packOf(name), pack));
  }

  #write<T>(work: (git: GitWriter, interrupted: () => boolean) => Promise<T>): Promise<T> {
    return this.#transaction.supervise('git', ({ signal, ...call }) =>
      work(new GitWriter(this.#repository, call), () => signal.aborted),
    );
  }
}

function unsigned(what: string): ReleaseError {
  return new ReleaseError('UNSIGNED_TAG', `Git made ${what} without a signature.`, {
    hint: "Check git's user.signingkey and gpg.format, and that the key can be read.",
  });
}

function copyIndex({ indexFile }: Repository, journal: Journal): void {
  if (existsSync(indexFile)) writing('a copy of the index', () => copyFileSync(indexFile, journal.indexCopy));
}
