import { statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { attempt } from '../../core/text/values.js';
import { bytesAt, isFile } from '../../system/files/read.js';
import type { Repository } from '../../system/git/repository.js';
import { GitWriter } from '../../system/git/write.js';
import { remove } from './atomic.js';
import { noteStaged, PACKS, type Journal } from './journal.js';
import { Keeper } from './keep.js';
import { examine, filesStillHeld, NO_REMAINS, type Remains } from './remains.js';
import { prepareIndex, restoreFiles } from './restore.js';

export interface Outcome extends Pick<Remains, 'kind' | 'warnings' | 'commit'> {
  /** Nothing of the run was left to take back. */
  wasGone: boolean;
}

/** Git takes the index lock as it starts. One that is younger than this belongs to someone else. */
const INDEX_LOCK_WINDOW_MS = 5000;

/** Takes back what the journal records, and deletes it. Safe to run again if it is cut short. */
export async function rollBack(
  journal: Journal,
  repository: Repository | undefined,
  afterCrash: boolean,
): Promise<Outcome> {
  const keeper = new Keeper(journal.home);
  const remains = repository ? await examine(repository, journal, afterCrash) : NO_REMAINS;
  const { kind, moves, committed, warnings } = remains;
  // Since a crash, people may have worked on the files. Since a failure, only the run's own hooks have.
  const paths = afterCrash
    ? filesStillHeld(journal, remains)
    : new Set(journal.record.files.map(({ path }) => path));
  if (kind === 'restored') {
    const { git } = journal.record;
    if (repository && git) {
      noteStaged(git, committed);
      // A full disk must not stop the rollback that frees it. The record in memory carries this one through.
      if (committed.length) attempt(() => journal.save());
      const writer = new GitWriter(repository);
      for (const pack of PACKS.flatMap((name) => bytesAt(journal.packOf(name)) ?? []))
        await writer.unpack(pack);
      if (moves.length) await writer.moveRefs(moves);
    }
    const restoreIndex =
      repository && (await prepareIndex(repository, journal, keeper, paths, remains.settled));
    restoreFiles(journal, keeper, paths);
    await restoreIndex?.();
  }
  journal.discard();
  const wasGone = journal.writtenPaths().length > 0 && paths.size + moves.length === 0;
  return { kind, warnings: [...warnings, ...keeper.warnings], commit: remains.commit, wasGone };
}

/** Removes the locks that the run's own git command left when it was killed. */
export async function clearGitLocks(
  { indexFile, gitDir, commonDir }: Repository,
  journal: Journal,
): Promise<void> {
  const { git, running } = journal.record;
  if (!git || !running?.git) return;
  const { savedAt } = journal;
  const tags = git.tags.map(({ name }) => `refs/tags/${name}`);
  const refs = [git.ref, 'packed-refs', 'reftable/tables.list', ...tags];
  const isLeftOver = (path: string): boolean => {
    const age = isFile(`${path}.lock`)
      ? (statSync(`${path}.lock`, { throwIfNoEntry: false })?.mtimeMs ?? 0) - savedAt
      : -1;
    return age >= 0 && (path !== indexFile || age < INDEX_LOCK_WINDOW_MS);
  };
  const own = ['HEAD', 'reftable/tables.list'].map((name) => join(gitDir, name));
  const suspects = [indexFile, ...own, ...refs.map((ref) => join(commonDir, ref))].filter(isLeftOver);
  // A live git lets go of its lock within a moment.
  if (suspects.length) await sleep(300);
  for (const path of suspects.filter(isLeftOver)) remove(`${path}.lock`);
}
