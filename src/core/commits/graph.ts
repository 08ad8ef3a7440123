import type { RawCommit } from './types.js';

const WANTED = 1;
const STOPPED = 2;

/** Reachability among loaded commits. They are kept children first, so each question is one sweep down the list. */
export class CommitGraph {
  readonly commits: readonly RawCommit[];
  readonly #byHash = new Map<string, RawCommit>();
  readonly #older: ReadonlySet<string>;
  readonly #ranges = new Map<string, Uint8Array>();

  /**
   * Takes the commits newest first, and numbers them. `older` are hashes, as reverts spell them, of commits that are
   * in the history though not loaded.
   */
  constructor(commits: readonly RawCommit[], older: ReadonlySet<string> = new Set()) {
    this.#older = older;
    for (const commit of commits) this.#byHash.set(commit.hash, commit);
    this.commits = numbered(commits);
    // Git goes by date, and a wrong clock can put a parent before one of its children.
    let isMisplaced = false;
    const check = (parent: number, child: number): void => void (isMisplaced ||= parent < child);
    for (let at = 0; at < commits.length; at++) this.#eachParent(at, check);
    if (isMisplaced) this.commits = numbered(this.#childrenFirst());
  }

  get(hash: string): RawCommit | undefined {
    return this.#byHash.get(hash);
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

  /** Whether `tip` is that loaded commit, or descends from it. */
  contains(tip: string, hash: string): boolean {
    return this.get(hash) !== undefined && this.range([hash], [tip]).length === 0;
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

  /** The commit and its first parents. */
  firstParents(tip: string): Set<RawCommit> {
    const line = new Set<RawCommit>();
    for (let commit = this.get(tip); commit; commit = this.get(commit.parents[0] ?? '')) line.add(commit);
    return line;
  }

  /** The commits that a merge brought in. */
  mergedBy(hash: string): RawCommit[] {
    const [mainline, ...sides] = this.get(hash)?.parents ?? [];
    return mainline && sides.length ? this.range(sides, [mainline]) : [];
  }

  /** The commits that `tips` reach and no stop does. Unlike `between`, it takes only as long as that list is. */
  range(tips: readonly string[], stops: readonly string[]): RawCommit[] {
    const found: RawCommit[] = [];
    this.#sweep(tips, stops, (commit) => found.push(commit));
    return found;
  }

  /** For each commit, the index of the first of `tips` that reaches it; their count if none does. */
  firstReachedBy(tips: readonly RawCommit[]): (commit: RawCommit) => number {
    const { of, lower } = this.#indexes(tips);
    for (let at = 0; at < this.commits.length; at++) this.#eachParent(at, lower);
    return ({ position }) => of(position);
  }

  /** For each commit, the index of the first of `marked` that is among its ancestors; their count if none is. */
  firstBelow(marked: readonly RawCommit[]): (commit: RawCommit) => number {
    const { of, lower } = this.#indexes(marked);
    const fromParent = (parent: number, child: number): void => lower(child, parent);
    for (let at = this.commits.length - 1; at >= 0; at--) this.#eachParent(at, fromParent);
    return ({ position }) => {
      let first = marked.length;
      this.#eachParent(position, (parent) => (first = Math.min(first, of(parent))));
      return first;
    };
  }

  /** A number for every position, which starts as its commit's index in `marked`, and can be lowered to another position's. */
  #indexes(marked: readonly RawCommit[]): {
    of: (position: number) => number;
    lower: (position: number, other: number) => void;
  } {
    const indexes = new Int32Array(this.commits.length).fill(marked.length);
    const of = (position: number): number => indexes[position] ?? marked.length;
    marked.forEach(({ position }, index) => (indexes[position] = Math.min(of(position), index)));
    return {
      of,
      lower(position, other) {
        if (of(other) < of(position)) indexes[position] = of(other);
      },
    };
  }

  /** Visits the positions of a commit's loaded parents. Mostly the only one is the next commit, which saves a look-up. */
  #eachParent(child: number, visit: (parent: number, child: number) => void): void {
    const { parents } = this.commits[child] as RawCommit;
    if (parents.length === 1 && this.commits[child + 1]?.hash === parents[0]) return visit(child + 1, child);
    for (const hash of parents) {
      const parent = this.get(hash);
      if (parent) visit(parent.position, child);
    }
  }

  /** The same order, but that a commit waits for its last child. */
  #childrenFirst(): RawCommit[] {
    const waitsFor = new Int32Array(this.commits.length);
    const add = (position: number, count: number): number =>
      (waitsFor[position] = (waitsFor[position] ?? 0) + count);
    for (const { position } of this.commits) this.#eachParent(position, (parent) => add(parent, 1));
    const sorted: RawCommit[] = [];
    for (const { position: reached } of this.commits) {
      const ready = waitsFor[reached] === 0 ? [reached] : [];
      for (const position of ready) {
        sorted.push(this.commits[position] as RawCommit);
        this.#eachParent(position, (parent) => {
          if (add(parent, -1) === 0 && parent < reached) ready.push(parent);
        });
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
    const mark = (position: number, flags = 0): void => {
      const before = marks[position] ?? 0;
      marks[position] = before | flags;
      if (before === WANTED) ahead--;
      if (marks[position] === WANTED) ahead++;
      if (position < next) next = position;
    };
    const passOn = (parent: number, child: number): void => mark(parent, marks[child]);
    for (const tip of tips.flatMap((hash) => this.get(hash) ?? [])) mark(tip.position, WANTED);
    for (const stop of stops.flatMap((hash) => this.get(hash) ?? [])) mark(stop.position, STOPPED);
    for (; ahead > 0 && next < marks.length; next++) {
      if (marks[next] === WANTED) {
        ahead--;
        onWanted?.(this.commits[next] as RawCommit);
      }
      if (marks[next]) this.#eachParent(next, passOn);
    }
    return marks;
  }
}

function numbered(commits: readonly RawCommit[]): readonly RawCommit[] {
  commits.forEach((commit, position) => (commit.position = position));
  return commits;
}
