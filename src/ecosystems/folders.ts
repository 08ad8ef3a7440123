import { posix } from 'node:path';
import type { Folder } from '../core/formats/format.js';

/** A folder pattern as a glob from the root: without `./`, a leading slash or a trailing one. */
export function plainPattern(pattern: string): string {
  return posix.join('.', pattern.replace(/\\(?=[\w*])/g, '/')).replace(/\/$/, '');
}

/** The folders that match one of `patterns` and none of `excluded`, and that have one of the manifests. */
export function foldersWith(
  root: Folder,
  manifests: readonly string[],
  patterns: readonly string[],
  excluded: readonly string[] = [],
): string[] {
  const exclusions = excluded.map(plainPattern);
  const found = root
    .glob(patterns.flatMap((pattern) => manifests.map((name) => posix.join(plainPattern(pattern), name))))
    .filter((manifest) => root.has(manifest))
    .map((manifest) => posix.dirname(manifest));
  return [...new Set(found)].filter((folder) => !root.matches(folder, exclusions));
}
