import type { RawCommit } from '../../core/commits/types.js';
import { findTag } from '../../core/versioning/tags.js';
import { warning, type Warning } from '../../core/warnings.js';
import { bytesAt } from '../../system/files/read.js';
import { branchName, currentRef } from '../../system/git/head.js';
import { readLog } from '../../system/git/log.js';
import { changedPaths, indexEntries, readObjects } from '../../system/git/objects.js';
import { findCommits, readRefs, remoteContaining, type Refs } from '../../system/git/refs.js';
import type { Repository } from '../../system/git/repository.js';
import type { RefMove } from '../../system/git/write.js';
import type { FileRecord, GitRecord, Journal } from './journal.js';
import { holdsChange } from './traces.js';

export const REASONS_TO_STAY = {
  tagged: 'its tag has been made',
  published: 'its commit is on a remote',
  buried: 'commits made since then change its files',
  overtaken: 'later work has taken its place',
};

/** What is left of a run in the repository as it stands now, and what taking it back would do. */
export interface Remains {
  /** Anything but `restored` is a reason that things stay as they are. */
  kind: 'restored' | keyof typeof REASONS_TO_STAY;
  moves: RefMove[];
  /** The paths that the commits to be taken back change. */
  committed: string[];
  /** The paths that others' commits have changed since. They are no longer the run's to restore. */
  settled: ReadonlySet<string>;
  warnings: Warning[];
  /** The release commit as it is on the branch now, perhaps amended or rebased. */
  commit?: string | undefined;
}

export const NO_REMAINS: Remains = {
  kind: 'restored',
  moves: [],
  committed: [],
  settled: new Set(),
  warnings: [],
};

/** Whether the run got as far as its last tag. */
export function isComplete({ tags, head }: GitRecord, refs: Refs): boolean {
  return madeTags({ tags: tags.slice(-1), head }, refs).length > 0;
}

/** Works out what is left of a run, and changes nothing. With `afterCrash`, people may have made commits since. */
export async function examine(
  repository: Repository,
  journal: Journal,
  afterCrash: boolean,
): Promise<Remains> {
  const { git, files } = journal.record;
  const written = journal.writtenPaths();
  if (!git || (written.length + git.staged.length + git.tags.length === 0 && git.subject === undefined))
    return NO_REMAINS;
  const [ref, refs] = await Promise.all([currentRef(repository), readRefs(repository)]);
  const tip = refs.head ?? git.base;
  const moves = madeTags(git, refs);
  const itsTip = ref === git.ref ? tip : (await findCommits(repository, [git.ref])).get(git.ref);
  // A new branch at the same commit holds the same release, so it is rolled back too. A deleted branch needs no rollback.
  if (itsTip !== tip && itsTip !== git.base && itsTip !== undefined) {
    if (git.subject === undefined && !files.some((_, index) => isOnDisk(journal, index)))
      return { ...NO_REMAINS, kind: 'overtaken' };
    throw new Error(
      `it ran on ${branchName(git.ref)}, and now ${branchName(ref)} is checked out. Switch back first`,
    );
  }
  if (tip === git.base) return { ...NO_REMAINS, moves };

  const isOthers = (name: string): boolean =>
    [tip, git.head].includes(findTag(refs.tags, name)?.commit ?? '') &&
    !moves.some((move) => move.ref === `refs/tags/${name}`);
  if (git.planned?.length && git.planned.every(isOthers)) return { ...NO_REMAINS, kind: 'tagged' };
  const [changed, commits] = await Promise.all([
    changedPaths(repository, git.base, tip),
    readLog(repository, { heads: [tip], floors: [git.base] }),
  ]);
  const isOwn =
    tip === git.head ||
    (isReleaseCommit(git, commits) && !(afterCrash && (await hasOtherWork(repository, journal, git, tip))));
  if (isOwn) {
    if (await remoteContaining(repository, git.commit ?? tip))
      return { ...NO_REMAINS, kind: 'published', commit: git.commit };
    const branches = new Set([ref, ...(itsTip === tip && git.ref !== 'HEAD' ? [git.ref] : [])]);
    const hasHooksCommit = tip === git.head && commits.some(({ hash }) => hash !== git.commit);
    moves.push(...Array.from(branches, (each) => ({ ref: each, from: tip, to: git.base })));
    const moved = warning(
      'WORK_MOVED',
      `A hook's commit was taken back too. \`git log ${tip}\` still shows it.`,
    );
    return { ...NO_REMAINS, moves, committed: changed, warnings: hasHooksCommit ? [moved] : [] };
  }

  const touched = files.flatMap(({ path }, index) =>
    written.includes(path) && changed.includes(path) ? [{ path, index }] : [],
  );
  const blobs = await readObjects(
    repository,
    touched.map(({ path }) => `${tip}:${path}`),
  );
  if (!touched.some(({ index }, at) => holdsChange(journal, index, blobs[at]) || isOnDisk(journal, index)))
    return { ...NO_REMAINS, moves, settled: new Set(changed) };
  const later = new Set(commits.map(({ hash }) => hash));
  if (moves.length === 0 && refs.tags.some(({ name, commit }) => later.has(commit) && /\d\.\d/.test(name)))
    return { ...NO_REMAINS, kind: 'overtaken' };
  const made = commits.findLast(
    ({ hash, message }) => hash === git.commit || (git.subject && message.includes(git.subject)),
  );
  const kind = (await remoteContaining(repository, made?.hash ?? tip)) ? 'published' : 'buried';
  return { ...NO_REMAINS, kind, commit: made?.hash };
}

/** The run's files that still hold its change. The others were put right by hand, or are someone's later work. */
export function filesStillHeld(journal: Journal, { committed, settled }: Remains): Set<string> {
  const holds = ({ path, written }: FileRecord, index: number): boolean =>
    committed.includes(path) ? written.length > 0 : isOnDisk(journal, index);
  const held = journal.record.files.filter((file, index) => !settled.has(file.path) && holds(file, index));
  return new Set(held.map(({ path }) => path));
}

/** Whether the run's nth file has the run's change in the working tree. */
function isOnDisk(journal: Journal, index: number): boolean {
  return holdsChange(journal, index, bytesAt(journal.absolute(journal.record.files[index]?.path ?? '')));
}

function madeTags({ tags, head }: Pick<GitRecord, 'tags' | 'head'>, refs: Refs): RefMove[] {
  return tags.flatMap(({ name, before }) => {
    const tag = findTag(refs.tags, name);
    return tag?.commit === head && tag.object !== before
      ? [{ ref: `refs/tags/${name}`, from: tag.object, to: before ?? undefined }]
      : [];
  });
}

/** A run that dies inside `git commit` never learns the commit's id. A git hook may have added to the message. */
function isReleaseCommit({ subject, head, commit }: GitRecord, [newest]: readonly RawCommit[]): boolean {
  return (
    subject !== undefined &&
    commit === undefined &&
    newest?.parents.join() === head &&
    newest.message.includes(subject)
  );
}

/** A person may finish or amend that commit under the same subject, with changes that weren't staged when the run began. */
async function hasOtherWork(
  repository: Repository,
  journal: Journal,
  git: GitRecord,
  tip: string,
): Promise<boolean> {
  const [changed, before, now] = await Promise.all([
    changedPaths(repository, git.head, tip),
    indexEntries(repository, journal.indexCopy),
    indexEntries(repository, repository.indexFile),
  ]);
  return changed.some((path) => !git.staged.includes(path) && before.get(path) !== now.get(path));
}
