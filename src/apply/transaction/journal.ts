import { existsSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import * as v from 'valibot';
import { ReleaseError } from '../../core/errors.js';
import { nodeCrypto } from '../../system/files/modules.js';
import { clearAway, remove, rename, writeAtomically } from './atomic.js';

const FORMAT = 2;

const strings = v.array(v.string());

/** The stored format. Any change to it needs a new number, and the old ones must stay readable. */
const RECORD = v.object({
  /** Format 1 has no `trace` and no packs, and reads as it is. */
  format: v.picklist([1, FORMAT]),
  /** Such as "the release of v1.1.0". */
  label: v.string(),
  /** Paths are relative to the working tree. The old bytes of the nth file are in `before-n`. */
  files: v.array(
    v.object({
      path: v.string(),
      /** The SHA-256 of the old bytes; null for a file that didn't exist. */
      before: v.nullable(v.string()),
      mode: v.optional(v.number()),
      /** The SHA-256 of each content that the run set out to write. */
      written: strings,
      /** A word that the run's change adds, such as the new version. It shows whether an edited file still holds that change. */
      trace: v.optional(v.string()),
      /** Someone else changed the file before the run wrote it. */
      mixed: v.optional(v.boolean()),
    }),
  ),
  /** Folders that the run made. */
  folders: strings,
  git: v.optional(
    v.object({
      /** The branch, or `HEAD`, and the commit to put it back on. */
      ref: v.string(),
      base: v.string(),
      /** Where the run or its hooks last left it. */
      head: v.string(),
      /** The first line of the release commit from just before it is made, and then its id. */
      subject: v.optional(v.string()),
      commit: v.optional(v.string()),
      /** Paths besides `files` whose index entries go back to those in the copy named `index`. */
      staged: strings,
      /** Each tag that is set on `head`, with the object that it named before. */
      tags: v.array(v.object({ name: v.string(), before: v.nullable(v.string()) })),
      /** The release's own tags, from before the first write. Someone else may make them. */
      planned: v.optional(strings),
      pushed: v.optional(v.boolean()),
    }),
  ),
  /** The hook or git command under way. Its processes carry `marker` in their environment. */
  running: v.optional(v.object({ marker: v.string(), git: v.boolean() })),
});

export type JournalRecord = v.InferOutput<typeof RECORD>;
export type FileRecord = JournalRecord['files'][number];
export type GitRecord = NonNullable<JournalRecord['git']>;

/** `active` is a run that isn't over; `last` is the latest release, which `undo` can take back. */
type Slot = 'active' | 'last';

/** Git packs of what was staged in the release's files, and of the tags that it replaces. */
export const PACKS = ['staged', 'tags'] as const;
export type PackName = (typeof PACKS)[number];

export function digest(bytes: Uint8Array | undefined): string | null {
  return bytes ? nodeCrypto().createHash('sha256').update(bytes).digest('hex') : null;
}

/** Adds paths whose index entries a rollback has to put back. */
export function noteStaged(git: GitRecord, paths: readonly string[]): void {
  git.staged = [...new Set([...git.staged, ...paths])];
}

/** Where a working tree's journals live. */
export interface Home {
  root: string;
  folder: string;
}

/** Records what a run is about to change, and how things were. It is saved to disk before each change. */
export class Journal {
  readonly home: Home;
  readonly record: JournalRecord;
  #slot: Slot;
  #saved: string | undefined;

  private constructor(home: Home, slot: Slot, record: JournalRecord) {
    this.home = home;
    this.record = record;
    this.#slot = slot;
  }

  static start(home: Home, label: string): Journal {
    const journal = new Journal(home, 'active', { format: FORMAT, label, files: [], folders: [] });
    remove(journal.folder);
    mkdirSync(journal.folder, { recursive: true });
    return journal;
  }

  static open(home: Home, slot: Slot): Journal | undefined {
    const path = join(home.folder, slot, 'journal.json');
    if (!existsSync(path)) return undefined;
    try {
      return new Journal(home, slot, v.parse(RECORD, JSON.parse(readFileSync(path, 'utf8'))));
    } catch (cause) {
      const message = `The journal ${path} is damaged, or a newer Tagwright wrote it.`;
      throw new ReleaseError('RECOVERY_FAILED', message, {
        hint: 'Upgrade Tagwright. Or check `git status` and `git log`, fix what is left of that run, and delete the file.',
        cause,
      });
    }
  }

  get folder(): string {
    return join(this.home.folder, this.#slot);
  }

  get indexCopy(): string {
    return join(this.folder, 'index');
  }

  get savedAt(): number {
    return statSync(join(this.folder, 'journal.json')).mtimeMs;
  }

  writtenPaths(): string[] {
    return this.record.files.filter(({ written }) => written.length > 0).map(({ path }) => path);
  }

  backupOf(index: number): string {
    return join(this.folder, `before-${index}`);
  }

  packOf(name: PackName): string {
    return join(this.folder, `${name}.pack`);
  }

  /** The bytes that the nth file had before the run. */
  bytesBefore(index: number): Buffer | undefined {
    return this.record.files[index]?.before === null ? undefined : readFileSync(this.backupOf(index));
  }

  absolute(path: string): string {
    return resolve(this.home.root, path);
  }

  save(): void {
    const text = JSON.stringify(this.record);
    if (text !== this.#saved) writeAtomically(join(this.folder, 'journal.json'), text);
    this.#saved = text;
  }

  /** One rename, so the journal is always in one slot or the other. */
  moveTo(slot: Slot): void {
    const target = join(this.home.folder, slot);
    removeSlot(target, remove);
    rename(this.folder, target);
    this.#slot = slot;
  }

  discard(): void {
    removeSlot(this.folder, clearAway);
  }
}

/** The record goes first: copies without a record are litter, but a record without its copies is a trap. */
function removeSlot(folder: string, removeCopies: typeof remove): void {
  remove(join(folder, 'journal.json'));
  removeCopies(folder);
}
