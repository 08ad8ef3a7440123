import { indexByHash } from './hash-index.js';
import type { RawCommit } from './types.js';

const WANTED = 1;
const STOPPED = 2;

/** Reachability among loaded commits. They are kept children first, so each question is one sweep down the list. */
export class CommitGraph {
  readonly commits: readonly RawCommit[];
  readonly get: (hash: string) => RawCommit | undefined;
  readonly #older: ReadonlySet<string>;
  readonly #ranges = new Map<string, Uint8Array>();

  /**
   * Takes the commits newest first, and numbers them. `older` are hashes, as reverts spell them, of commits that are
   * in the history though not loaded.
   */
  constructor(commits: readonly RawCommit[], older: ReadonlySet<string> = new Set()) {
    this.#older = older;
    this.get = indexByHash(commits);
    this.commits = numbered(commits);
    // Git goes by date, and a wrong clock can put a parent before one of its children.
    const misplaced = commits.some(
      (commit) =>
        !this.#leadsToNext(commit) &&
        this.#parentsOf(commit).some(({ position }) => position < commit.position),
    );
    if (misplaced) this.commits = numbered(this.#childrenFirst());
  }

  knows(hash: string): boolean {
    return this.get(hash) !== undefined || this.#older.has(hash);
  }

  /** Those of `candidates` that `tip` reaches and no stop does. */
  between(tip: string, stops: readonly string[], candidates = this.commits): RawCommit[] {
    const loaded = [...new Set(stops)].filter((stop) => this.get(stop));
    const key = [tip, ...loaded.sort()].join();
    const marks = this.#ranges.get(key) ?? this.#sweep([tip], loaded);
    this.#ranges.set(key, marks);
    return candidates.filter(({ position }) => marks[position] === WANTED);
  }

  /** Whether the loaded commits show that `tip` has all of these. */
  leadsTo(tip: string, hashes: readonly string[]): boolean {
    const missing = new Set(hashes.filter((hash) => hash !== tip));
    const reached = new Set([tip]);
    for (const { hash, parents } of this.commits) {
      if (missing.size === 0) break;
      for (const parent of reached.delete(hash) ? parents : []) {
        reached.add(parent);
        missing.delete(parent);
      }
    }
    return missing.size === 0;
  }

  /** Whether `tip` has a commit, or for a merge on another branch, all that it merges. */
  reachedBy(tip: string): (commit: RawCommit) => boolean {
    const marks = this.#sweep([tip], []);
    const isReached = (commit: RawCommit | undefined): boolean =>
      commit !== undefined && marks[commit.position] === WANTED;
    for (const { parents, position } of this.commits.filter((commit) => commit.parents.length > 1).reverse())
      if (parents.every((hash) => isReached(this.get(hash)))) marks[position] = WANTED;
    return isReached;
  }

  /** The commits that a merge brought in. */
  mergedBy(hash: string): RawCommit[] {
    const [mainline, ...sides] = this.get(hash)?.parents ?? [];
    const merged: RawCommit[] = [];
    if (mainline && sides.length) this.#sweep(sides, [mainline], (commit) => merged.push(commit));
    return merged;
  }

  /** For each commit, the index of the first of `tips` that reaches it; their count if none does. */
  firstReachedBy(tips: readonly RawCommit[]): (commit: RawCommit) => number {
    const first = this.#indexes(tips);
    for (const commit of this.commits) {
      for (const parent of this.#parentsOf(commit)) first.lower(parent, first.of(commit));
    }
    return first.of;
  }

  /** For each commit, the index of the first of `marked` that is among its ancestors; their count if none is. */
  firstBelow(marked: readonly RawCommit[]): (commit: RawCommit) => number {
    const first = this.#indexes(marked);
    for (const commit of this.commits.toReversed()) {
      for (const parent of this.#parentsOf(commit)) first.lower(commit, first.of(parent));
    }
    return (commit) => Math.min(marked.length, ...this.#parentsOf(commit).map(first.of));
  }

  /** A number for every commit, which starts as its index in `marked` and can only go down. */
  #indexes(marked: readonly RawCommit[]): {
    of: (commit: RawCommit) => number;
    lower: (commit: RawCommit, index: number) => void;
  } {
    const indexes = new Int32Array(this.commits.length).fill(marked.length);
    const of = ({ position }: RawCommit): number => indexes[position] ?? marked.length;
    const lower = (commit: RawCommit, index: number): void =>
      void (indexes[commit.position] = Math.min(of(commit), index));
    marked.forEach(lower);
    return { of, lower };
  }

  /** Most commits have the next one as their only parent, which saves a look-up. */
  #leadsToNext({ parents, position }: RawCommit): boolean {
    return parents.length === 1 && this.commits[position + 1]?.hash === parents[0];
  }

  #parentsOf(commit: RawCommit): RawCommit[] {
    return this.#leadsToNext(commit)
      ? [this.commits[commit.position + 1] as RawCommit]
      : commit.parents.flatMap((hash) => this.get(hash) ?? []);
  }

  /** The same order, but that a commit waits for its last child. */
  #childrenFirst(): RawCommit[] {
    const waitsFor = new Int32Array(this.commits.length);
    const add = ({ position }: RawCommit, count: number): number =>
      (waitsFor[position] = (waitsFor[position] ?? 0) + count);
    for (const commit of this.commits) for (const parent of this.#parentsOf(commit)) add(parent, 1);
    const sorted: RawCommit[] = [];
    for (const reached of this.commits) {
      const ready = waitsFor[reached.position] === 0 ? [reached] : [];
      for (const commit of ready) {
        sorted.push(commit);
        ready.push(
          ...this.#parentsOf(commit).filter(
            (parent) => add(parent, -1) === 0 && parent.position < reached.position,
          ),
        );
      }
    }
    return sorted;
  }

  /** Marks what `tips` and `stops` reach, and ends as soon as nothing wanted is left ahead. */
  #sweep(
    tips: readonly string[],
    stops: readonly string[],
    onWanted?: (commit: RawCommit) => void,
  ): Uint8Array {
    const marks = new Uint8Array(this.commits.length);
    let ahead = 0;
    let next = this.commits.length;
    const mark = ({ position }: RawCommit, flags: number): void => {
      const before = marks[position] ?? 0;
      marks[position] = before | flags;
      ahead += Number(marks[position] === WANTED) - Number(before === WANTED);
      next = Math.min(next, position);
    };
    for (const tip of tips.flatMap((hash) => this.get(hash) ?? [])) mark(tip, WANTED);
    for (const stop of stops.flatMap((hash) => this.get(hash) ?? [])) mark(stop, STOPPED);
    for (; ahead > 0 && next < marks.length; next++) {
      const flags = marks[next];
      const commit = this.commits[next];
      if (!flags || !commit) continue;
      if (flags === WANTED) {
        ahead--;
        onWanted?.(commit);
      }
      for (const parent of this.#parentsOf(commit)) mark(parent, flags);
    }
    return marks;
  }
}

function numbered(commits: readonly RawCommit[]): readonly RawCommit[] {
  commits.forEach((commit, position) => (commit.position = position));
  return commits;
}
