import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { readLog } from '../git/log.js';
import { changedPaths } from '../git/objects.js';
import { branchName, currentRef, findCommits, readRefs, remoteContaining, type Refs } from '../git/refs.js';
import type { Repository } from '../git/repository.js';
import { GitWriter } from '../git/write.js';
import { findTag } from '../versioning/tags.js';
import type { GitRecord, Journal } from './journal.js';
import { Keeper } from './keep.js';
import { prepareIndex, restoreFiles } from './restore.js';

export const REASONS_TO_STAY = {
  tagged: 'its tag has been made',
  published: 'its commit is on a remote',
  buried: 'commits made since then change its files',
};

export interface Outcome {
  /** Anything but `restored` is a reason that the release stays as it is. */
  kind: 'restored' | keyof typeof REASONS_TO_STAY;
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
  const itsTip = ref === git.ref ? tip : (await findCommits(repository, [git.ref])).get(git.ref);
  // A new branch at the same commit holds the same release, and goes back with it.
  if (itsTip !== tip && itsTip !== git.base) {
    throw new Error(
      `it ran on ${branchName(git.ref)}, and now ${branchName(ref)} is checked out. Switch back first`,
    );
  }
  const moves = madeTags(git, refs);
  const isOthers = (name: string): boolean =>
    [tip, git.head].includes(findTag(refs.tags, name)?.commit ?? '') &&
    !moves.some((move) => move.ref === `refs/tags/${name}`);
  if (tip !== git.base && git.planned?.length && git.planned.every(isOthers)) return 'tagged';
  const changed = tip === git.base ? [] : await changedPaths(repository, git.base, tip);
  const ours = tip !== git.base && (tip === git.head || (await isReleaseCommit(repository, git, tip)));
  if (ours || changed.some((path) => written.has(path))) {
    for (const commit of new Set([tip, git.commit ?? tip]))
      if (await remoteContaining(repository, commit)) return 'published';
    if (!ours) return 'buried';
    const commits = await readLog(repository, { heads: [tip], floors: [git.base] });
    if (tip === git.head && commits.some(({ hash }) => hash !== git.commit))
      notes.push(`A hook's commit was taken back too. \`git log ${tip}\` still shows it.`);
    git.staged = [...new Set([...git.staged, ...changed])];
    saveIfPossible(journal);
    for (const each of new Set([ref, ...(itsTip === tip && git.ref !== 'HEAD' ? [git.ref] : [])]))
      moves.push({ ref: each, from: tip, to: git.base });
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
