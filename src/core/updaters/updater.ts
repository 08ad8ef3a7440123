import { basename } from 'node:path';
import { messageOf, ReleaseError } from '../errors.js';
import type { Description, FileHints, Folder, Follower, Format, Scalar } from '../formats/format.js';
import { CannotHold, ComputedVersion } from '../formats/locate.js';
import { splice, SyntaxProblem, TooDeep, type Span } from '../text/spans.js';
import { didYouMean } from '../text/words.js';
import { FORMAT_NAMES, formatFor, type FormatName } from './registry.js';

type Eventually<T> = T | Promise<T>;

/** An updater of the user's own, as commit-and-tag-version defines it. */
export interface CustomUpdater {
  readVersion(contents: string): Eventually<string | number | null | undefined>;
  writeVersion(contents: string, version: string): Eventually<string>;
  isPrivate?(contents: string): Eventually<boolean>;
}

/** A version file, as `packageFiles` and `bumpFiles` spell it out. */
export interface FileEntry {
  filename: string;
  /** Beside an `updater`, any label. */
  type?: FormatName | (string & {});
  key?: string;
  pattern?: string | RegExp;
  /** Only the matches of `pattern` that hold the current version change. */
  current?: boolean;
  updater?: string | CustomUpdater;
}

/** Reads and writes one file's version. Its errors name the file. */
export interface Updater {
  read(text: string): Eventually<string | undefined>;
  write(text: string, version: string): Eventually<string>;
  /** The version with the build counter that the format adds by itself, where it has one. */
  withCounter?(text: string): string | undefined;
  describe(text: string): Eventually<Description>;
  followers(text: string, folder: Folder): Follower[];
}

export class FormatUpdater implements Updater {
  readonly #label: string;
  readonly #format: Format;
  readonly #hints: FileHints;

  constructor(entry: FileEntry, expected?: string) {
    const { filename, key, pattern, current } = entry;
    this.#label = filename;
    this.#format = formatOf(entry);
    this.#hints = { name: plainName(filename), key, pattern, current, expected };
  }

  read(text: string): string | undefined {
    return inFile(this.#label, text, () => this.#format.locate(text, this.#hints)?.version);
  }

  write(text: string, version: string): string {
    return inFile(this.#label, text, () => {
      const located = this.#format.locate(text, this.#hints);
      if (!located) throw versionNotFound(this.#label, this.#hints.key);
      const { current, expected = located.version } = this.#hints;
      // Another entry for the same file may have changed these matches already.
      if (current && located.version !== expected) return text;
      const written = splice(text, located.rewrite(version));
      const found = this.#format.locate(written, { ...this.#hints, expected: version })?.version;
      if (found === (located.readsBackAs?.(version) ?? version)) return written;
      throw notReadBack(this.#label, version, found);
    });
  }

  /** What a write would change, where the text holds this version. */
  spans(text: string, version: string): Span[] {
    const located = this.#format.locate(text, this.#hints);
    return located?.version === version ? located.rewrite(version) : [];
  }

  /** The value at a key, for a stamp. */
  scalar(text: string, key: string): Scalar | undefined {
    return inFile(this.#label, text, () => {
      if (!this.#format.scalar) throw new SyntaxProblem('its format has no keys to stamp');
      return this.#format.scalar(text, key, this.#hints);
    });
  }

  withCounter(text: string): string | undefined {
    return this.#format.locate(text, this.#hints)?.withCounter;
  }

  describe(text: string): Description {
    return inFile(this.#label, text, () => this.#format.describe?.(text, this.#hints) ?? {});
  }

  followers(text: string, folder: Folder): Follower[] {
    return inFile(this.#label, text, () => this.#format.followers?.(text, this.#hints, folder) ?? []);
  }
}

function formatOf({ filename, type, pattern }: FileEntry): Format {
  const format = formatFor(plainName(filename), type ?? (pattern === undefined ? undefined : 'regex'));
  if (format) return format;
  const message = `The format of ${filename} is unknown.${type ? didYouMean(type, FORMAT_NAMES) : ''}`;
  throw new ReleaseError('INVALID_CONFIG', message, {
    hint: `Give its entry an \`updater\`, or a \`type\`: ${FORMAT_NAMES.join(', ')}.`,
  });
}

/** Windows saves endings in either case. */
function plainName(filename: string): string {
  return basename(filename).replace(/\.\w+$/, (ending) => ending.toLowerCase());
}

/** Runs `work` on a file's text, and turns what it finds wrong into an error with the file and the place. */
export function inFile<T>(label: string, text: string, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    if (cause instanceof ReleaseError) throw cause;
    if (cause instanceof CannotHold)
      throw new ReleaseError('INVALID_VERSION', `${label} ${cause.message}.`, { hint: cause.hint });
    if (cause instanceof ComputedVersion) {
      throw new ReleaseError('VERSION_NOT_FOUND', `${cause.placeIn(label, text)}: ${cause.message}.`, {
        hint: 'Name the file that holds the version with --package-files, or pass --skip.files if the tags give it.',
        cause,
      });
    }
    const place = cause instanceof SyntaxProblem ? cause.placeIn(label, text) : label;
    const code = cause instanceof TooDeep ? 'LIMIT_EXCEEDED' : 'FILE_UNREADABLE';
    throw new ReleaseError(code, `${place}: ${messageOf(cause)}.`, {
      hint: 'Correct the file, then run again.',
      cause,
    });
  }
}

export function versionNotFound(label: string, key?: string): ReleaseError {
  return new ReleaseError('VERSION_NOT_FOUND', `${label} has no version${key ? ` at "${key}"` : ''}.`, {
    hint: 'Add one, say where it is with `key`, `type` or `pattern`, or take the file off the list.',
  });
}

export function notReadBack(label: string, version: string, found: string | undefined): ReleaseError {
  const message = `After writing ${version}, ${label} would say ${found ?? 'no version'}.`;
  return new ReleaseError('VERSION_MISMATCH', message, {
    hint: "Check that the file's `pattern` or `updater` covers the whole version.",
  });
}

/** Whether two entries for one file would make the same edit, which a build counter must not get twice. */
export function sameWay(a: FileEntry, b: FileEntry): boolean {
  const sameType = (a.type === 'marker') === (b.type === 'marker');
  const write = ({ updater }: FileEntry): unknown =>
    typeof updater === 'object' ? Reflect.get(updater ?? {}, 'writeVersion') : updater;
  return sameType && a.key === b.key && String(a.pattern) === String(b.pattern) && write(a) === write(b);
}

export function usesPattern({ pattern, type, updater }: FileEntry): boolean {
  return Boolean(pattern) && !updater && (type ?? 'regex') === 'regex';
}

export function asEntry(item: string | FileEntry): FileEntry {
  return typeof item === 'string' ? { filename: item } : item;
}

/** An entry that says nothing but its file's name is written as that name. */
export function shortEntry(entry: FileEntry): string | FileEntry {
  const saysMore = Object.entries(entry).some(([key, value]) => key !== 'filename' && value !== undefined);
  return saysMore ? entry : entry.filename;
}
