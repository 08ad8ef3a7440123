import { readFileSync, statSync } from 'node:fs';
import { messageOf, ReleaseError, systemCode } from '../../core/errors.js';
import { MAX_FILE_BYTES, MIB } from '../../core/limits.js';
import { decode } from '../../core/text/encoding.js';
import { attempt } from '../../core/text/values.js';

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

/** Like `readBytes`, with no limit on the size, and undefined for anything that isn't a regular file. */
export function bytesAt(path: string): Buffer | undefined {
  return isFile(path) ? readFileSync(path) : undefined;
}

export function isFile(path: string): boolean {
  return attempt(() => statSync(path, { throwIfNoEntry: false })?.isFile()) ?? false;
}
