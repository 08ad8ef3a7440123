import { filterRevertedCommitsSync } from 'conventional-commits-filter';
import { groupBy } from '../text/values.js';
import { headerOf, withoutPullNumber } from './message.js';

export interface Revert {
  /** The header that it quotes. */
  header?: string | undefined;
  /** The commits that it names, perhaps abbreviated. */
  hashes: string[];
  /** False for a change of its own that takes another back on the way. */
  whole: boolean;
}

/** What `cancelReverts` needs to know of a commit. */
export interface Revertible {
  hash: string;
  header: string;
  revert: Revert | undefined;
}

const SHORTEST_HASH = 4;
const REVERT_HEADER = /^(?:revert(?:\([^()]*\))?!?:\s*|revert\s+(?=["'“`])|(reapply)\s+(?="))(.*)$/i;
const NAMED_COMMIT = /^(this reverts commits? |refs: )([0-9a-f]{4}.{0,1000})/gim;

/** Reads a revert in any of its spellings: git's own, a forge's, or the conventional `revert:`. */
export function revertOf(message: string): Revert | undefined {
  if (!/revert|^reapply/i.test(message)) return undefined;
  const header = headerOf(message);
  const [, reapply, rest] = REVERT_HEADER.exec(header) ?? [];
  const hashes = Array.from(message.matchAll(NAMED_COMMIT))
    .filter(([, lead = '']) => rest !== undefined || lead.length > 'refs: '.length)
    .flatMap(
      ([, , list = '']) => /^(?:[0-9a-f]{4,64}\b(?:,? and |, ?| )?)+/i.exec(list)?.[0].match(/\w{4,}/g) ?? [],
    )
    .map((hash) => hash.toLowerCase());
  if (rest === undefined) {
    return hashes.length ? { hashes, whole: /^revert/i.test(header) } : undefined;
  }
  const quoted = /^["'“`](.*)["'”`]$/.exec(withoutPullNumber(rest))?.[1] ?? rest;
  return { header: reapply ? `Revert "${quoted}"` : quoted, hashes, whole: true };
}

/** What `cancelReverts` can ask about the history. */
export interface Ancestry {
  /** The commits that go when this merge is reverted. */
  mergedBy(hash: string): readonly { hash: string }[];
  /** Whether the commit is in the history at all. One that was rebased away isn't. */
  knows(hash: string): boolean;
}

/** The change that comes back when this one takes back a revert. */
export function restoredBy({ header = '' }: Revert): string | undefined {
  const original = revertOf(header)?.header;
  return original === undefined || revertOf(original) ? undefined : original;
}

/** Drops each revert together with what it takes back, from a list that is newest first. */
export function cancelReverts<T extends Revertible>(
  commits: readonly T[],
  ancestry?: Ancestry,
  copiesOf: (target: T, revert: T) => T[] = () => [],
): T[] {
  if (!commits.some(({ revert }) => revert)) return [...commits];
  const finder = new TargetFinder(commits);
  const gone = new Set<T>();
  // Newest first, so that a revert that was itself reverted takes nothing back.
  for (const commit of commits) {
    if (!commit.revert || gone.has(commit)) continue;
    const targets = finder.targetsOf(commit, commit.revert, gone, ancestry);
    const merged = targets
      .flatMap(({ hash }) => ancestry?.mergedBy(hash) ?? [])
      .flatMap(({ hash }) => finder.byHash(hash));
    for (const target of [...targets, ...targets.flatMap((each) => copiesOf(each, commit)), ...merged]) {
      for (const dropped of cancelPair(commit, target)) gone.add(dropped);
    }
    // A change of its own stays, unless all that it says is that it reverts.
    if (!commit.revert.whole && !/^\S+ revert/i.test(commit.header)) gone.delete(commit);
  }
  return commits.filter((commit) => !gone.has(commit));
}

/** The filter compares exactly and slows down on long lists, so it gets one resolved pair at a time. */
function cancelPair<T extends Revertible>(revert: T, target: T): T[] {
  const { hash, header } = target;
  const pair = [
    { commit: revert, revert: { hash, header } },
    { commit: target, hash, header },
  ];
  const kept = new Set(filterRevertedCommitsSync(pair));
  return pair.filter((entry) => !kept.has(entry)).map(({ commit }) => commit);
}

class TargetFinder<T extends Revertible> {
  readonly #positions: Map<T, number>;
  readonly #byHashStart: Map<string, T[]>;
  readonly #byHeader: Map<string, T[]>;

  constructor(commits: readonly T[]) {
    this.#positions = new Map(commits.map((commit, position) => [commit, position]));
    this.#byHashStart = groupBy(commits, ({ hash }) => hash.slice(0, SHORTEST_HASH));
    this.#byHeader = groupBy(commits, ({ header }) => withoutPullNumber(header));
  }

  byHash(hash: string): T[] {
    const candidates = this.#byHashStart.get(hash.slice(0, SHORTEST_HASH)) ?? [];
    return candidates.filter(
      (commit) => commit.hash && (commit.hash.startsWith(hash) || hash.startsWith(commit.hash)),
    );
  }

  targetsOf(commit: T, { hashes, header }: Revert, gone: ReadonlySet<T>, ancestry?: Ancestry): T[] {
    const named = hashes.flatMap((hash) => this.byHash(hash)).filter((target) => target !== commit);
    if (named.length || !header || hashes.some((hash) => ancestry?.knows(hash)))
      return named.filter((target) => !gone.has(target));
    const position = this.#positions.get(commit) ?? 0;
    const older = (this.#byHeader.get(withoutPullNumber(header)) ?? []).filter(
      (target) => !gone.has(target) && (this.#positions.get(target) ?? 0) > position,
    );
    // Two different pull request numbers mean two different changes.
    const unnumbered = (text: string): boolean => text === withoutPullNumber(text);
    const target =
      older.find((other) => other.header === header) ??
      older.find((other) => unnumbered(header) || unnumbered(other.header));
    return target ? [target] : [];
  }
}
