import { ReleaseError } from '../errors.js';
import { releaseTags, type ReleaseTag, type Tag } from '../versioning/tags.js';
import { versionInFiles, type Package } from './project.js';

/** What a package has released so far, by its files and tags. */
export interface Baseline {
  pkg: Package;
  current: string;
  /** All of its release tags, on any branch, highest first. */
  tags: ReleaseTag[];
  /** The tags that the tip contains. Below `lastStable` the list may be incomplete, since finding out takes a long walk. */
  reachable: ReleaseTag[];
  /** The tags that mark commits as released: those that the tip contains, and all up to the current version. */
  released: ReleaseTag[];
  /** The highest stable release that the tip contains, up to the current version. */
  lastStable: ReleaseTag | undefined;
  /** Where the current version was released without a tag: the commit that set it. It is among `released` too. */
  untagged?: ReleaseTag | undefined;
  /** A version that was merged too low to be tagged. The files have it, and the next release takes its place. */
  superseded?: string | undefined;
  /** The `from` option, where it holds for this package. `alone` makes the package's own tags count for nothing. */
  from?: { commit: string; name: string; alone: boolean } | undefined;
}

/** The package's release tags. One that `tagForce` is about to replace marks nothing as released. */
export function tagsOf(pkg: Package, all: readonly Tag[]): ReleaseTag[] {
  const { settings, versions } = pkg;
  const keepsVersion = settings.skip.bump || settings.firstRelease;
  const version =
    versions.clean(settings.releaseAs ?? '') ?? (keepsVersion ? versionInFiles(pkg) : undefined);
  const replaced = settings.tagForce && !settings.skip.tag ? version : undefined;
  return allTagsOf(pkg, all).filter((tag) => tag.version !== replaced);
}

/** The tags in the package's format, in SemVer's or its ecosystem's spelling, highest first. */
export function allTagsOf({ ecosystems, tagFormat, versions }: Package, all: readonly Tag[]): ReleaseTag[] {
  const respell = (text: string): string[] =>
    ecosystems.flatMap(({ spelling }) => spelling?.read?.(text) ?? []);
  return releaseTags(all, tagFormat, versions, respell);
}

/** The tags that could be the last stable release, highest first. */
export function stableTags(pkg: Package, tags: readonly ReleaseTag[]): ReleaseTag[] {
  const inFiles = versionInFiles(pkg);
  return inChannel(pkg, tags, undefined).filter(
    ({ version }) => inFiles === undefined || pkg.versions.compare(version, inFiles) <= 0,
  );
}

/** `contained` has the commits of those tags that the tip contains. */
export function baselineOf(pkg: Package, tags: ReleaseTag[], contained: ReadonlySet<string>): Baseline {
  const inFiles = versionInFiles(pkg);
  const isReachable = ({ commit }: Tag): boolean => contained.has(commit);
  const reachable = tags.filter(isReachable);
  // With `to`, the files may be ahead of the commits that are looked at.
  const isAhead =
    pkg.settings.to !== undefined && tags.some((tag) => tag.version === inFiles && !isReachable(tag));
  const current = (isAhead ? undefined : inFiles) ?? versionInTags(pkg, reachable);
  const released = tags.filter((tag) => isReachable(tag) || pkg.versions.compare(tag.version, current) <= 0);
  return { pkg, current, tags, reachable, released, lastStable: stableTags(pkg, reachable)[0] };
}

/** Whether the run makes a version after the current one, and so must know where that was released. */
export function followsCurrent({ pkg, current }: Baseline): boolean {
  const { firstRelease, skip, unreleased, releaseAs = '' } = pkg.settings;
  return !firstRelease && (!skip.bump || unreleased) && pkg.versions.clean(releaseAs) !== current;
}

/** Lets commits stand for the tags that some releases lack. The first is the current version's. */
export function withUntagged(baseline: Baseline, releases: readonly ReleaseTag[]): Baseline {
  const { pkg, current } = baseline;
  if (releases[0]?.version !== current) return baseline;
  const merged = (tags: ReleaseTag[]): ReleaseTag[] => pkg.versions.highestFirst([...releases, ...tags]);
  const reachable = merged(baseline.reachable);
  return {
    ...baseline,
    reachable,
    released: merged(baseline.released),
    lastStable: stableTags(pkg, reachable)[0],
    untagged: releases[0],
  };
}

/** What semantic-release and its like keep in a manifest whose version only the tags know. */
export function isPlaceholder(
  { pkg, current, reachable }: Baseline,
  lookalikes: readonly { version: string | undefined }[] = [],
): boolean {
  if (versionInFiles(pkg) !== current || !/^0\.0\.0(?:-|$)/.test(current)) return false;
  const released = [...reachable, ...lookalikes].flatMap(({ version }) => version ?? []);
  return (
    /-(?:development|semantic)/.test(current) ||
    released.some((version) => pkg.versions.compare(version, '0.0.0') > 0)
  );
}

/** The tags that end a release in this channel: the stable ones, and the channel's own prereleases. */
export function inChannel(
  { versions }: Package,
  tags: readonly ReleaseTag[],
  channel: string | undefined,
): ReleaseTag[] {
  return tags.filter(({ version }) => (versions.channel(version) ?? channel) === channel);
}

export function currentTagOf({
  pkg,
  tags,
  current,
}: Pick<Baseline, 'pkg' | 'tags' | 'current'>): ReleaseTag | undefined {
  return (
    tags.find(({ version }) => version === current) ??
    tags.find(({ version }) => pkg.versions.compare(version, current) === 0)
  );
}

/** Between releases, some projects keep a version that is never tagged. */
export function isWorkingVersion(baseline: Baseline): boolean {
  return (
    /^(?:snapshot|dev)$/i.test(baseline.pkg.versions.channel(baseline.current) ?? '') &&
    !currentTagOf(baseline)
  );
}

/** Neither a file nor a tag has given the package a version yet. */
export function hasNoVersion({ pkg, tags }: Baseline): boolean {
  return tags.length === 0 && versionInFiles(pkg) === undefined;
}

function versionInTags(pkg: Package, reachable: readonly ReleaseTag[]): string {
  const { settings, versions, source } = pkg;
  if (!settings.gitTagFallback && !source) {
    throw new ReleaseError('VERSION_NOT_FOUND', 'No package file has a version, and gitTagFallback is off.', {
      hint: 'Name the file with --package-files, or let the tags decide.',
    });
  }
  return (
    reachable[0]?.version ??
    versions.scheme.initial?.(versions.context) ??
    versions.require('1.0.0', 'A project without a version or a tag')
  );
}

/** What a package's merged releases count as, though they have no tags yet. */
export interface Assumed {
  /** Newest first. */
  accepted: ReleaseTag[];
  superseded?: string | undefined;
}

export function withAssumed(baseline: Baseline, { accepted, superseded }: Assumed): Baseline {
  const { pkg } = baseline;
  const merged = (tags: ReleaseTag[]): ReleaseTag[] => pkg.versions.highestFirst([...accepted, ...tags]);
  const reachable = merged(baseline.reachable);
  const current = (superseded ? reachable[0] : accepted[0])?.version ?? baseline.current;
  const [tags, released] = [merged(baseline.tags), merged(baseline.released)];
  return {
    ...baseline,
    current,
    tags,
    reachable,
    released,
    lastStable: stableTags(pkg, reachable)[0],
    superseded,
  };
}

/** A release that has its section in the changelog, and no tag. */
export interface Merged extends ReleaseTag {
  notes: string;
}

/** Whether none of the tags, which are highest first, has a higher stable version. */
export function isHighestStable(pkg: Package, version: string, tags: readonly ReleaseTag[]): boolean {
  const highest = tags.find((tag) => pkg.versions.channel(tag.version) === undefined);
  return !highest || pkg.versions.compare(highest.version, version) <= 0;
}
