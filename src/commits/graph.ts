import type { RawCommit } from './types.js';

/** Reachability among loaded commits. They come children first, so each question is one sweep down the list. */
export class CommitGraph {
  readonly commits: readonly RawCommit[];
  readonly #positions = new Map<string, number>();
  readonly #ranges = new Map<string, Uint8Array>();

  readonly #older: ReadonlySet<string>;

  /** `older` are hashes, as reverts spell them, of commits that are in the history though not loaded. */
  constructor(commits: readonly RawCommit[], older: ReadonlySet<string> = new Set()) {
    this.commits = commits;
    this.#older = older;
    commits.forEach(({ hash }, position) => this.#positions.set(hash, position));
  }

  get(hash: string): RawCommit | undefined {
    return this.commits[this.#positions.get(hash) ?? -1];
  }

  knows(hash: string): boolean {
    return this.#positions.has(hash) || this.#older.has(hash);
  }

  /** Lower for newer commits; undefined for one that isn't loaded. */
  position(hash: string): number | undefined {
    return this.#positions.get(hash);
  }

  /** Those of `candidates` that `tip` reaches and no stop does. */
  between(tip: string, stops: readonly string[], candidates = this.commits): RawCommit[] {
    const loaded = [...new Set(stops)].filter((stop) => this.#positions.has(stop));
    const key = [tip, ...loaded.sort()].join();
    const marks = this.#ranges.get(key) ?? this.#sweep([tip], loaded);
    this.#ranges.set(key, marks);
    return candidates.filter(({ hash }) => marks[this.#positions.get(hash) ?? -1] === WANTED);
  }

  /** The commits that a merge brought in. */
  mergedBy(hash: string): RawCommit[] {
    const [mainline, ...sides] = this.get(hash)?.parents ?? [];
    const merged: RawCommit[] = [];
    if (mainline && sides.length) this.#sweep(sides, [mainline], (commit) => merged.push(commit));
    return merged;
  }

  /** For each commit, the index of the first of `tips` that reaches it. */
  firstReachedBy(tips: readonly string[]): (hash: string) => number | undefined {
    const first = new Int32Array(this.commits.length).fill(tips.length);
    const claim = (hash: string, index: number): void => {
      const position = this.#positions.get(hash);
      if (position !== undefined) first[position] = Math.min(first[position] ?? index, index);
    };
    tips.forEach(claim);
    this.commits.forEach(({ parents }, position) => {
      for (const parent of parents) claim(parent, first[position] ?? tips.length);
    });
    return (hash) => {
      const index = first[this.#positions.get(hash) ?? -1];
      return index === tips.length ? undefined : index;
    };
  }

  /** For each commit, the index of the first of `marked` that is among its ancestors. */
  firstBelow(marked: readonly string[]): (hash: string) => number | undefined {
    const first = new Int32Array(this.commits.length).fill(marked.length);
    const lowestOf = (hashes: readonly string[]): number =>
      Math.min(
        marked.length,
        ...hashes.map((hash) => first[this.#positions.get(hash) ?? -1] ?? marked.length),
      );
    const own = new Map(marked.map((hash, index) => [hash, index] as const).reverse());
    for (let position = this.commits.length - 1; position >= 0; position--) {
      const { hash, parents } = this.commits[position] as RawCommit;
      first[position] = Math.min(own.get(hash) ?? marked.length, lowestOf(parents));
    }
    return (hash) => {
      const index = lowestOf(this.get(hash)?.parents ?? []);
      return index === marked.length ? undefined : index;
    };
  }

  /** Marks what `tips` and `stops` reach, and ends as soon as nothing wanted is left ahead. */
  #sweep(
    tips: readonly string[],
    stops: readonly string[],
    onWanted?: (commit: RawCommit) => void,
  ): Uint8Array {
    const marks = new Uint8Array(this.commits.length);
    let ahead = 0;
    let position = this.commits.length;
    const mark = (hash: string, flags: number): void => {
      const at = this.#positions.get(hash);
      if (at === undefined) return;
      const before = marks[at] ?? 0;
      marks[at] = before | flags;
      ahead += Number(marks[at] === WANTED) - Number(before === WANTED);
      position = Math.min(position, at);
    };
    for (const tip of tips) mark(tip, WANTED);
    for (const stop of stops) mark(stop, STOPPED);
    for (; ahead > 0 && position < marks.length; position++) {
      const [flags, commit] = [marks[position], this.commits[position]];
      if (!flags || !commit) continue;
      if (flags === WANTED) {
        ahead--;
        onWanted?.(commit);
      }
      for (const parent of commit.parents) mark(parent, flags);
    }
    return marks;
  }
}

const WANTED = 1;
const STOPPED = 2;
