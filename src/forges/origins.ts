import { CommitGraph } from '../core/commits/graph.js';
import type { RawCommit } from '../core/commits/types.js';

export interface MergedPull {
  number: number;
  url: string;
  /** The handle of who opened it. A deleted account has none, and an app's ends in `[bot]`. */
  author: string | undefined;
  /** In milliseconds since 1970. */
  mergedAt: number;
  body: string;
  /** The issues of this repository that it closes, where the forge tells that unasked. */
  closes?: number[] | undefined;
}

/** `tip` is the commit that merging it left on the base. */
export type PullWithTip = MergedPull & { tip: string };

/** Where commits came from. */
export interface Origins {
  /**
   * The merged pull request that brought each of the `wanted` commits, by hash; the first, if it went through several.
   * They are a part of `range`, which is newest first and has the merges too.
   */
  pullsOf(
    range: readonly RawCommit[],
    wanted: readonly RawCommit[],
    onProgress: (done: number) => void,
  ): Promise<Map<string, MergedPull>>;
  /** Those of `pulls` before which their author had none merged. */
  firstContributions(pulls: readonly MergedPull[]): Promise<MergedPull[]>;
}

/** The list of merged pull requests is read up to this page. Commits that it doesn't explain are asked about one by one. */
export const MOST_PAGES = 10;

export const byMergeTime = (a: MergedPull, b: MergedPull): number =>
  a.mergedAt - b.mergedAt || a.number - b.number;

/** No pull request of these commits was merged before this time, even if a clock is a day off. */
export function earliestMerge(commits: readonly RawCommit[]): number {
  return (commits.reduce((least, { time }) => Math.min(least, time), Infinity) - 86_400) * 1000;
}

/** The pull request of each commit that is a tip, or that a tip merges. */
export function byTips(
  commits: readonly RawCommit[],
  pulls: readonly PullWithTip[],
): Map<string, PullWithTip> {
  const graph = new CommitGraph(commits.map((commit) => ({ ...commit })));
  const found = new Map<string, PullWithTip>();
  for (const pull of pulls.filter(({ tip }) => graph.get(tip)).sort(byMergeTime))
    for (const hash of [pull.tip, ...graph.mergedBy(pull.tip).map((commit) => commit.hash)])
      if (!found.has(hash)) found.set(hash, pull);
  return found;
}

/** `firstContributions` for a forge that lists one author's oldest pull requests. */
export async function firstInLists(
  pulls: readonly MergedPull[],
  oldestOf: (author: string) => Promise<MergedPull[]>,
): Promise<MergedPull[]> {
  const first = [];
  for (const pull of pulls)
    if (pull.author && (await oldestOf(pull.author)).sort(byMergeTime)[0]?.number === pull.number)
      first.push(pull);
  return first;
}
