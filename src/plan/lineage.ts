import { ReleaseError } from '../errors.js';
import { containedIn } from '../git/refs.js';
import type { Repository } from '../git/repository.js';
import type { Package } from '../project/package.js';
import { releaseTags, tagName, type ReleaseTag, type Tag } from '../versioning/tags.js';

/** Where a package stands among its tags. */
export interface Lineage {
  pkg: Package;
  current: string;
  /** All of its release tags, on any branch, highest first. */
  tags: ReleaseTag[];
  /** The tags that the tip contains. Below `anchor` the list may be incomplete, since finding out takes a long walk. */
  reachable: ReleaseTag[];
  /** The tags that mark commits as released: those that the tip contains, and all up to the current version. */
  counting: ReleaseTag[];
  /** The latest stable release: the highest that the tip contains, up to the current version. */
  anchor: ReleaseTag | undefined;
}

export async function readLineages(
  repository: Repository,
  packages: readonly Package[],
  allTags: readonly Tag[],
  tip: string,
): Promise<Lineage[]> {
  const drafts = packages.map((pkg) => {
    const filed = filedVersion(pkg);
    const tags = releaseTags(allTags, pkg.tagFormat, pkg.versions).filter(
      (tag) => !isBeingMoved(pkg, tag, filed),
    );
    const stable = tags.filter((tag) => pkg.versions.channel(tag.version) === undefined);
    const anchors = stable.filter(
      ({ version }) => filed === undefined || pkg.versions.compare(version, filed) <= 0,
    );
    return {
      pkg,
      filed,
      tags,
      anchors,
      newest: anchors[0] ? tags.slice(0, tags.indexOf(anchors[0]) + 1) : tags,
    };
  });
  const ask = (tags: readonly Tag[]): Promise<Set<string>> =>
    containedIn(
      repository,
      tip,
      tags.map(({ commit }) => commit),
    );
  let contained = await ask(drafts.flatMap(({ newest }) => newest));
  if (drafts.some(({ anchors: [top] }) => top && !contained.has(top.commit)))
    contained = await ask(drafts.flatMap(({ tags }) => tags));

  return drafts.map(({ pkg, filed, tags, anchors }) => {
    const reachable = tags.filter(({ commit }) => contained.has(commit));
    // With `to`, the files may be ahead of the commits that are looked at.
    const ahead =
      pkg.settings.to !== undefined && tags.some((tag) => tag.version === filed && !reachable.includes(tag));
    const current = (ahead ? undefined : filed) ?? taggedVersion(pkg, reachable);
    const counting = tags.filter(
      (tag) => contained.has(tag.commit) || pkg.versions.compare(tag.version, current) <= 0,
    );
    return {
      pkg,
      current,
      tags,
      reachable,
      counting,
      anchor: anchors.find(({ commit }) => contained.has(commit)),
    };
  });
}

/** The tags that end a release of this version: the stable ones, and those of its own prerelease channel. */
export function boundaries(
  { pkg: { versions } }: Lineage,
  tags: readonly ReleaseTag[],
  channel: string | undefined,
): ReleaseTag[] {
  return tags.filter(({ version }) => [undefined, channel].includes(versions.channel(version)));
}

export function currentTagOf({ pkg, tags, current }: Lineage): ReleaseTag | undefined {
  return (
    tags.find(({ version }) => version === current) ??
    tags.find(({ version }) => pkg.versions.compare(version, current) === 0)
  );
}

/** The version that the package's files give, where they decide. */
export function filedVersion({ source, versions, settings }: Package): string | undefined {
  return source && !settings.skip.files ? versions.require(source.version, source.entry.filename) : undefined;
}

function taggedVersion({ settings, versions, source }: Package, reachable: readonly ReleaseTag[]): string {
  if (!settings.gitTagFallback && !source) {
    throw new ReleaseError('VERSION_NOT_FOUND', 'No package file has a version, and gitTagFallback is off.', {
      hint: 'Name the file with --package-files, or let the tags decide.',
    });
  }
  const { prerelease } = settings;
  const latest = reachable.find(
    ({ version }) => !prerelease || [undefined, prerelease].includes(versions.channel(version)),
  );
  return (
    latest?.version ??
    versions.scheme.initial?.(versions.context) ??
    versions.require('1.0.0', 'A project without a version or a tag')
  );
}

/** A tag that `tagForce` is about to replace marks nothing as released. */
function isBeingMoved(
  { settings, versions, tagFormat }: Package,
  tag: ReleaseTag,
  filed: string | undefined,
): boolean {
  if (!settings.tagForce || settings.skip.tag) return false;
  const version =
    versions.clean(settings.releaseAs ?? '') ??
    (settings.skip.bump || settings.firstRelease ? filed : undefined);
  return version !== undefined && tag.name === tagName(tagFormat, version);
}
