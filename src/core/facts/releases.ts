import type { CommitGraph } from '../commits/graph.js';
import { releaseTags, type ReleaseTag, type Tag } from '../versioning/tags.js';
import { versionInFiles, type Package } from './project.js';

/** What git and the changelog show of a package's releases. `baselineOf` says what follows from it. */
export interface ReleaseRecords {
  pkg: Package;
  /** All of its release tags, on any branch, highest first. */
  tags: ReleaseTag[];
  /** Those that the tip contains. The list may end at the first stable one that isn't above the file's version. */
  containedTags: ReleaseTag[];
  /** The releases since the last tag that have a section in the changelog and no tag, highest first. */
  untagged: UntaggedRelease[];
  /** The run is `publish` or `release-pr`, to which an untagged release is a merged one that waits for its tag. */
  awaitsTags?: boolean | undefined;
  /** It is read only where the tip contains a tag above the file's version. */
  lineage?: Lineage | undefined;
  /** The `from` option, where it holds for this package. `alone` makes the package's own tags count for nothing. */
  from?: { commit: string; name: string; alone: boolean } | undefined;
}

/** Its `name` is the commit, or where it awaits its tag, that tag. */
export interface UntaggedRelease extends ReleaseTag {
  notes: string;
}

/** What tells a stale file from a project that has numbers of its own. */
export interface Lineage {
  /** The whole history, without messages. */
  graph: CommitGraph;
  tip: string;
  /** What the version file said at each tag that skips numbers, by the tag's name. */
  versionsAtTags: ReadonlyMap<string, string | undefined>;
  /** The commit that gave the file its version, where that version has no tag. */
  setBy: string | undefined;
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

/** The releases that count in this channel: the stable ones, and the channel's own prereleases. */
export function inChannel<Release extends { version: string }>(
  { versions }: Package,
  releases: readonly Release[],
  channel: string | undefined,
): Release[] {
  return releases.filter(({ version }) => (versions.channel(version) ?? channel) === channel);
}

/** The highest stable tag that isn't above `version`. */
export function stableUpTo(
  pkg: Package,
  tags: readonly ReleaseTag[],
  version: string | undefined,
): ReleaseTag | undefined {
  return inChannel(pkg, tags, undefined).find(
    (tag) => version === undefined || pkg.versions.compare(tag.version, version) <= 0,
  );
}

export function tagOfVersion(
  { versions }: Package,
  tags: readonly ReleaseTag[],
  version: string,
): ReleaseTag | undefined {
  return (
    tags.find((tag) => tag.version === version) ??
    tags.find((tag) => versions.compare(tag.version, version) === 0)
  );
}

/** Whether none of the tags has a higher stable version. */
export function isHighestStable(pkg: Package, version: string, tags: readonly ReleaseTag[]): boolean {
  return stableUpTo(pkg, tags, version) === stableUpTo(pkg, tags, undefined);
}
