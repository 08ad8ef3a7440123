import { readFileSync, statSync } from 'node:fs';
import { messageOf, ReleaseError, systemCode } from '../errors.js';
import { MAX_FILE_BYTES, MIB } from '../limits.js';
import { decode } from '../text/encoding.js';

/** A file's bytes, or undefined when it isn't there. */
export function readBytes(path: string, name = path, limit = MAX_FILE_BYTES): Buffer | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return undefined;
    if (!stats.isFile()) throw new Error("it isn't a regular file");
    if (stats.size <= limit) return readFileSync(path);
  } catch (cause) {
    if (systemCode(cause) === 'ENOTDIR') return undefined;
    throw new ReleaseError('FILE_UNREADABLE', `Can't read ${name}: ${messageOf(cause)}.`, {
      hint: "Check the path and the file's permissions.",
      cause,
    });
  }
  throw new ReleaseError('LIMIT_EXCEEDED', `${name} is larger than the limit of ${limit / MIB} MiB.`, {
    hint: 'Check that this is the right file, or move part of it elsewhere.',
  });
}

export function readText(path: string, name?: string, limit?: number): string | undefined {
  const bytes = readBytes(path, name, limit);
  return bytes && decode(bytes).text;
}

export function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}

/** The project's files as a plan sees them: each is read once, and `standIns` replace what is on disk. */
export class Snapshot {
  /** The paths that have a stand-in. */
  readonly replaced: ReadonlySet<string>;
  readonly #bytes: Map<string, Buffer | undefined>;
  readonly #texts = new Map<string, string | undefined>();

  constructor(standIns: Iterable<[string, Buffer | undefined]> = []) {
    this.#bytes = new Map(standIns);
    this.replaced = new Set(this.#bytes.keys());
  }

  bytes(path: string, name?: string): Buffer | undefined {
    if (!this.#bytes.has(path)) this.#bytes.set(path, readBytes(path, name));
    return this.#bytes.get(path);
  }

  text(path: string, name?: string): string | undefined {
    if (!this.#texts.has(path)) {
      const bytes = this.bytes(path, name);
      this.#texts.set(path, bytes && decode(bytes).text);
    }
    return this.#texts.get(path);
  }
}
