import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { readLog } from '../git/log.js';
import { changedPaths } from '../git/objects.js';
import { branchName, currentRef, readRefs, remoteContaining, type Refs } from '../git/refs.js';
import type { Repository } from '../git/repository.js';
import { GitWriter } from '../git/write.js';
import { findTag } from '../versioning/tags.js';
import type { GitRecord, Journal } from './journal.js';
import { Keeper } from './keep.js';
import { prepareIndex, restoreFiles } from './restore.js';

export interface Outcome {
  /** `published`: its commit is on a remote. `buried`: later commits build on it. Both stay as they are. */
  kind: 'restored' | 'published' | 'buried';
  notes: string[];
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
  const { git } = journal.record;
  const kind = git && repository ? await restoreRefs(repository, journal, git, keeper.notes) : 'restored';
  if (kind === 'restored') {
    const restoreIndex = repository && (await prepareIndex(repository, journal, keeper, afterCrash));
    restoreFiles(journal, keeper, afterCrash);
    await restoreIndex?.();
  }
  journal.discard();
  return { kind, notes: keeper.notes };
}

/** Whether the run got as far as its last tag. */
export function isComplete({ tags, head }: GitRecord, refs: Refs): boolean {
  return madeTags({ tags: tags.slice(-1), head }, refs).length > 0;
}

/** Removes the locks that the run's own git command left when it was killed. */
export async function clearGitLocks(
  { indexFile, gitDir, commonDir }: Repository,
  journal: Journal,
): Promise<void> {
  const { git, running } = journal.record;
  if (!git || !running?.git) return;
  const { savedAt } = journal;
  const refs = [git.ref, 'packed-refs', ...git.tags.map(({ name }) => `refs/tags/${name}`)];
  const isLeftOver = (path: string): boolean => {
    const age = (statSync(`${path}.lock`, { throwIfNoEntry: false })?.mtimeMs ?? 0) - savedAt;
    return age >= 0 && (path !== indexFile || age < INDEX_LOCK_WINDOW_MS);
  };
  const suspects = [indexFile, join(gitDir, 'HEAD'), ...refs.map((ref) => join(commonDir, ref))].filter(
    isLeftOver,
  );
  // A live git lets go of its lock within a moment.
  if (suspects.length) await sleep(300);
  for (const path of suspects.filter(isLeftOver)) rmSync(`${path}.lock`, { force: true });
}

async function restoreRefs(
  repository: Repository,
  journal: Journal,
  git: GitRecord,
  notes: string[],
): Promise<Outcome['kind']> {
  const [ref, refs] = await Promise.all([currentRef(repository), readRefs(repository)]);
  const tip = refs.head ?? git.base;
  const written = new Set(journal.writtenPaths());
  if (written.size + git.staged.length + git.tags.length === 0 && git.subject === undefined)
    return 'restored';
  if (ref !== git.ref)
    throw new Error(
      `it ran on ${branchName(git.ref)}, and now ${branchName(ref)} is checked out. Switch back first`,
    );
  const moves = madeTags(git, refs);
  if (tip !== git.base) {
    const changed = await changedPaths(repository, git.base, tip);
    const ours = tip === git.head || (await isReleaseCommit(repository, git, tip));
    if (ours || changed.some((path) => written.has(path))) {
      if (
        (await remoteContaining(repository, tip)) ??
        (git.commit && (await remoteContaining(repository, git.commit)))
      )
        return 'published';
      if (!ours) return 'buried';
      if (git.commit && tip !== git.commit) notes.push(`A hook's commit was taken back too. It is ${tip}`);
      git.staged = [...new Set([...git.staged, ...changed])];
      saveIfPossible(journal);
      moves.push({ ref: git.ref, from: tip, to: git.base });
    }
  }
  if (moves.length) await new GitWriter(repository).moveRefs(moves);
  return 'restored';
}

function madeTags(
  { tags, head }: Pick<GitRecord, 'tags' | 'head'>,
  refs: Refs,
): { ref: string; from: string; to: string | undefined }[] {
  return tags.flatMap(({ name, before }) => {
    const tag = findTag(refs.tags, name);
    return tag?.commit === head && tag.object !== before
      ? [{ ref: `refs/tags/${name}`, from: tag.object, to: before ?? undefined }]
      : [];
  });
}

/** A run that dies inside `git commit` never learns the commit's id. A git hook may have added to the message. */
async function isReleaseCommit(
  repository: Repository,
  { subject, head, commit }: GitRecord,
  tip: string,
): Promise<boolean> {
  if (subject === undefined || commit !== undefined) return false;
  const [made, another] = await readLog(repository, { heads: [tip], floors: [head] });
  return !another && made?.parents.join() === head && made.message.includes(subject);
}

/** A full disk must not stop the rollback that frees it. */
function saveIfPossible(journal: Journal): void {
  try {
    journal.save();
  } catch {
    // The record in memory carries this rollback through.
  }
}
