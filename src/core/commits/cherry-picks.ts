import { rememberEach } from '../text/lazy.js';
import { groupBy } from '../text/values.js';
import type { CommitGraph } from './graph.js';
import { withoutPullNumber } from './message.js';
import type { RawCommit } from './types.js';

const PICKED_FROM = /^\(cherry picked from commit ([0-9a-f]{7,64})\)/gm;
const REVERTS = /^This reverts commit (\w+)/gm;

/** Keeps the oldest of the entries that cherry-picking made of one change. They are newest first. */
export function withoutCherryPicks<Entry extends { raw: RawCommit }>(
  entries: Entry[],
  graph: CommitGraph,
): Entry[] {
  const twins = twinsIn(graph);
  if (twins.size === 0) return entries;
  const oldest = new Map(entries.map(({ raw }) => [twins.get(raw) ?? raw, raw]));
  return entries.filter(({ raw }) => oldest.get(twins.get(raw) ?? raw) === raw);
}

/** Drops the commits whose change one of the `releases` has already, from another branch. */
export function withoutReleasedCopies(
  commits: RawCommit[],
  graph: CommitGraph,
  releases: readonly string[],
): RawCommit[] {
  const twins = twinsIn(graph);
  if (!commits.some((commit) => twins.has(commit))) return commits;
  const reached = releases.map((release) => graph.reachedBy(release));
  const reverted = revertedIn(graph);
  // A change that was reverted may come back, and so may one that is picked on top of its original.
  return commits.filter((commit) => {
    const copies = twins.get(commit) ?? [];
    const isReleased = (twin: RawCommit): boolean =>
      reached.some((has) => has(twin)) && !graph.contains(commit.hash, twin.hash);
    return copies.some(({ hash }) => reverted.has(hash)) || !copies.some(isReleased);
  });
}

/** Gives the other commits with a reverted commit's change that the revert takes back too: those in its own history. */
export function copyFinder<Entry extends { raw: RawCommit }>(
  entries: Entry[],
  graph: CommitGraph,
): (target: Entry, revert: Entry) => Entry[] {
  let byCommit: Map<RawCommit, Entry> | undefined;
  return (target, revert) =>
    (twinsIn(graph).get(target.raw) ?? [])
      .filter((twin) => twin !== target.raw && graph.contains(revert.raw.hash, twin.hash))
      .flatMap((twin) => (byCommit ??= new Map(entries.map((entry) => [entry.raw, entry]))).get(twin) ?? []);
}

const revertedIn = rememberEach(
  ({ commits }: CommitGraph) => new Set(commits.flatMap(({ message }) => hashesIn(message, REVERTS))),
);

/**
 * For each commit that has copies or is one, all the commits with that change. A copy is known by the line that `-x` adds,
 * or on another branch by its message and its author's time.
 */
const twinsIn = rememberEach((graph: CommitGraph): Map<RawCommit, RawCommit[]> => {
  const twins = new Map<RawCommit, RawCommit[]>();
  const join = (a: RawCommit, b: RawCommit): void => {
    const all = [...new Set([a, b].flatMap((commit) => twins.get(commit) ?? commit))];
    for (const commit of all) twins.set(commit, all);
  };
  const firstCopies = new Map<string, RawCommit>();
  for (const commit of graph.commits.filter(({ message }) => message.includes('(cherry picked')))
    for (const hash of hashesIn(commit.message, PICKED_FROM)) {
      const twin = graph.get(hash) ?? firstCopies.get(hash);
      if (twin) join(twin, commit);
      else firstCopies.set(hash, commit);
    }
  if (!graph.commits.some(({ parents }) => parents.length > 1)) return twins;
  for (const [authored, sameTime] of groupBy(graph.commits, (commit) => commit.authored)) {
    if (!authored || sameTime.length === 1) continue;
    for (const alike of groupBy(sameTime, ({ message }) => wordsOf(message)).values())
      for (const [index, commit] of alike.entries()) {
        const older = alike[index + 1];
        if (older && !graph.contains(commit.hash, older.hash)) join(older, commit);
      }
  }
  return twins;
});

function hashesIn(message: string, pattern: RegExp): string[] {
  return Array.from(message.matchAll(pattern), ([, hash = '']) => hash);
}

/** A copy may gain a sign-off, the number of its own pull request, or the line that names its original. */
function wordsOf(message: string): string {
  return message
    .replace(/^.*/, withoutPullNumber)
    .replace(/^[\w-]+-by: .*|^\(cherry picked .*/gim, '')
    .trim();
}
