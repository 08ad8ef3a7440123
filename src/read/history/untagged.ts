import { headerOf } from '../../core/commits/message.js';
import { baselineOf, type Baseline } from '../../core/facts/baseline.js';
import type { Package } from '../../core/facts/project.js';
import { isInside } from '../../system/files/paths.js';
import { readLog } from '../../system/git/log.js';
import { containedIn, shallowEdge } from '../../system/git/refs.js';
import type { Repository } from '../../system/git/repository.js';
import { fillFrom } from '../../core/text/words.js';
import { findTag, tagName, type ReleaseTag, type Tag } from '../../core/versioning/tags.js';
import { versionsInCommits } from '../committed.js';
import { manifestHistory } from './manifests.js';

const WHOLE_HISTORY = 1_000_000;

/** Most versions were set a few changes of their file ago, and asking git for more takes a longer walk. */
const DEPTHS = [20, 400, WHOLE_HISTORY];

/**
 * The releases since the last stable tag that have a section in the changelog and no tag. Each is placed on the commit that
 * gave the file its version: the oldest of the latest run of first-parent commits that have it.
 */
export async function untaggedReleases(
  repository: Repository,
  tip: string,
  { pkg, current, tags }: Baseline,
  written: ReadonlySet<string | undefined>,
): Promise<ReleaseTag[]> {
  const isStable = ({ version }: ReleaseTag): boolean =>
    !version || pkg.versions.channel(version) === undefined;
  let runs: ReleaseTag[] = [];
  for (const depth of DEPTHS) if (!runs.some(isStable)) runs = await versionRuns(repository, tip, pkg, depth);
  if (runs[0]?.version !== current) return [];
  const edge = await shallowEdge(repository);
  const releases = runs
    .slice(0, runs.findIndex(isStable) + 1 || undefined)
    .filter(
      ({ version, commit }) =>
        written.has(version) && !edge.has(commit) && !tags.some((tag) => tag.version === version),
    );
  return Promise.all(releases.map((release) => onReleaseCommit(repository, tip, pkg, release)));
}

/** The versions that the package's file has had in its last `depth` changes, newest first, each with the commit that set it. */
export async function versionRuns(
  repository: Repository,
  tip: string,
  { source: file, versions }: Package,
  depth: number,
): Promise<ReleaseTag[]> {
  if (!file || !isInside(repository.root, file.path)) return [];
  const commits = await manifestHistory(repository, tip, file, depth);
  const found = await versionsInCommits(
    repository,
    commits.map(({ hash, path }) => ({ file, commit: hash, path })),
  );
  // The last run of a list that was cut short may go on.
  const isFirstOfRun = (index: number): boolean =>
    index === commits.length - 1 ? commits.length < depth : found[index] !== found[index + 1];
  return commits
    .map(({ hash }, index) => ({
      name: hash,
      object: hash,
      commit: hash,
      version: versions.clean(found[index] ?? '') ?? '',
    }))
    .filter((_, index) => isFirstOfRun(index));
}

/** A first release keeps the version, so its own commit comes after the one that set it. */
async function onReleaseCommit(
  repository: Repository,
  tip: string,
  pkg: Package,
  release: ReleaseTag,
): Promise<ReleaseTag> {
  const { version } = release;
  const values = { currentTag: version, version, tag: tagName(pkg.tagFormat, version), name: pkg.name };
  const header = headerOf(fillFrom(pkg.settings.releaseCommitMessageFormat, values));
  const later = header.includes(version)
    ? await readLog(repository, { heads: [tip], floors: [release.commit], messageFormat: '%s' })
    : [];
  const hash = later.findLast(({ message }) => message === header)?.hash;
  return hash ? { version, name: hash, object: hash, commit: hash } : release;
}

/** After a change from one tag to a tag for each package, a member without its own counts from the shared one that has its version. */
export async function withSharedTags(
  repository: Repository,
  tip: string,
  baselines: readonly Baseline[],
  allTags: readonly Tag[],
): Promise<Baseline[]> {
  const hasChangedOver = baselines.some(({ pkg, tags }) => pkg.isMember && tags.length > 0);
  const places = (hasChangedOver ? baselines : []).flatMap((baseline) => {
    const { pkg, current, tags, from } = baseline;
    const tag = findTag(allTags, `v${current}`) ?? findTag(allTags, current);
    return tag && pkg.source && !from && tags.length === 0
      ? [{ baseline, tag, file: pkg.source, commit: tag.commit }]
      : [];
  });
  const [then, contained] = await Promise.all([
    versionsInCommits(repository, places),
    containedIn(
      repository,
      tip,
      places.map(({ commit }) => commit),
    ),
  ]);
  for (const [index, { file, commit }] of places.entries()) {
    if (then[index] === file.version || !contained.has(commit)) continue;
    // It may have been in another folder then.
    const paths = new Set(
      (await manifestHistory(repository, tip, file, WHOLE_HISTORY)).map(({ path }) => path),
    );
    const found = await versionsInCommits(
      repository,
      Array.from(paths, (path) => ({ file, commit, path })),
    );
    then[index] = found.find((version) => version === file.version);
  }
  return baselines.map((baseline) => {
    const place = places.find(
      (each, index) => each.baseline === baseline && then[index] === each.file.version,
    );
    if (!place || !contained.has(place.commit)) return baseline;
    const tags = [{ ...place.tag, version: baseline.current }];
    return baselineOf(baseline.pkg, tags, contained);
  });
}
