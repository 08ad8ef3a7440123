import { ECOSYSTEMS } from '../../ecosystems/index.js';
import { isSharedPrefix, namedPrefixes, SHARED_PREFIXES } from '../versioning/tag-spellings.js';
import { hasMajorOf, numberedTags, versionInTag, type Tag } from '../versioning/tags.js';
import type { Baseline } from './baseline.js';
import type { Package } from './project.js';
import { tagOfVersion } from './releases.js';

/** A tag that looks like a release of a package, and isn't in its format or its scheme. */
export interface Lookalike extends Tag {
  prefix: string;
  /** Set when only the prefix is wrong. */
  version: string | undefined;
  /** The prefix names no package, so in a workspace the tag may be the root's. */
  isShared: boolean;
}

/** The package's tags in other spellings: bare, with `v`, or after its name or folder. `folder` is from git's root. */
export function lookalikesOf(
  pkg: Package,
  folder: string,
  all: readonly Tag[],
  own: readonly Tag[],
): Lookalike[] {
  const { name, tagFormat, versions } = pkg;
  const prefixes = new Set([tagFormat.prefix, ...namedPrefixes(name, folder), ...SHARED_PREFIXES]);
  const known = new Set(own.map((tag) => tag.name));
  const found: Lookalike[] = [];
  for (const prefix of prefixes)
    for (const tag of numberedTags(all, prefix)) {
      const version = tag.name.slice(prefix.length);
      if (known.has(tag.name) || !/^\d+\.\d/.test(version)) continue;
      if (tagFormat.majors && !hasMajorOf(tagFormat.majors, version)) continue;
      // In the package's own format, such a tag is one that `tagForce` is about to move.
      if (versionInTag(tag.name, tagFormat, versions) !== undefined) continue;
      const isShared = prefix !== tagFormat.prefix && isSharedPrefix(prefix);
      found.push({ ...tag, prefix, isShared, version: versions.isValid(version) ? version : undefined });
    }
  return found;
}

/** Whether the tag is the current version's, which has none in the package's own format. */
export function spellsCurrent({ name, prefix }: Lookalike, { pkg, records, current }: Baseline): boolean {
  const text = name.slice(prefix.length);
  const spellings = [text, ...ECOSYSTEMS.flatMap(({ spelling }) => spelling?.read?.(text) ?? [])];
  return spellings.includes(current) && !tagOfVersion(pkg, records.tags, current);
}
