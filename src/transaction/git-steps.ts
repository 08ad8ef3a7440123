import { copyFileSync, existsSync } from 'node:fs';
import { messageOf, ReleaseError, systemCode } from '../errors.js';
import { changedPaths, readObjects, stagedPaths } from '../git/objects.js';
import { currentRef, readRefs, resolveCommit } from '../git/refs.js';
import type { Repository } from '../git/repository.js';
import { GitWriter, type CommitRequest, type TagRequest } from '../git/write.js';
import { findTag } from '../versioning/tags.js';
import type { GitRecord, Journal } from './journal.js';
import { writing, type Transaction } from './transaction.js';

const SIGNATURE = /\n-----END (?:PGP SIGNATURE|PGP MESSAGE|SSH SIGNATURE|SIGNED MESSAGE)-----\s*$/;

/** A transaction's changes to the index, the branch and the tags. */
export class GitSteps {
  readonly #transaction: Transaction;
  readonly #repository: Repository;
  readonly #record: GitRecord;

  private constructor(transaction: Transaction, repository: Repository, record: GitRecord) {
    this.#transaction = transaction;
    this.#repository = repository;
    this.#record = record;
  }

  /** Notes the branch and the index as they are, before the first write. */
  static async begin(transaction: Transaction, repository: Repository): Promise<GitSteps> {
    const { journal } = transaction;
    const [ref, head] = await Promise.all([currentRef(repository), resolveCommit(repository, 'HEAD')]);
    copyIndex(repository, journal);
    journal.record.git = { ref, base: head, head, staged: [], tags: [] };
    transaction.save();
    return new GitSteps(transaction, repository, journal.record.git);
  }

  get head(): string {
    return this.#record.head;
  }

  get ref(): string {
    return this.#record.ref;
  }

  /** Notes the tags that will complete the release. */
  expect(tags: string[]): void {
    this.#record.planned = tags;
  }

  /** Catches up with what a hook did to HEAD. Its commits stay for good unless they hold part of the release. */
  async follow(): Promise<void> {
    const record = this.#record;
    const [ref, head] = await Promise.all([
      currentRef(this.#repository),
      resolveCommit(this.#repository, 'HEAD'),
    ]);
    if (head === record.base) record.ref = ref;
    if (head !== record.head && record.head === record.base) {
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

  /** Commits `paths`, and with `all` whatever else is staged. Returns what git said, or undefined if nothing had changed. */
  async commit(
    paths: readonly string[],
    message: string,
    options: Omit<CommitRequest, 'messageFile' | 'only'> & { all: boolean },
  ): Promise<string | undefined> {
    const record = this.#record;
    record.staged = [...new Set([...record.staged, ...paths])];
    if (paths.length) await this.#write((git) => git.stage(paths));
    const staged = new Set(await stagedPaths(this.#repository));
    const only = options.all ? undefined : paths.filter((path) => staged.has(path));
    if ((only?.length ?? staged.size) === 0) return undefined;
    const messageFile = this.#transaction.scratchFile('message', message);
    record.subject = message.trim().split('\n')[0]?.trim();
    const { stdout, stderr } = await this.#write((git) => git.commit({ ...options, messageFile, only }));
    record.commit = record.head = await resolveCommit(this.#repository, 'HEAD');
    this.#transaction.save();
    return stdout.toString() + stderr;
  }

  /** Tags HEAD. The last of `tags` completes the release. */
  async tag(tags: readonly Omit<TagRequest, 'commit'>[]): Promise<void> {
    const existing = (await readRefs(this.#repository)).tags;
    this.#record.tags = tags.map(({ name }) => ({ name, before: findTag(existing, name)?.object ?? null }));
    await this.#write(async (git, interrupted) => {
      for (const tag of tags) if (!interrupted()) await git.tag({ ...tag, commit: this.head });
    });
    const signed = tags.filter(({ sign }) => sign);
    const objects = await readObjects(
      this.#repository,
      signed.map(({ name }) => `refs/tags/${name}`),
    );
    const bare = signed.find((_, index) => !SIGNATURE.test(objects[index]?.toString() ?? ''));
    if (bare) {
      throw new ReleaseError('UNSIGNED_TAG', `Git made the tag ${bare.name} without a signature.`, {
        hint: "Check git's user.signingkey and gpg.format, and that the key can be read.",
      });
    }
  }

  /** Comes after the seal, and is never taken back. */
  async push(remote: string, refspecs: readonly string[]): Promise<void> {
    try {
      await this.#write((git) => git.push(remote, refspecs));
    } catch (cause) {
      if (systemCode(cause) !== 'GIT_FAILED') throw cause;
      throw new ReleaseError('PUSH_FAILED', messageOf(cause), {
        hint: 'Nothing was pushed. If the remote has moved on, run `tagwright undo`, pull, and release again. Otherwise push by hand.',
        cause,
      });
    }
    this.#record.pushed = true;
    this.#transaction.save();
  }

  #write<T>(work: (git: GitWriter, interrupted: () => boolean) => Promise<T>): Promise<T> {
    return this.#transaction.supervise('git', ({ signal, ...call }) =>
      work(new GitWriter(this.#repository, call), () => signal.aborted),
    );
  }
}

function copyIndex({ indexFile }: Repository, journal: Journal): void {
  if (existsSync(indexFile)) writing('a copy of the index', () => copyFileSync(indexFile, journal.indexCopy));
}
