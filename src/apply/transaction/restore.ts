import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { systemCode } from '../../core/errors.js';
import { sameButForLineEnds } from '../../core/text/encoding.js';
import { whenFree } from '../../system/files/busy.js';
import { bytesAt } from '../../system/files/read.js';
import {
  indexEntries,
  intendedPaths,
  markedPaths,
  readFiltered,
  readObjects,
} from '../../system/git/objects.js';
import type { Repository } from '../../system/git/repository.js';
import { GitWriter } from '../../system/git/write.js';
import { draftOf, remove, rename, writeAtomically } from './atomic.js';
import { digest, type Journal } from './journal.js';
import type { Keeper } from './keep.js';
import { holdsChange } from './traces.js';

/** Puts these files back, and clears away the run's drafts and folders. */
export function restoreFiles(journal: Journal, keeper: Keeper, paths: ReadonlySet<string>): void {
  journal.record.files.forEach((file, index) => {
    const path = journal.absolute(file.path);
    if (existsSync(draftOf(path))) remove(draftOf(path));
    if (!paths.has(file.path)) return;
    const bytes = bytesAt(path);
    const now = digest(bytes);
    if (now === file.before) return putModeBack(path, file.mode);
    if (bytes && (file.mixed || !file.written.includes(now ?? ''))) keeper.keep(file.path, bytes);
    if (file.before === null) remove(path);
    else putBack(journal.backupOf(index), path, file.mode);
  });
  const folders = journal.record.folders.toSorted().map((each) => journal.absolute(each));
  for (const folder of folders.reverse()) {
    if (existsSync(folder) && readdirSync(folder).length === 0) whenFree(folder, () => rmdirSync(folder));
  }
}

function putModeBack(path: string, mode: number | undefined): void {
  if (mode !== undefined && statSync(path).mode !== mode) chmodSync(path, mode);
}

function putBack(backup: string, path: string, mode: number | undefined): void {
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeAtomically(path, readFileSync(backup), mode);
  } catch (error) {
    if (!['ENOSPC', 'EDQUOT'].includes(String(systemCode(error)))) throw error;
    // Moving the backup itself takes no space.
    if (mode !== undefined) chmodSync(backup, mode);
    rename(backup, path);
  }
}

/**
 * Works out which index entries go back, and saves staged content that would be lost with them. It has to see the
 * files before they are restored; the result then writes the entries.
 */
export async function prepareIndex(
  repository: Repository,
  journal: Journal,
  keeper: Keeper,
  restored: ReadonlySet<string>,
  settled: ReadonlySet<string>,
): Promise<() => Promise<void>> {
  const { git, files } = journal.record;
  const paths = new Set(
    [...(git?.staged ?? []), ...restored, ...journal.writtenPaths()].filter((path) => !settled.has(path)),
  );
  if (!git || paths.size === 0) return () => Promise.resolve();
  const [before, now] = await Promise.all([
    indexEntries(repository, journal.indexCopy),
    indexEntries(repository, repository.indexFile),
  ]);
  const differing = [...paths].filter((path) => before.get(path) !== now.get(path));
  const idOf = (path: string): string => now.get(path)?.split(' ')[1] ?? '';
  const ours = new Set(files.flatMap((file) => [file.before, ...file.written]));
  const blobs = await readObjects(repository, differing.map(idOf));
  const changed: string[] = [];
  for (const [at, path] of differing.entries()) {
    const blob = blobs[at];
    const index = files.findIndex((file) => file.path === path && file.written.length > 0);
    if (index >= 0 && !restored.has(path) && !holdsChange(journal, index, blob)) continue;
    const isKnown = (bytes: Buffer | undefined): boolean =>
      bytes !== undefined &&
      (ours.has(digest(bytes)) || sameButForLineEnds(bytes, bytesAt(journal.absolute(path))));
    // A filter such as git-crypt stages other bytes than the file has.
    if (blob && !isKnown(blob) && !isKnown(await readFiltered(repository, ':0', path)))
      keeper.keep(path, blob, true);
    changed.push(path);
  }
  return async () => {
    if (changed.length === 0) return;
    const writer = new GitWriter(repository);
    const wereIntended = new Set(await intendedPaths(repository, journal.indexCopy));
    const intended = changed.filter((path) => wereIntended.has(path));
    for (const path of intended) before.delete(path);
    await writer.setIndexEntries(
      changed.map((path) => [path, before.get(path) ?? `0 ${'0'.repeat(idOf(path).length)} 0`]),
    );
    if (intended.length) await writer.stage(intended, ['--intent-to-add']);
    // A journal of format 1 kept no objects, and `git gc` may have pruned a staged one. The restored file has its content.
    const oldIds = changed.map((path) => before.get(path)?.split(' ')[1] ?? '');
    const old = await readObjects(repository, oldIds);
    const pruned = changed.filter((path, at) => before.get(path)?.startsWith('100') && !old[at]);
    if (pruned.length) await writer.stage(pruned);
    const marks = await markedPaths(repository, journal.indexCopy);
    for (const mark of ['assume-unchanged', 'skip-worktree'] as const) {
      const marked = changed.filter((path) => marks.get(path)?.includes(mark));
      if (marked.length) await writer.mark(marked, mark);
    }
    await writer.refreshIndex();
  };
}
