import { rememberEach } from '../text/lazy.js';
import { groupBy } from '../text/values.js';
import type { CommitGraph } from './graph.js';
import { withoutPullNumber } from './message.js';
import type { RawCommit } from './types.js';

const PICKED_FROM = /^\(cherry picked from commit ([0-9a-f]{7,64})\)/gm;

/** Drops the copies that cherry-picking made of a commit of the same list, which is newest first. */
export function withoutCherryPicks<Entry extends { raw: RawCommit }>(entries: Entry[]): Entry[] {
  const originals = originalsOf(entries);
  return originals.size ? entries.filter(({ raw }) => !originals.has(raw)) : entries;
}

/** Drops the commits whose change one of the `releases` has already, as a cherry-pick or its original on another branch. */
export function withoutReleasedCopies(
  commits: RawCommit[],
  graph: CommitGraph,
  releases: readonly string[],
): RawCommit[] {
  if (commits.length === 0) return commits;
  const twins = twinsIn(graph);
  if (!commits.some((commit) => twins.has(commit))) return commits;
  const reached = releases.map((release) => graph.reachedBy(release));
  // A commit that is picked again on top of its original brings back what was taken out.
  const isReleasedTwin = (twin: RawCommit, { hash }: RawCommit): boolean =>
    reached.some((has) => has(twin)) && !graph.leadsTo(hash, [twin.hash]);
  return commits.filter((commit) => !twins.get(commit)?.some((twin) => isReleasedTwin(twin, commit)));
}

/** For each commit that has copies or is one, all with that change. A change that was reverted anywhere has none. */
const twinsIn = rememberEach(({ commits }: CommitGraph): Map<RawCommit, RawCommit[]> => {
  const named = (pattern: RegExp): Set<string> =>
    new Set(commits.flatMap(({ message }) => Array.from(message.matchAll(pattern), ([, hash = '']) => hash)));
  if (!commits.some(({ parents }) => parents.length > 1)) return new Map();
  const [picked, reverted] = [named(PICKED_FROM), named(/^This reverts commit (\w+)/gm)];
  const byTime = groupBy(commits, ({ authored }) => authored);
  const mayHaveTwin = ({ hash, message, authored }: RawCommit): boolean =>
    picked.has(hash) || message.includes('(cherry picked') || byTime.get(authored)?.length !== 1;
  const originals = originalsOf(
    commits.filter(mayHaveTwin).map((raw) => ({ raw })),
    true,
  );
  const groups = [...groupBy(originals.keys(), (copy) => originals.get(copy) ?? copy)]
    .map(([original, copies]) => [original, ...copies])
    .filter((group) => !group.some(({ hash }) => reverted.has(hash)));
  return new Map(groups.flatMap((group) => group.map((commit) => [commit, group])));
});

/** Gives the other commits with a reverted commit's change that the revert takes back too: those in its own history. */
export function copyFinder<Entry extends { raw: RawCommit }>(
  entries: Entry[],
  graph: CommitGraph,
): (target: Entry, revert: Entry) => Entry[] {
  let alike: Map<RawCommit, Entry[]> | undefined;
  let originals: Map<RawCommit, RawCommit> | undefined;
  const originalOf = ({ raw }: Entry): RawCommit => (originals ??= originalsOf(entries)).get(raw) ?? raw;
  return (target, revert) =>
    ((alike ??= groupBy(entries, originalOf)).get(originalOf(target)) ?? []).filter(
      (other) => other !== target && graph.leadsTo(revert.raw.hash, [other.raw.hash]),
    );
}

/** The original of each copy. Without `-x`, a copy is known by its message and its author's time, and can only have come in through a merge. */
function originalsOf(
  entries: readonly { raw: RawCommit }[],
  hasMerge = entries.some(({ raw }) => raw.parents.length > 1),
): Map<RawCommit, RawCommit> {
  const originals = new Map<RawCommit, RawCommit>();
  if (!hasMerge && !entries.some(({ raw }) => raw.message.includes('(cherry picked'))) return originals;
  const firstWith = new Map<string, RawCommit>();
  for (const { raw } of entries.toReversed()) {
    const { hash, message, authored } = raw;
    const marks = [
      hash,
      ...Array.from(message.matchAll(PICKED_FROM), ([, origin = '']) => origin),
      ...(hasMerge && authored ? [`${authored} ${wordsOf(message)}`] : []),
    ];
    const original = marks.map((mark) => firstWith.get(mark)).find((first) => first && first !== raw);
    if (original) originals.set(raw, original);
    for (const mark of marks) if (!firstWith.has(mark)) firstWith.set(mark, original ?? raw);
  }
  return originals;
}

/** A copy may gain a sign-off, or the number of its own pull request. */
function wordsOf(message: string): string {
  return message
    .replace(/^.*/, withoutPullNumber)
    .replace(/^[\w-]+-by: .*/gim, '')
    .trim();
}
