import { CommitGraph } from '../../core/commits/graph.js';
import { baselineOf, movesHighestTag, type Baseline } from '../../core/facts/baseline.js';
import type { GitState } from '../../core/facts/facts.js';
import { skipsNumbers, tagsAboveFile } from '../../core/facts/foreign-tags.js';
import type { History } from '../../core/facts/history.js';
import { versionInFiles, type Package, type Project } from '../../core/facts/project.js';
import {
  stableUpTo,
  tagOfVersion,
  tagsOf,
  type Lineage,
  type ReleaseRecords,
} from '../../core/facts/releases.js';
import { toArray } from '../../core/text/values.js';
import { commitIds, findTag, type ReleaseTag, type Tag } from '../../core/versioning/tags.js';
import type { FileCache } from '../../system/files/cache.js';
import { readLog } from '../../system/git/log.js';
import { findCommits, reachedFrom, resolveCommit } from '../../system/git/refs.js';
import type { Repository } from '../../system/git/repository.js';
import { versionsInCommits } from '../committed.js';
import { tagOfFormerName, withFrom, withSharedTags } from './borrowed-tags.js';
import { commitThatSet, readUntagged, versionRuns } from './release-commits.js';

export interface ReleaseOptions {
  /** The packages whose untagged releases are merged ones that wait for their tags. */
  awaitsTags?: ((pkg: Package) => boolean) | undefined;
  /** Nothing will be released, so `from` may reach behind a member's own tag. */
  isQuery?: boolean | undefined;
}

export interface Releases extends Pick<History, 'tip' | 'from'> {
  baselines: Baseline[];
}

/** Gathers each package's records for `baselineOf`. It reads no commit messages. */
export async function readReleases(
  repository: Repository,
  { packages, settings }: Pick<Project, 'packages' | 'settings'>,
  { head, tags }: Pick<GitState, 'head' | 'tags'>,
  cache: FileCache,
  { awaitsTags, isQuery = false }: ReleaseOptions = {},
): Promise<Releases> {
  const { from: start = settings.gitRawCommitsOpts?.from, to = settings.gitRawCommitsOpts?.to } = settings;
  const [tip, commit] = await Promise.all([
    to ? resolveCommit(repository, to) : head,
    start ? resolveCommit(repository, start) : undefined,
  ]);
  const from = start && commit ? { commit, name: findTag(tags, start)?.name ?? commit } : undefined;
  const tagged = await readTags(repository, packages, tags, tip);
  const counted = withFrom(tagged, from, tags, repository.root, isQuery);
  const all = await withSharedTags(repository, tip, counted, tags);
  const heads = [tip, ...commitIds(all.flatMap(tagsOfLineage))];
  // The whole graph is read only where a tag is above its package's file.
  const graph =
    heads.length > 1
      ? new CommitGraph(await readLog(repository, { heads, floors: [], messageFormat: '' }))
      : undefined;
  // Side by side, the packages share their calls of git.
  const reads = all.map(async (records) => {
    const { pkg } = records;
    records.awaitsTags = awaitsTags?.(pkg) && !pkg.settings.skip.tag;
    records.untagged = await readUntagged(repository, tip, records, cache);
    const [merged] = records.untagged;
    if (!records.awaitsTags || !merged || !pkg.isMember || records.tags.length) return;
    // A renamed package's last release has its tag under the former name. That release is the merged one, or the one before.
    if (tagOfFormerName(pkg, merged, packages, tags)) {
      records.awaitsTags = false;
      records.untagged = await readUntagged(repository, tip, records, cache);
      return;
    }
    const [, before] = await versionRuns(repository, tip, pkg, (runs) => runs.length > 1);
    const former = before && tagOfFormerName(pkg, before, packages, tags);
    if (former) Object.assign(records, { tags: [former], containedTags: [former] });
  });
  await Promise.all(reads);
  for (const records of all) records.lineage = graph && (await readLineage(repository, graph, tip, records));
  return { tip, from, baselines: all.map((records) => baselineOf(records)) };
}

/** Asks git about as few tags as it can: finding out whether an old one is contained takes a long walk. */
async function readTags(
  repository: Repository,
  packages: readonly Package[],
  allTags: readonly Tag[],
  tip: string,
): Promise<ReleaseRecords[]> {
  const found = packages.map((pkg) => {
    const tags = tagsOf(pkg, allTags);
    const stable = movesHighestTag(pkg) ? undefined : stableUpTo(pkg, tags, versionInFiles(pkg));
    return { pkg, tags, stable, newest: stable ? tags.slice(0, tags.indexOf(stable) + 1) : tags };
  });
  const ask = async (tags: readonly ReleaseTag[]): Promise<Set<string>> => {
    const ids = commitIds(tags);
    // A tag may be on a tree or a blob, which a walk passes over.
    const [reached, commits] = await Promise.all([
      reachedFrom(repository, tip, ids),
      findCommits(repository, ids),
    ]);
    return new Set(ids.filter((id) => reached.has(id) && commits.has(id)));
  };
  let contained = await ask(found.flatMap(({ newest }) => newest));
  if (found.some(({ stable }) => stable && !contained.has(stable.commit)))
    contained = await ask(found.flatMap(({ tags }) => tags));
  return found.map(({ pkg, tags }) => ({
    pkg,
    tags,
    containedTags: tags.filter(({ commit }) => contained.has(commit)),
    untagged: [],
  }));
}

/** The tags above the file, and with them the file's own, which may be on another branch. */
function tagsOfLineage(records: ReleaseRecords): ReleaseTag[] {
  const { pkg, tags } = records;
  const above = tagsAboveFile(records);
  const inFile = versionInFiles(pkg);
  return above.length && inFile ? [...above, ...toArray(tagOfVersion(pkg, tags, inFile))] : [];
}

async function readLineage(
  repository: Repository,
  graph: CommitGraph,
  tip: string,
  records: ReleaseRecords,
): Promise<Lineage | undefined> {
  const { pkg, tags } = records;
  const file = pkg.source;
  const inFile = versionInFiles(pkg);
  const above = tagsAboveFile(records);
  if (!file || !inFile || above.length === 0) return undefined;
  const skipping = above.filter((tag) => skipsNumbers(records, tag));
  const places = skipping.map(({ commit }) => ({ file, commit }));
  const then = await versionsInCommits(repository, places);
  // A version that isn't committed yet comes after the tip.
  const setBy = tagOfVersion(pkg, tags, inFile)
    ? undefined
    : ((await commitThatSet(repository, graph, tip, pkg, inFile)) ?? tip);
  return { graph, tip, setBy, versionsAtTags: new Map(skipping.map(({ name }, at) => [name, then[at]])) };
}
