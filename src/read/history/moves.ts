import { posix } from 'node:path';
import type { RawCommit } from '../../core/commits/types.js';
import type { Package } from '../../core/facts/project.js';
import { isInside, realPath, relativePath } from '../../system/files/paths.js';
import { readRenames } from '../../system/git/diff.js';
import type { Repository } from '../../system/git/repository.js';
import { groupBy } from '../../core/text/values.js';
import { nameIn, namesInCommits } from './manifests.js';

/** A folder that a package had up to a commit. */
export interface Move {
  pkg: Package;
  /** From git's root. */
  folder: string;
  commit: RawCommit;
}

interface PackageFolder {
  pkg: Package;
  folder: string;
  anchor: string;
}

/** The packages' earlier folders, newest move first. */
export async function readMoves(
  repository: Repository,
  commits: readonly RawCommit[],
  members: readonly Package[],
): Promise<Move[]> {
  const places = members.map((pkg) => ({
    pkg,
    folder: relativePath(repository.root, realPath(pkg.settings.cwd)),
    anchor: anchorOf(pkg),
  }));
  const names = new Set(places.map(({ anchor }) => posix.basename(anchor)));
  const moves: Move[] = [];
  for (const commit of commits) {
    const left = manifestsLeft(commit, names);
    const touched = left.length
      ? places.filter(({ folder, anchor }) => commit.paths?.includes(posix.join(folder, anchor)))
      : [];
    for (const [place, old] of await sourcesIn(repository, commit, touched, left)) {
      // A merge shows the move that its branch makes, and that commit is yet to come.
      const manifest = posix.join(old, place.anchor);
      const isRepeat =
        commit.parents.length > 1 &&
        commits.some(
          (other) => other.position > commit.position && manifestsLeft(other, names).includes(manifest),
        );
      // Where another package has taken the folder, it is that one's on the branch since the move.
      if (!isRepeat || commit.deleted?.includes(manifest))
        moves.push({ pkg: place.pkg, folder: old, commit });
      if (!isRepeat) place.folder = old;
    }
  }
  return moves;
}

/** The manifests of the folders that a package may have left: deleted ones, and those whose neighbours have gone to another manifest. */
function manifestsLeft({ deleted, paths = [] }: RawCommit, names: ReadonlySet<string>): string[] {
  const manifests = deleted ? paths.filter((path) => names.has(posix.basename(path))) : [];
  if (manifests.length === 0) return [];
  const gone = new Set(deleted);
  const kept = new Set(paths.filter((path) => !gone.has(path)));
  const folderOf = (manifest: string): string => manifest.slice(0, -posix.basename(manifest).length);
  const hasLost = (folder: string): boolean =>
    [...gone].some(
      (path) =>
        path.startsWith(folder) &&
        manifests.some((other) => kept.has(folderOf(other) + path.slice(folder.length))),
    );
  return manifests.filter((path) => gone.has(path) || hasLost(folderOf(path)));
}

/** Where each of these packages was before the commit, if elsewhere: where its name was, or else where its files come from. */
async function sourcesIn(
  repository: Repository,
  { hash, parents: [parent], deleted = [] }: RawCommit,
  places: readonly PackageFolder[],
  left: readonly string[],
): Promise<[PackageFolder, string][]> {
  if (!parent || places.length === 0) return [];
  const sources: [PackageFolder, string][] = [];
  let renames: [string, string][] | undefined;
  for (const [anchor, alike] of groupBy(places, ({ anchor }) => anchor)) {
    const file = alike.find(({ pkg }) => pkg.source)?.pkg.source;
    const folders = left
      .filter((path) => `/${path}`.endsWith(`/${anchor}`))
      .map((path) => path.slice(0, -anchor.length).replace(/\/$/, ''));
    const namesAt = (commit: string, among: readonly string[]): Promise<(string | undefined)[]> =>
      namesInCommits(
        repository,
        file,
        among.map((folder) => `${commit}:${posix.join(folder, anchor)}`),
      );
    const [inPlace, before, after] = await Promise.all([
      namesAt(
        parent,
        alike.map(({ folder }) => folder),
      ),
      namesAt(parent, folders),
      namesAt(hash, folders),
    ]);
    const vacated = folders.filter(
      (folder, at) => deleted.includes(posix.join(folder, anchor)) || before[at] !== after[at],
    );
    for (const [index, place] of alike.entries()) {
      const name = await nameIn(file, place.pkg.source?.text);
      const named = folders.filter((_, at) => name !== undefined && before[at] === name);
      const hasStayed = name !== undefined && inPlace[index] === name;
      if (hasStayed || named.length + vacated.length === 0) continue;
      const old =
        named.length === 1
          ? named[0]
          : commonestSource((renames ??= await readRenames(repository, hash, parent)), place.folder, vacated);
      if (old !== undefined && old !== place.folder) sources.push([place, old]);
    }
  }
  return sources;
}

/** The file that shows a folder to be the package's. */
function anchorOf({ source, settings: { cwd }, ecosystems }: Package): string {
  if (source && isInside(cwd, source.namedPath)) return relativePath(cwd, source.namedPath);
  return ecosystems.flatMap(({ workspace }) => workspace?.manifests ?? [])[0] ?? 'CHANGELOG.md';
}

/** The folder that most of the files renamed into this one came from. The manifests of two packages may look alike to git. */
function commonestSource(
  renames: readonly [string, string][],
  folder: string,
  among: readonly string[],
): string | undefined {
  const sources = renames.flatMap(([from, to]) => {
    const within = posix.relative(`/${folder}`, `/${to}`);
    return !within.startsWith('../') && `/${from}`.endsWith(`/${within}`)
      ? [from.slice(0, -within.length).replace(/\/$/, '')]
      : [];
  });
  const possible = sources.filter((each) => among.includes(each));
  return [...groupBy(possible, (each) => each)].sort(([, a], [, b]) => b.length - a.length)[0]?.[0];
}
