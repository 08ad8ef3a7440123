import { basename, join } from 'node:path';
import { currentTagOf, type Baseline } from '../../core/facts/baseline.js';
import type { VersionMention } from '../../core/facts/files.js';
import type { Package, Project } from '../../core/facts/project.js';
import { attempt, groupBy } from '../../core/text/values.js';
import { findPlaces, placesGiven } from '../../core/updaters/places.js';
import { coreOf } from '../../core/versioning/next.js';
import { LOCKFILE_GLOBS } from '../../ecosystems/files.js';
import type { FileCache } from '../../system/files/cache.js';
import { fileAt, isInside } from '../../system/files/paths.js';
import { readHunks, type Hunk } from '../../system/git/diff.js';
import type { Repository } from '../../system/git/repository.js';
import { ownerFinder } from './ownership.js';
import { versionRuns } from './release-commits.js';

const CHANGELOGS = ['change*', 'history*', 'news*', 'release?notes*'].flatMap((name) =>
  ['md', 'rst', 'txt'].map((ending) => `${name}.${ending}`),
);
/** Lockfiles follow their manifests and have other packages' versions in like lines. Changelogs are meant to keep old ones. */
export const NO_MENTIONS = [...LOCKFILE_GLOBS, ...CHANGELOGS];

/** For each package, the files to which its last release's commit gave the current version, and that still hold it. */
export async function givenByLastRelease(
  repository: Repository,
  project: Project,
  baselines: readonly Baseline[],
  cache: FileCache,
): Promise<Map<Package, VersionMention[]>> {
  const { root } = repository;
  const { workspace, packages, settings } = project;
  const commitOf = (baseline: Baseline): string =>
    (currentTagOf(baseline) ?? baseline.untagged)?.commit ?? '';
  const hunksOf = await readHunks(repository, baselines.map(commitOf).filter(Boolean), NO_MENTIONS);
  const ownerOf = workspace?.mode === 'independent' ? ownerFinder(workspace, root) : undefined;
  const byOwner = new Map(
    [...hunksOf].map(([commit, hunks]) => [commit, groupBy(hunks, ({ path }) => ownerOf?.(path))]),
  );
  const rootPackage = packages.find(({ path }) => path === '.');
  const ranges = groupBy(workspace?.dependencies ?? [], ({ manifest }) => manifest.path);
  const mentions = new Map<Package, VersionMention[]>();
  for (const baseline of baselines) {
    const { pkg, current, tags } = baseline;
    const groups = byOwner.get(commitOf(baseline));
    // Nobody's files and the root's may hold any package's version.
    const shared = [undefined, rootPackage].flatMap((owner) => (owner !== pkg && groups?.get(owner)) || []);
    const isInFolder = ({ path }: Hunk): boolean => isInside(pkg.settings.cwd, join(root, path));
    const namesPackage = ({ added }: Hunk): boolean => added.some((text) => nameLengthIn(pkg, text) > 0);
    const hunks = [...(groups?.get(pkg) ?? []), ...shared.filter(ownerOf ? namesPackage : isInFolder)];
    if (groups && !workspace)
      hunks.push(...(await hunksOfEarlierBump(repository, baseline, commitOf(baseline), hunks)));
    // One hunk of a shared file may have the lines of several packages, with one version.
    const isOthers = (text = ''): boolean =>
      text.includes(current) && packages.some((other) => nameLengthIn(other, text) > nameLengthIn(pkg, text));
    const wasOwn = (version: string): boolean =>
      tags.length < 2 ||
      version === coreOf(pkg.versions, current) ||
      tags.some((tag) => tag.version === version);
    const found: VersionMention[] = [];
    for (const [path, own] of groupBy(hunks, (hunk) => hunk.path)) {
      const places = own.flatMap((hunk) => {
        const given = placesGiven(hunk, current, wasOwn);
        const isShared = ownerOf && (pkg === rootPackage || shared.includes(hunk));
        return isShared ? given.filter(({ line }) => !isOthers(hunk.added[line - hunk.line])) : given;
      });
      if (places.length === 0) continue;
      const file = fileAt(join(root, path), settings.cwd);
      // A range on a sibling may have the same number, and follows that sibling.
      if (ranges.get(file.path)?.some(({ range, to }) => to !== pkg && range.includes(current))) continue;
      const text = attempt(() => cache.read(file))?.text;
      const offsets = text ? findPlaces(text, current, places) : [];
      if (text && offsets.length) found.push({ ...file, text, offsets });
    }
    mentions.set(pkg, found);
  }
  return mentions;
}

/** How surely a line speaks of a package: the length of the longest of its names that stands whole in it. */
function nameLengthIn({ name, path, settings }: Package, line: string): number {
  const words = (text: string): string => ` ${text.replace(/[^\w.-]+/g, ' ').trim()} `;
  const names = [name, path, basename(settings.cwd)].filter(
    (each) => line.includes(each) && words(line).includes(words(each)),
  );
  return Math.max(0, ...names.map(({ length }) => length));
}

/** Where the version was set by hand, the tag may be on a later commit. */
async function hunksOfEarlierBump(
  repository: Repository,
  { pkg, current }: Baseline,
  tagged: string,
  hunks: readonly Hunk[],
): Promise<Hunk[]> {
  const { source } = pkg;
  if (!source || hunks.some(({ path }) => join(repository.root, path) === source.path)) return [];
  const [run] = await versionRuns(repository, tagged, pkg);
  const isEarlier = run?.version === current && run.commit !== tagged;
  return isEarlier ? ((await readHunks(repository, [run.commit], NO_MENTIONS)).get(run.commit) ?? []) : [];
}
