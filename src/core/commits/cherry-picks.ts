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
function originalsOf(entries: readonly { raw: RawCommit }[]): Map<RawCommit, RawCommit> {
  const originals = new Map<RawCommit, RawCommit>();
  const hasMerge = entries.some(({ raw }) => raw.parents.length > 1);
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
