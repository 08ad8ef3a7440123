import { posix } from 'node:path';
import { attempt, uniqueBy } from '../../../core/text/values.js';
import type { ImportedFile } from './imported.js';
import type { Reading } from './reading.js';

/** A path from the root in its plain spelling. One that leads out of the project is left. */
export function inProject(reading: Reading, path: string | undefined): string | undefined {
  if (!path) return undefined;
  const plain = posix.normalize(path).replace(/(?<=.)\/$/, '');
  return /^(?:\.\.(?:[/\\]|$)|[/\\]|[a-z]:)/i.test(plain)
    ? reading.leave(`the path ${path}, which is outside the project`)
    : plain;
}

/** The way from a package's folder to a file, where both are given from the root. */
export function fromPackage(folder: string, path: string): string {
  return posix.relative(`/${folder}`, `/${path}`);
}

/** The files that the patterns match. A plain path stands for itself. */
export function expandPaths(reading: Reading, patterns: readonly string[]): string[] {
  const inside = patterns.flatMap((pattern) => inProject(reading, pattern) ?? []);
  return (
    attempt(() => reading.folder.glob(inside)) ??
    reading.leave(`the files ${inside.join(', ')}, which can't be listed`) ??
    []
  );
}

export function distinctFiles(files: readonly ImportedFile[]): ImportedFile[] | undefined {
  return nonEmpty(
    uniqueBy(files, ({ filename, type, key, lines }) => JSON.stringify([filename, type, key, lines])),
  );
}

export function nonEmpty<T>(items: T[]): T[] | undefined {
  return items.length > 0 ? items : undefined;
}
