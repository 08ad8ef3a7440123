import { groupBy, uniqueBy } from '../../../core/text/values.js';
import { placesGiven, type VersionLine } from '../../../core/updaters/places.js';
import { commitIds } from '../../../core/versioning/tags.js';
import { NO_MENTIONS } from '../../../read/history/last-release.js';
import { readHunks, type Hunk } from '../../../system/git/diff.js';
import { readFilesAt } from '../../../system/git/objects.js';
import {
  containedIn,
  reachedFrom,
  resolveCommit,
  tagsByDate,
  type DatedTag,
} from '../../../system/git/refs.js';
import type { Repository } from '../../../system/git/repository.js';
import { asLines, queryList } from '../../../system/git/run.js';
import { numericPart, type VersionTag } from '../layout/tag-style.js';

export const REPLAYED_RELEASES = 5;

/** The tags of one commit, with what it takes to plan them again. */
export interface PastRelease {
  commit: string;
  tags: VersionTag[];
  /** The tags that there were before it. */
  earlierTags: DatedTag[];
  /** The commit of the next release, or HEAD. A project that bumps its files after the tag has done so by then. */
  next: string;
  /** The lines that got one of its versions since the release before, by their file's path from git's root. */
  lines: Map<string, (VersionLine & { was: string })[]>;
  /** Those files, with these lines as they were before. */
  rewound: Map<string, Buffer>;
}

/** The tags that HEAD contains, newest first. Commits of the same second come before their parents. */
export async function readTags(repository: Repository): Promise<DatedTag[]> {
  const tags = await tagsByDate(repository, 'all');
  if (tags.length === 0) return [];
  try {
    const reached = await reachedFrom(repository, await resolveCommit(repository, 'HEAD'), commitIds(tags));
    const input = asLines(reached);
    const order = await queryList(repository.root, ['rev-list', '--date-order', '--stdin'], { input });
    const byCommit = groupBy(tags, ({ commit }) => commit);
    return order.flatMap((commit) => (reached.has(commit) && byCommit.get(commit)) || []);
  } catch {
    // Where an object is missing, git can't walk the history, and the dates must do.
    return tags;
  }
}

/** The last releases, newest first. `releases` are those of `all` that count, and both are newest first. */
export async function readPastReleases(
  repository: Repository,
  releases: readonly VersionTag[],
  all: readonly DatedTag[],
): Promise<PastRelease[]> {
  const head = await resolveCommit(repository, 'HEAD');
  const byCommit = groupBy(releases, ({ commit }) => commit);
  const commits = [...byCommit.keys()];
  const past = commits.slice(0, REPLAYED_RELEASES).map(async (commit, index) => {
    const tags = byCommit.get(commit) ?? [];
    const older = commits.slice(index + 1, index + 1 + REPLAYED_RELEASES);
    const contained = await containedIn(repository, commit, older).catch(() => new Set());
    const since = older.find((each) => contained.has(each));
    const earlier = releases.slice(commitIds(releases).lastIndexOf(commit) + 1);
    const lines = await linesGiven(repository, tags, earlier, since);
    const earlierTags = all.slice(commitIds(all).lastIndexOf(commit) + 1);
    const rewound = await rewind(repository, commit, lines);
    return { commit, tags, earlierTags, next: commits[index - 1] ?? head, lines, rewound };
  });
  return Promise.all(past);
}

async function linesGiven(
  repository: Repository,
  tags: readonly VersionTag[],
  earlier: readonly VersionTag[],
  since: string | undefined,
): Promise<PastRelease['lines']> {
  const hunksSince = async (start?: string): Promise<Hunk[]> =>
    [...(await readHunks(repository, commitIds(tags), NO_MENTIONS, start)).values()].flat();
  const [ofCommit, ofAll = ofCommit] = await Promise.all([
    hunksSince(),
    since ? hunksSince(since) : undefined,
  ]);
  const series = groupBy(earlier, ({ prefix }) => prefix);
  const lines = tags.flatMap((tag) => {
    const version = numericPart(tag.version);
    const before = series.get(tag.prefix)?.map((each) => each.version) ?? [];
    const given = (hunks: Hunk[], old: string[] | undefined) => {
      const own = old && new Set([version, ...old.map(numericPart)]);
      const wasOwn = (found: string): boolean => !own || own.has(found) || /-(?:snapshot|dev)/i.test(found);
      return hunks.flatMap((hunk) =>
        placesGiven(hunk, version, wasOwn).map((place) => ({ ...place, path: hunk.path })),
      );
    };
    // Before a package's second release, the file may have had a version that was never tagged.
    const known = new Set([version, ...before.map(numericPart)]).size < 3 ? undefined : before;
    const released = given(ofCommit, known);
    if (released.length === 0) return given(ofAll, known);
    // Another commit may have moved a dependency to the same number. So a line that changed outside the release commit
    // counts only if it held the last stable version, or a prerelease since then, and is no range.
    const lastStable = before.findIndex((each) => each === numericPart(each));
    const recent = lastStable < 0 ? before : before.slice(0, lastStable + 1);
    const followed = given(ofAll, recent).filter(({ lead }) => !/[~^]$/.test(lead));
    return uniqueBy([...followed, ...released], ({ path, line, lead }) => `${path} ${line} ${lead}`);
  });
  return groupBy(lines, ({ path }) => path);
}

async function rewind(
  repository: Repository,
  commit: string,
  lines: PastRelease['lines'],
): Promise<PastRelease['rewound']> {
  const blobs = await readFilesAt(repository, commit, [...lines.keys()]);
  const files = [...lines].flatMap(([path, given], index) => {
    const text = blobs[index]?.toString().split('\n');
    if (!text) return [];
    for (const { line, was } of given) text[line - 1] = was;
    return [[path, Buffer.from(text.join('\n'))] as const];
  });
  return new Map(files);
}
