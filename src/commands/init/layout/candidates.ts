import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Options } from '../../../config/types.js';
import type { Package } from '../../../core/facts/project.js';
import { toArray, uniqueBy } from '../../../core/text/values.js';
import { isSharedPrefix, namedPrefixes } from '../../../core/versioning/tag-spellings.js';
import type { DatedTag } from '../../../system/git/refs.js';
import type { ProjectReader } from '../project-reader.js';
import { fixedLayout, goesAlong, isOneBuild } from './fixed.js';
import { independentLayout, type Found, type Packages } from './independent.js';
import { ageOf, claimsOf } from './member-tags.js';
import { foldersOfSeries } from './series.js';
import { isLeftBehind, singleLayout } from './single.js';
import { recentSeries, versionTags, type VersionTag } from './tag-style.js';

interface Candidates {
  /** The ways in which the repository may be divided into packages and series of tags, the likeliest first. */
  layouts: Options[];
  /** The tags that are a release in any of them, newest first. Others, such as those of nightly builds, are not. */
  releases: VersionTag[];
}

/** `tags` are newest first. */
export async function candidateLayouts(
  reader: ProjectReader,
  tags: readonly DatedTag[],
): Promise<Candidates> {
  const mode = reader.oldTools[0]?.mode;
  const versioned = versionTags(tags);
  const root = (await reader.project({ workspaces: false }).catch(() => undefined))?.packages[0];
  const found = await findPackages(reader, versioned, root);
  const { all, own, shared, claimed } = found;
  const members = all.filter(({ path }) => path !== '.');
  const series = recentSeries(tagsOfWhole(versioned, root, found));
  const withVersions = members.filter(({ source, path }) => source && !found.byTagsAlone.has(path));
  const isSeveral = withVersions.length > 0 && !(root && isOneBuild(reader, root, withVersions));

  const fixed: Options[] = [];
  const single: Options[] = [];
  for (const releases of series.length ? series : [[]]) {
    if (isSeveral && (releases.length || mode === 'fixed'))
      fixed.push(await fixedLayout(reader, withVersions, releases));
    single.push(await singleLayout(reader, tags, releases));
  }
  const isOwnTagged = members.some((pkg) => isLiving(pkg, own.get(pkg)?.releases, shared));
  const isIndependent = isOwnTagged || (mode === 'independent' && members.length > 0);
  const independent = (isIndependent ? rootChoices(found) : []).map((sharedAreRoots) =>
    independentLayout(reader, found, sharedAreRoots),
  );
  if (isSeveral && !isIndependent && fixed.length === 0) independent.push({ workspaces: true });
  // Members that the releases have left behind are examples and tools beside a published root.
  const isAlong = (pkg: Package): boolean => series.some((releases) => goesAlong(pkg, releases));
  const isRootAlone = mode !== 'fixed' && root?.source && !root.private && !withVersions.some(isAlong);
  const together = isRootAlone ? [...single, ...fixed] : [...fixed, ...single];
  // One series in a folder that nothing declares is more simply the whole project's.
  const isOneSeries = series.length === 1 && claimed.size === 1 && claimed.has(series[0]?.[0]?.prefix ?? '');
  const isSingleLikelier = isOneSeries && found.byTagsAlone.size > 0;
  const prefixes = new Set([...claimed.keys(), ...series.map((releases) => releases[0]?.prefix)]);
  return {
    layouts: isSingleLikelier ? [...together, ...independent] : [...independent, ...together],
    releases: versioned.filter(({ prefix }) => prefixes.has(prefix)),
  };
}

/** The members that a package manager or the old tool lists, and the folders that have a living series of tags. */
async function findPackages(
  reader: ProjectReader,
  tags: readonly VersionTag[],
  root: Package | undefined,
): Promise<Found> {
  const claim = async (declared: Packages, folders?: Map<string, string>) => {
    const all = await reader.members({ packages: declared });
    const members = all.filter(({ path }) => path !== '.');
    const top = all.find(({ path }) => path === '.') ?? root;
    // A root is often named after its main package, whose tags those are.
    const named = toArray(top).filter(({ name }) => !members.some((pkg) => pkg.name === name));
    const claims = claimsOf(reader, [...members, ...named], tags, folders);
    const claimed = new Map(claims.map(({ releases, pkg }) => [releases[0]?.prefix ?? '', pkg]));
    return { all, top, claims, claimed };
  };
  const listed = await declaredPackages(reader);
  const byName = await claim(listed);
  const others = tags.filter(({ prefix }) => !byName.claimed.has(prefix));
  const folders = await foldersOfSeries(reader, others);
  const known = new Set(['.', ...byName.all.map(({ path }) => path)]);
  // Plain tags are one member's only beside the named tags of others.
  const isBesideNamed = (folder: string): boolean =>
    byName.claims.some(({ pkg, releases }) => pkg.path !== folder && ageOf(releases) < 2 * ageOf(others) + 5);
  const inFolders = new Map(
    [...folders].filter(([prefix, folder]) =>
      isSharedPrefix(prefix) ? folder !== '.' && known.has(folder) && isBesideNamed(folder) : true,
    ),
  );
  const unknown = [...new Set(inFolders.values())].filter((folder) => !known.has(folder)).sort();
  const declared = { ...Object.fromEntries(unknown.map((folder) => [folder, {}])), ...listed };
  const { all, top, claims, claimed } = inFolders.size ? await claim(declared, inFolders) : byName;
  const own = new Map(uniqueBy(claims, ({ pkg }) => pkg).map((each) => [each.pkg, each]));
  const [shared = []] = recentSeries(
    tags.filter(({ prefix }) => isSharedPrefix(prefix) && !claimed.has(prefix)),
  );
  const ended = all.filter(
    (pkg) => unknown.includes(pkg.path) && !isLiving(pkg, own.get(pkg)?.releases, shared),
  );
  for (const { path } of ended) delete declared[path];
  const living = all.filter((pkg) => !ended.includes(pkg));
  const byTagsAlone = new Set(unknown.filter((path) => path in declared));
  const placeholders = new Set<Package>();
  for (const [pkg, { releases }] of own) {
    const tagFormat = { ...pkg.tagFormat, prefix: releases[0]?.prefix ?? '' };
    if (await isLeftBehind({ ...pkg, tagFormat }, reader)) placeholders.add(pkg);
  }
  return { all: living, top, own, shared, declared, byTagsAlone, placeholders, folders, claimed };
}

/** A package's own series has ended if the shared tags came after it, and its file has moved on. */
function isLiving(
  { source }: Package,
  own: readonly VersionTag[] = [],
  shared: readonly VersionTag[],
): boolean {
  return own.some(({ version, age }) => version === source?.version || age <= ageOf(shared));
}

/** The tags that may be those of the project as a whole. */
function tagsOfWhole(
  tags: readonly VersionTag[],
  root: Package | undefined,
  { folders, claimed }: Found,
): VersionTag[] {
  const named = namedPrefixes(root?.name ?? '');
  const isLikely = (prefix: string): boolean =>
    isSharedPrefix(prefix) || named.includes(prefix) || folders.get(prefix) === '.';
  const [likely] = tags.filter(({ prefix }) => isLikely(prefix));
  if (!likely) return new Set(claimed.values()).size > 1 ? [] : [...tags];
  // A format that can't be told from the name or the files is the project's too, where its versions go on from the old ones.
  // A series that had got as far before then runs beside them.
  const isAsFar = ({ version }: VersionTag): boolean =>
    version.localeCompare(likely.version, 'en', { numeric: true }) >= 0;
  const beside = new Set(
    tags.filter((tag) => tag.age > likely.age && isAsFar(tag)).map(({ prefix }) => prefix),
  );
  const goesOn = ({ prefix, version, age }: VersionTag): boolean =>
    !claimed.has(prefix) &&
    !beside.has(prefix) &&
    age < likely.age &&
    [0, 1].includes(parseInt(version, 10) - parseInt(likely.version, 10));
  return tags.filter((tag) => isLikely(tag.prefix) || goesOn(tag));
}

/** Whether the plain tags are the root's own, the likelier answer first. They aren't if they ended when the members got theirs. */
function rootChoices({ top, shared, own }: Found): boolean[] {
  const [newest] = shared;
  if (!top || !newest || own.has(top)) return [false];
  const isCurrent = top.source?.version === newest.version;
  if (isCurrent && !top.private) return [true];
  const wentOn = [...own.values()].some(({ releases }) => (releases.at(-1)?.age ?? 0) > newest.age);
  if (!wentOn) return [false];
  return isCurrent || !top.source ? [true, false] : [false, true];
}

/** The old tool's packages that no package manager lists, or that it names otherwise in its tags. */
async function declaredPackages(reader: ProjectReader): Promise<Packages> {
  const [tool] = reader.oldTools;
  const found = new Map((await reader.members({})).map((pkg) => [pkg.path, pkg]));
  const declared: Packages = {};
  for (const [path, own] of Object.entries(tool?.mode ? (tool.packages ?? {}) : {})) {
    const { name, tagFormat = tool?.options.tagFormat } = own;
    if (!existsSync(resolve(reader.cwd, path))) continue;
    if (name && name !== found.get(path)?.name && tagFormat?.includes('{{name}}')) declared[path] = { name };
    else if (!found.has(path)) declared[path] = {};
  }
  return declared;
}
