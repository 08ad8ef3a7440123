import type { Repository } from './repository.js';
import { asLines, queryGit, queryList } from './run.js';

/** The content of each object (an id, or `commit:path`); undefined where there is none. */
export async function readObjects(
  { root }: Repository,
  names: readonly string[],
): Promise<(Buffer | undefined)[]> {
  if (names.length === 0) return [];
  // A name with a line break can't be asked for in a batch. An empty name is reported as missing.
  const input = asLines(names.map((name) => (name.includes('\n') ? '' : name)));
  const { stdout } = await queryGit(root, ['cat-file', '--batch=%(objectsize)'], { input });
  let offset = 0;
  return names.map(() => {
    const start = stdout.indexOf('\n', offset) + 1;
    const size = Number(stdout.toString('utf8', offset, start));
    offset = Number.isNaN(size) ? start : start + size + 1;
    return Number.isNaN(size) ? undefined : stdout.subarray(start, start + size);
  });
}

/** The paths that differ between two commits. */
export function changedPaths({ root }: Repository, from: string, to: string): Promise<string[]> {
  return queryList(root, ['diff-tree', '-r', '-z', '--name-only', '--no-renames', from, to, '--']);
}

/** The paths whose staged content differs from HEAD's. */
export function stagedPaths({ root }: Repository): Promise<string[]> {
  return queryList(root, [
    'diff-index',
    '--cached',
    '-z',
    '--name-only',
    '--no-renames',
    '--ita-invisible-in-index',
    'HEAD',
    '--',
  ]);
}

/** An index file's entries, as `mode id stage` by path. */
export async function indexEntries({ root }: Repository, indexFile: string): Promise<Map<string, string>> {
  const lines = await queryList(root, ['ls-files', '--stage', '-z'], { env: { GIT_INDEX_FILE: indexFile } });
  return new Map(
    lines.map((line) => [line.slice(line.indexOf('\t') + 1), line.slice(0, line.indexOf('\t'))]),
  );
}

/** The paths that an index file has from `git add --intent-to-add`, which look like empty files among its entries. */
export function intendedPaths({ root }: Repository, indexFile: string): Promise<string[]> {
  return queryList(root, ['diff-files', '-z', '--name-only', '--diff-filter=A', '--ita-invisible-in-index'], {
    env: { GIT_INDEX_FILE: indexFile },
  });
}

/** The tracked files that match the globs and are gone from the working tree, relative to `folder`. */
export function deletedFiles(folder: string, globs: readonly string[]): Promise<string[]> {
  const pathspecs = globs.map((glob) =>
    glob.startsWith('!') ? `:(glob,exclude)${glob.slice(1)}` : `:(glob)${glob}`,
  );
  return queryList(folder, ['ls-files', '-z', '--deleted', '--', ...pathspecs]);
}
