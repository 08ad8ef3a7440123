import type { Options } from '../../../config/types.js';
import { namesOfPackage, type Package } from '../../../core/facts/project.js';
import { isListed } from '../../../core/text/globs.js';
import { isSharedPrefix } from '../../../core/versioning/tag-spellings.js';
import { MEMBER_TAGS } from '../../../read/project/members.js';
import type { ProjectReader } from '../project-reader.js';
import { commonFormat, prefixOf, type MemberTags } from './member-tags.js';
import type { VersionTag } from './tag-style.js';

export type Packages = NonNullable<Options['packages']>;

/** What is known of a repository's packages and their tags. */
export interface Found {
  /** The members, also those that have no version. */
  all: Package[];
  /** The package in the root, whether or not it is a member. */
  top: Package | undefined;
  own: Map<Package, MemberTags>;
  /** The newest series of tags that names no package. */
  shared: VersionTag[];
  /** The packages that no package manager lists. */
  declared: Packages;
  /** The packages whose last releases have all left their manifests as they were. */
  placeholders: Set<Package>;
  /** The folders among `declared` that only their tags show to be packages. */
  byTagsAlone: Set<string>;
  /** The folder that the releases of each series have changed, where no member is named like it. */
  folders: Map<string, string>;
  /** The package of each prefix that has one. */
  claimed: Map<string, Package>;
}

/** The options under which each package goes on with its own tags. With `sharedAreRoots`, the root does so with the plain ones. */
export function independentLayout(reader: ProjectReader, found: Found, sharedAreRoots: boolean): Options {
  const { all, top, own, shared, declared } = found;
  const [tool] = reader.oldTools;
  const hasOwnTags = top !== undefined && (own.has(top) || sharedAreRoots);
  const others = all.filter((pkg) => pkg !== top);
  const candidates = top && (hasOwnTags || all.includes(top)) ? [top, ...others] : others;
  const isUnlisted = ({ path }: Package): boolean => tool?.packages !== undefined && !(path in tool.packages);
  const isIgnored = (pkg: Package): boolean =>
    (isUnlisted(pkg) && !own.has(pkg)) || isListed(namesOfPackage(pkg), tool?.ignored ?? []);
  // Private packages are left out where the old tool did so, or where only public ones have been tagged.
  const isPrivateReleased = (pkg: Package): boolean =>
    own.has(pkg) ||
    (pkg === top && hasOwnTags) ||
    (tool?.packages ? !isUnlisted(pkg) : (tool?.releasesPrivate ?? own.size === 0));
  const privates = candidates.filter((pkg) => pkg.private);
  const leavesPrivate = privates.length > 0 && !privates.some(isPrivateReleased);
  const listed = candidates.filter((pkg) => !(leavesPrivate && pkg.private));
  const released = listed.filter((pkg) => !isIgnored(pkg));
  const imported = tool?.options.tagFormat?.replace(/^v?{{version}}$/, MEMBER_TAGS);
  const common = commonFormat(own, released) ?? imported ?? MEMBER_TAGS;

  const packages: Packages = { ...declared };
  for (const pkg of listed) {
    if (!released.includes(pkg)) {
      if (pkg.source) packages[pkg.path] = false;
      continue;
    }
    const isTop = pkg === top && !own.has(pkg) && hasOwnTags;
    const fallback = isTop ? `${shared[0]?.prefix}{{version}}` : reader.importedAt(pkg.path).tagFormat;
    const format = own.get(pkg)?.formats[0] ?? fallback ?? common;
    const hasOwnFormat =
      prefixOf(format, pkg) !== prefixOf(common, pkg) &&
      (pkg === top || own.has(pkg) || !isSharedPrefix(prefixOf(format, pkg)));
    const isListedOnly = !pkg.source && !own.has(pkg) && !isTop && tool?.packages?.[pkg.path] !== undefined;
    if (hasOwnFormat || isListedOnly || !all.includes(pkg))
      packages[pkg.path] = { ...packages[pkg.path], ...(hasOwnFormat && { tagFormat: format }) };
    if (found.placeholders.has(pkg)) packages[pkg.path] = { ...packages[pkg.path], skip: { files: true } };
  }
  const isKnown = (name: string): boolean =>
    name.startsWith('!') || released.some((pkg) => isListed(namesOfPackage(pkg), [name]));
  const groups = (tool?.groups ?? [])
    .map((names) => names.filter(isKnown))
    .filter((names) => names.length > 0);
  const rules = {
    ...(tool?.dependents && { dependents: tool.dependents }),
    ...(groups.length > 0 && { groups }),
    ...(leavesPrivate && { private: false }),
  };
  return {
    workspaces: Object.keys(rules).length ? rules : true,
    ...(common !== MEMBER_TAGS && { tagFormat: common }),
    ...withEntries(packages),
  };
}

export function withEntries(packages: Packages): Options {
  return Object.keys(packages).length ? { packages } : {};
}
