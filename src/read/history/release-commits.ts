import { posix } from 'node:path';
import { showsHashes } from '../../core/changelog/hashes.js';
import type { CommitGraph } from '../../core/commits/graph.js';
import { writtenReleases } from '../../core/facts/files.js';
import { versionInFiles, type Package } from '../../core/facts/project.js';
import { stableUpTo, type ReleaseRecords, type UntaggedRelease } from '../../core/facts/releases.js';
import { decode } from '../../core/text/encoding.js';
import { uniqueBy } from '../../core/text/values.js';
import { tagName } from '../../core/versioning/tags.js';
import type { FileCache } from '../../system/files/cache.js';
import { isInside, relativePath } from '../../system/files/paths.js';
import { isFile } from '../../system/files/read.js';
import type { FileChange } from '../../system/git/log.js';
import { readObjects } from '../../system/git/objects.js';
import { containedIn, shallowEdge } from '../../system/git/refs.js';
import type { Repository } from '../../system/git/repository.js';
import { versionsInCommits } from '../committed.js';
import { fileHistory } from './file-history.js';
import { manifestHistory } from './moves.js';

/** How many changes of a file are read, in turn. Most answers lie a few changes back, and more take a longer walk. */
export const DEPTHS = [4, 32, 256, 1_000_000];

type Section = Pick<UntaggedRelease, 'version' | 'notes'>;

/** First-parent commits in a row in which the file had one version. */
interface VersionRun {
  version: string | undefined;
  /** The oldest of them. */
  commit: string;
  /** That commit added the file. */
  isFirst: boolean;
}

/** The releases that have a section in the changelog and no tag, each on the first first-parent commit that has both its version and its section. */
export async function readUntagged(
  repository: Repository,
  tip: string,
  records: ReleaseRecords,
  cache: FileCache,
): Promise<UntaggedRelease[]> {
  const { pkg, awaitsTags } = records;
  const sections = untaggedSections(records, cache);
  if (sections.length === 0) return [];
  const wanted = sections.map(({ version }) => version);
  const hasAll = (runs: readonly VersionRun[]): boolean =>
    wanted.every((version) => runs.some((run) => run.version === version));
  const hasFile = versionInFiles(pkg) !== undefined;
  const [added, runs, edge] = await Promise.all([
    commitsOfSections(repository, tip, pkg, wanted),
    hasFile ? versionRuns(repository, tip, pkg, hasAll) : [],
    shallowEdge(repository),
  ]);
  const releases: UntaggedRelease[] = [];
  for (const { version, notes } of sections) {
    const section = added.get(version);
    const found =
      section && hasFile
        ? await commitWithFile(repository, section.hash, runs, version)
        : section && (await commitWithoutFile(repository, pkg, section));
    // At the edge of a shallow clone, every commit seems to add the package. `publish` refuses that later.
    if (found && (edge.has(found.commit) ? awaitsTags : !found.addsPackage)) {
      const { commit } = found;
      const name = awaitsTags ? tagName(pkg.tagFormat, version) : commit;
      releases.push({ name, version, commit, object: commit, notes });
    } else if (releases.length === 0) break;
  }
  return releases;
}

/** The sections without a tag from the file's version down to the last stable tag, as far as the run needs them. */
function untaggedSections(
  { pkg, tags, containedTags, awaitsTags, from }: ReleaseRecords,
  cache: FileCache,
): Section[] {
  const { versions, changelog, settings } = pkg;
  const inFile = versionInFiles(pkg);
  const tagged = new Set(tags.map(({ version }) => version));
  const mayHaveAny = inFile === undefined ? !settings.skip.changelog : !tagged.has(inFile);
  if (!mayHaveAny || (from && !awaitsTags) || !isFile(changelog.path)) return [];
  const lowest = (inFile ? stableUpTo(pkg, containedTags, inFile) : containedTags[0])?.version;
  const isOpen = (version: string): boolean =>
    versions.isValid(version) &&
    !tagged.has(version) &&
    versions.compare(version, lowest ?? version) >= 0 &&
    versions.compare(version, inFile ?? version) <= 0;
  const sections = versions.highestFirst(
    uniqueBy(writtenReleases(pkg, cache.read(changelog)?.text), ({ version }) => version).flatMap(
      ({ version, text }) => (version && isOpen(version) ? [{ version, notes: text }] : []),
    ),
  );
  const [newest] = sections;
  if (!newest || (inFile ? newest.version !== inFile : !awaitsTags && !isGenerated(pkg, newest))) return [];
  // Without any tag, the older sections may be from before tags were used, and aren't to be tagged now.
  if (awaitsTags) return sections.slice(0, containedTags.length ? undefined : 1);
  const stableBefore = sections.findIndex(({ version }, index) => index > 0 && versions.isStable(version));
  return sections.slice(0, stableBefore + 1 || undefined);
}

/** Where no file has the version, a section may have been written ahead by hand, or for another package. Ours names commits, and links to its tag. */
function isGenerated({ tagFormat }: Package, { version, notes }: Section): boolean {
  const link = /^.*?\]\((.*)\)/.exec(notes)?.[1];
  return showsHashes(notes) && (link?.includes(tagName(tagFormat, version)) ?? true);
}

/** A release's commit where a file has the version: the later of the one that set it and the one that added its section. */
async function commitWithFile(
  repository: Repository,
  section: string,
  runs: readonly VersionRun[],
  version: string,
): Promise<{ commit: string; addsPackage: boolean } | undefined> {
  const index = runs.findIndex((run) => run.version === version);
  const run = runs[index];
  if (!run) return undefined;
  const next = runs[index - 1];
  const ends = next ? [run.commit, next.commit] : [run.commit];
  const before = run.commit === section ? new Set() : await containedIn(repository, section, ends);
  // A section that was written after the file had moved on has no commit with both.
  if (before.has(next?.commit)) return undefined;
  return before.has(run.commit)
    ? { commit: section, addsPackage: false }
    : { commit: run.commit, addsPackage: run.isFirst };
}

/** A release's commit where only the changelog has the version: the one that added its section. */
async function commitWithoutFile(
  repository: Repository,
  { settings, changelog }: Package,
  { hash, path }: FileChange,
): Promise<{ commit: string; addsPackage: boolean }> {
  const folder = posix.join(path, relativePath(changelog.path, settings.cwd)).replace(/^\.$/, '');
  const [before] = await readObjects(repository, [`${hash}^:${folder}`]);
  return { commit: hash, addsPackage: !before };
}

/** For each version, the oldest of the latest first-parent commits that have its section. */
async function commitsOfSections(
  repository: Repository,
  tip: string,
  pkg: Package,
  versions: readonly string[],
): Promise<Map<string, FileChange | undefined>> {
  const found = new Map<string, FileChange | undefined>();
  if (!isInside(repository.root, pkg.changelog.path)) return found;
  for (const depth of DEPTHS) {
    const path = relativePath(repository.root, pkg.changelog.path);
    const commits = await fileHistory(repository, tip, path, depth);
    const objects = commits.map((commit) => `${commit.hash}:${commit.path}`);
    const blobs = await readObjects(repository, objects);
    let open = versions;
    for (const [index, blob] of blobs.entries()) {
      const written = new Set(writtenReleases(pkg, blob && decode(blob).text).map(({ version }) => version));
      open = open.filter((version) => written.has(version));
      if (open.length === 0) return found;
      for (const version of open) found.set(version, commits[index]);
    }
    if (commits.length < depth) break;
  }
  return found;
}

/** The versions that the package's file has had on the first-parent line, newest first, until `isEnough`. */
export async function versionRuns(
  repository: Repository,
  tip: string,
  { source: file, versions }: Package,
  isEnough = (runs: readonly VersionRun[]): boolean => runs.length > 0,
): Promise<VersionRun[]> {
  let runs: VersionRun[] = [];
  for (const depth of DEPTHS) {
    if (!file || !isInside(repository.root, file.path) || isEnough(runs)) break;
    const commits = await manifestHistory(repository, tip, file, depth);
    const places = commits.map(({ hash, path }) => ({ file, commit: hash, path }));
    const found = await versionsInCommits(repository, places);
    const isWhole = commits.length < depth;
    runs = commits.flatMap(({ hash }, index) => {
      const isOldest = index === commits.length - 1;
      const version = versions.clean(found[index] ?? '');
      // The oldest run of a list that was cut short may go on.
      const startsRun = isOldest ? isWhole : found[index] !== found[index + 1];
      return startsRun ? [{ version, commit: hash, isFirst: isOldest }] : [];
    });
    if (isWhole) break;
  }
  return runs;
}

/** The commit that gave the file this version, on whichever merged branch that was. Undefined if `tip` has another version. */
export async function commitThatSet(
  repository: Repository,
  graph: CommitGraph,
  tip: string,
  pkg: Package,
  version: string,
): Promise<string | undefined> {
  const [run] = await versionRuns(repository, tip, pkg);
  if (run?.version !== version) return undefined;
  for (const side of graph.get(run.commit)?.parents.slice(1) ?? []) {
    const commit = await commitThatSet(repository, graph, side, pkg, version);
    if (commit) return commit;
  }
  return run.commit;
}
