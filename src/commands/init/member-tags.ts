import { posix } from 'node:path';
import type { Package } from '../../core/facts/project.js';
import { groupBy, toArray, uniqueBy } from '../../core/text/values.js';
import { isSharedPrefix, NAMED_FORMATS, namedPrefixes } from '../../core/versioning/tag-spellings.js';
import { parseTagFormat } from '../../core/versioning/tags.js';
import { tagValues } from '../../read/project/package.js';
import type { VersionTag } from './tag-style.js';

/** The format of a member's newest release, with the releases that have it. */
export interface MemberTags {
  /** Every format that gives that prefix, the likeliest first. */
  formats: string[];
  releases: VersionTag[];
}

export function prefixOf(format: string, { name, settings, tagFormat }: Package): string {
  return parseTagFormat(format, tagValues(name, settings.cwd, tagFormat.majors)).prefix;
}

/**
 * Each member's own tags. A prefix that fits two members goes to the one whose current version is tagged with it, or
 * else to the one with the likelier format.
 */
export function memberTags(
  members: readonly Package[],
  tags: readonly VersionTag[],
  importedFormat: (pkg: Package) => string | undefined,
): Map<Package, MemberTags> {
  const byPrefix = groupBy(tags, ({ prefix }) => prefix);
  const claims = members.flatMap((pkg) => {
    const named = namedPrefixes(pkg.name, pkg.path).filter((prefix) => byPrefix.has(prefix));
    const literal = [...named, ...spelledOut(pkg, tags)].map((prefix) => `${prefix}{{version}}`);
    const formats = [...toArray(importedFormat(pkg)), ...NAMED_FORMATS, ...literal];
    return [...groupBy(formats, (format) => prefixOf(format, pkg))].flatMap(([prefix, own]) => {
      const releases = isSharedPrefix(prefix) && !named.includes(prefix) ? undefined : byPrefix.get(prefix);
      if (!releases) return [];
      const isCurrent = releases.some(({ version }) => version === pkg.source?.version);
      return [{ pkg, formats: own, releases, isCurrent, rank: formats.indexOf(own[0] ?? '') }];
    });
  });
  claims.sort((a, b) => Number(b.isCurrent) - Number(a.isCurrent) || a.rank - b.rank);
  const won = uniqueBy(claims, ({ releases }) => releases);
  const newestFirst = won.sort((a, b) => (b.releases[0]?.time ?? 0) - (a.releases[0]?.time ?? 0));
  return new Map(uniqueBy(newestFirst, ({ pkg }) => pkg).map((claim) => [claim.pkg, claim]));
}

/** The prefixes of the current version's tags under a longer name that ends in the folder's, such as `com.acme.lid-v1.0.0`. */
function spelledOut({ source, path }: Package, tags: readonly VersionTag[]): string[] {
  const folder = posix.basename(path);
  const endsInFolder = (name: string): boolean =>
    name.endsWith(folder) && /[.:/]/.test(name.at(-folder.length - 1) ?? '');
  const prefixes = tags.filter(({ version }) => version === source?.version).map(({ prefix }) => prefix);
  return prefixes.filter((prefix) => endsInFolder(prefix.replace(/[-@/_]v?$/, '')));
}

/** The format that the most members have. Where they could have several, one that tells all members apart. */
export function commonFormat(
  found: ReadonlyMap<Package, MemberTags>,
  members: readonly Package[],
): string | undefined {
  const possible = [...found.values()].flatMap(({ formats }) => [...new Set(formats)]);
  const distinct = (format: string): number => new Set(members.map((pkg) => prefixOf(format, pkg))).size;
  return [...groupBy(possible, (format) => format)]
    .filter(([format]) => NAMED_FORMATS.includes(format))
    .sort(([a, ofA], [b, ofB]) => ofB.length - ofA.length || distinct(b) - distinct(a))[0]?.[0];
}
