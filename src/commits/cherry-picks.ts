import { withoutPullNumber } from './message.js';
import type { RawCommit } from './types.js';

const PICKED_FROM = /^\(cherry picked from commit ([0-9a-f]{7,64})\)/gm;

/**
 * Drops the copies that cherry-picking made of a commit of the same list, which is newest first. Without `-x`, a copy is
 * known by its message and its author's time, and can only have come in through a merge.
 */
export function withoutCherryPicks<Entry extends { raw: RawCommit }>(entries: Entry[]): Entry[] {
  const hasMerge = entries.some(({ raw }) => raw.parents.length > 1);
  if (!hasMerge && !entries.some(({ raw }) => raw.message.includes('(cherry picked'))) return entries;
  const firstWith = new Map<string, RawCommit>();
  const copies = new Set<RawCommit>();
  for (const { raw } of entries.toReversed()) {
    const { hash, message, authored } = raw;
    const marks = [
      hash,
      ...Array.from(message.matchAll(PICKED_FROM), ([, origin = '']) => origin),
      ...(hasMerge && authored ? [`${authored} ${wordsOf(message)}`] : []),
    ];
    if (marks.some((mark) => (firstWith.get(mark) ?? raw) !== raw)) copies.add(raw);
    for (const mark of marks) if (!firstWith.has(mark)) firstWith.set(mark, raw);
  }
  return entries.filter(({ raw }) => !copies.has(raw));
}

/** A copy may gain a sign-off, or the number of its own pull request. */
function wordsOf(message: string): string {
  return message
    .replace(/^.*/, withoutPullNumber)
    .replace(/^[\w-]+-by: .*/gim, '')
    .trim();
}
