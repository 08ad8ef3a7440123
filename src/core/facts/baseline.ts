import { ReleaseError } from '../errors.js';
import { toArray } from '../text/values.js';
import { coreOf } from '../versioning/next.js';
import { isZeroVersion } from '../versioning/semver.js';
import type { ReleaseTag } from '../versioning/tags.js';
import { foreignTags } from './foreign-tags.js';
import { versionInFiles, type Package } from './project.js';
import { inChannel, tagOfVersion, type ReleaseRecords, type UntaggedRelease } from './releases.js';

/** Where a package stands. Every command takes that from `baselineOf`. */
export interface Baseline extends Pick<ReleaseRecords, 'pkg' | 'from'> {
  records: ReleaseRecords;
  /** The version in the file, or where that is missing or stale, the highest release. */
  current: string;
  /** The releases on any branch whose versions are taken, highest first. */
  tags: ReleaseTag[];
  /** The package's own releases that the tip contains, tagged or not, highest first. */
  contained: ReleaseTag[];
  /** The highest stable one among them. */
  base: ReleaseTag | undefined;
  /** The lowest major.minor.patch that the next version may have, where a prerelease or a superseded release sets one. */
  floor: string | undefined;
  /** The file's version is below the base. */
  isStale: boolean;
  /** The higher tags that the tip contains and that aren't the package's own. Their commits still count as released. */
  foreign: ReleaseTag[];
  /** The current version's release, where it has no tag and nothing is about to make one. */
  untagged: UntaggedRelease | undefined;
  /** An untagged version that is too low for its commits. The files have it, and the next release takes its place. */
  superseded: string | undefined;
}

export function baselineOf(records: ReleaseRecords, superseded?: string): Baseline {
  const { pkg, from, awaitsTags } = records;
  const { versions } = pkg;
  if (!pkg.source && !pkg.settings.gitTagFallback) {
    throw new ReleaseError('VERSION_NOT_FOUND', 'No package file has a version, and gitTagFallback is off.', {
      hint: 'Name the file with --package-files, or let the tags decide.',
    });
  }
  const foreign = foreignTags(records);
  const own = records.containedTags.filter((tag) => !foreign.includes(tag));
  const moved = movesHighestTag(pkg) ? own[0] : undefined;
  const [taggedBase] = inChannel(pkg, own, undefined);
  const inFile = superseded ? undefined : versionAtTip(records);
  const isStale = Boolean(inFile && taggedBase && versions.compare(inFile, taggedBase.version) < 0);
  const isReleasedNow = !followsCurrent({ pkg, current: inFile ?? records.untagged[0]?.version ?? '' });
  const untagged = isStale || (isReleasedNow && !awaitsTags) ? [] : records.untagged;
  const withUntagged = (tags: readonly ReleaseTag[]): ReleaseTag[] =>
    versions.highestFirst([...untagged, ...tags.filter((tag) => tag !== moved)]);
  const contained = withUntagged(own);
  const current =
    (isStale ? undefined : inFile) ?? moved?.version ?? contained[0]?.version ?? initialVersion(pkg);
  const running = [{ version: current }, ...contained.slice(0, 1)];
  const bounds = running.filter(({ version }) => versions.isSemver && !versions.isStable(version));
  // The files have had a superseded version, so the next one is another even if its cause has been reverted.
  if (superseded)
    bounds.push({ version: versions.raise(superseded, 'patch', { now: versions.context.now }) });
  return {
    pkg,
    from,
    records,
    current,
    tags: awaitsTags ? withUntagged(records.tags) : records.tags.filter((tag) => tag !== moved),
    contained,
    base: inChannel(pkg, contained, undefined)[0],
    floor: versions.highestFirst(bounds).map(({ version }) => coreOf(versions, version))[0],
    isStale,
    foreign,
    untagged: awaitsTags || untagged[0]?.version !== current ? undefined : untagged[0],
    superseded,
  };
}

/** The baseline as it was before one of the untagged releases. */
export function baselineBefore({ records }: Baseline, release: UntaggedRelease): Baseline {
  const untagged = records.untagged.slice(records.untagged.indexOf(release) + 1);
  return baselineOf({ ...records, untagged }, release.version);
}

/** The untagged releases that are held against their commits: all that await a tag, or else the current one. */
export function releasesToCheck({ records, untagged, isStale, pkg }: Baseline): UntaggedRelease[] {
  if (isStale || pkg.settings.skip.tag) return [];
  if (records.awaitsTags) return records.untagged;
  return records.containedTags.length ? toArray(untagged) : [];
}

/** The release that a new one of this channel follows. */
export function previousRelease(baseline: Baseline, channel: string | undefined): ReleaseTag | undefined {
  return previousReleases(baseline, channel)[0];
}

/** Versions that differ only in their build metadata are all the highest. The current one comes first. */
function previousReleases({ pkg, contained, current }: Baseline, channel: string | undefined): ReleaseTag[] {
  return inChannel(pkg, contained, channel)
    .filter(({ version }, _, [highest]) => pkg.versions.compare(version, highest?.version ?? version) === 0)
    .sort((a, b) => Number(b.version === current) - Number(a.version === current));
}

/** The commits at which the new ones of this channel end. */
export function rangeEnds(baseline: Baseline, channel?: string): string[] {
  const { pkg, from, foreign } = baseline;
  const releases = [...previousReleases(baseline, channel), ...inChannel(pkg, foreign, channel)];
  return [...toArray(from), ...(from?.alone ? [] : releases)].map(({ commit }) => commit);
}

/** The names of the tags or commits that the new commits count from. Of the `foreign` tags, only the highest is named. */
export function countsFrom(baseline: Baseline, channel: string | undefined): string[] {
  const { pkg, from, foreign } = baseline;
  const releases = [previousRelease(baseline, channel), inChannel(pkg, foreign, channel)[0]];
  return [from, ...(from?.alone ? [] : releases)].flatMap((end) => end?.name ?? []);
}

/** The stable channel, which is `undefined`, and each that has a prerelease above the base. */
export function runningChannels({ pkg, contained, base }: Baseline): (string | undefined)[] {
  const running = base ? contained.slice(0, contained.indexOf(base)) : contained;
  return [...new Set([undefined, ...running.map(({ version }) => pkg.versions.channel(version))])];
}

export function currentTagOf({
  pkg,
  tags,
  current,
}: Pick<Baseline, 'pkg' | 'tags' | 'current'>): ReleaseTag | undefined {
  return tagOfVersion(pkg, tags, current);
}

/** The current version's tag, where that is on a commit that the tip doesn't contain. */
export function currentTagElsewhere(baseline: Baseline): ReleaseTag | undefined {
  const tag = currentTagOf(baseline);
  return baseline.contained.some(({ commit }) => commit === tag?.commit) ? undefined : tag;
}

/** Whether the run makes a version after the current one, and so must know where that was released. */
export function followsCurrent({ pkg, current }: Pick<Baseline, 'pkg' | 'current'>): boolean {
  const { firstRelease, skip, unreleased, releaseAs = '' } = pkg.settings;
  return !firstRelease && (!skip.bump || unreleased) && pkg.versions.clean(releaseAs) !== current;
}

/** Whether the file has what semantic-release and its like keep in a manifest whose version only the tags know. */
export function isPlaceholder(pkg: Package, releases: readonly { version: string | undefined }[]): boolean {
  const inFile = (!pkg.settings.skip.files && pkg.source?.version) || '';
  return (
    isZeroVersion(inFile) &&
    (/-(?:development|semantic)/.test(inFile) ||
      releases.some(({ version }) => version && pkg.versions.compare(version, '0.0.0') > 0))
  );
}

/** Between releases, some projects keep a version that is never tagged. */
export function isWorkingVersion(baseline: Baseline): boolean {
  const channel = baseline.pkg.versions.channel(baseline.current);
  return /^(?:snapshot|dev)$/i.test(channel ?? '') && !currentTagOf(baseline);
}

/** Neither a file nor a release has given the package a version yet. */
export function hasNoVersion({ pkg, tags, contained }: Baseline): boolean {
  return tags.length + contained.length === 0 && versionInFiles(pkg) === undefined;
}

/** The user says that this is the first release, and no tag says otherwise. So nobody has the current version. */
export function isDeclaredFirst({ pkg, tags }: Baseline): boolean {
  return pkg.settings.firstRelease && tags.length === 0;
}

/** Whether the next version is the first that anybody gets, and so is no step from the current one. */
export function isFirstVersion(baseline: Baseline): boolean {
  return hasNoVersion(baseline) || isDeclaredFirst(baseline);
}

/** Where tags give the version, `tagForce` without a bump replaces the highest. */
export function movesHighestTag(pkg: Package): boolean {
  const { tagForce, skip, releaseAs } = pkg.settings;
  return tagForce && skip.bump === true && !skip.tag && !releaseAs && versionInFiles(pkg) === undefined;
}

/** With `to`, the file may be ahead of the commits that are looked at. */
function versionAtTip({ pkg, tags, containedTags }: ReleaseRecords): string | undefined {
  const inFile = versionInFiles(pkg);
  const isAhead = (tag: ReleaseTag): boolean => tag.version === inFile && !containedTags.includes(tag);
  return pkg.settings.to !== undefined && tags.some(isAhead) ? undefined : inFile;
}

function initialVersion({ versions }: Package): string {
  return (
    versions.scheme.initial?.(versions.context) ??
    versions.require('1.0.0', 'A project without a version or a tag')
  );
}
