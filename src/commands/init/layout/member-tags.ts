import type { Package } from '../../../core/facts/project.js';
import { groupBy, toArray, uniqueBy } from '../../../core/text/values.js';
import { isSharedPrefix, NAMED_FORMATS, namedPrefixes } from '../../../core/versioning/tag-spellings.js';
import { parseTagFormat } from '../../../core/versioning/tags.js';
import { tagValues } from '../../../read/project/package.js';
import type { ProjectReader } from '../project-reader.js';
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
 * The series of tags that are named after each member, or that `folders` gives to it, the one of its newest release first.
 * A prefix that fits two members goes to the one whose current version is tagged with it, or else to the likelier format.
 */
export function claimsOf(
  reader: ProjectReader,
  members: readonly Package[],
  tags: readonly VersionTag[],
  folders: ReadonlyMap<string, string> = new Map(),
): (MemberTags & { pkg: Package })[] {
  const byPrefix = groupBy(tags, ({ prefix }) => prefix);
  const matched = groupBy(folders.keys(), (prefix) => folders.get(prefix));
  const claims = members.flatMap((pkg) => {
    const named = namedPrefixes(pkg.name, pkg.path).filter((prefix) => byPrefix.has(prefix));
    const literal = [...named, ...(matched.get(pkg.path) ?? [])];
    const formats = [
      ...toArray(reader.importedAt(pkg.path).tagFormat),
      ...NAMED_FORMATS,
      ...literal.map((prefix) => `${prefix}{{version}}`),
    ];
    return [...groupBy(formats, (format) => prefixOf(format, pkg))].flatMap(([prefix, own]) => {
      const releases = isSharedPrefix(prefix) && !literal.includes(prefix) ? undefined : byPrefix.get(prefix);
      if (!releases) return [];
      const isCurrent = releases.some(({ version }) => version === pkg.source?.version);
      return [{ pkg, formats: own, releases, isCurrent, rank: formats.indexOf(own[0] ?? '') }];
    });
  });
  claims.sort((a, b) => Number(b.isCurrent) - Number(a.isCurrent) || a.rank - b.rank);
  const won = uniqueBy(claims, ({ releases }) => releases);
  return won.sort((a, b) => ageOf(a.releases) - ageOf(b.releases));
}

/** How many tagged commits are newer than a series' last release. */
export function ageOf([newest]: readonly VersionTag[]): number {
  return newest?.age ?? Infinity;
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
