import { posix } from 'node:path';
import type { RawCommit } from '../../core/commits/types.js';
import type { Package, VersionFile } from '../../core/facts/project.js';
import { decode } from '../../core/text/encoding.js';
import { commonest, groupBy } from '../../core/text/values.js';
import { isInside, realPath, relativePath } from '../../system/files/paths.js';
import { pathsChangedBy, readRenames } from '../../system/git/diff.js';
import { readObjects } from '../../system/git/objects.js';
import type { Repository } from '../../system/git/repository.js';
import { fileHistory } from './file-history.js';

/** A folder that a package had up to a commit. */
interface Move {
  pkg: Package;
  /** From git's root. */
  folder: string;
  commit: RawCommit;
}

/** A package's folder from git's root, and the name in its manifest. */
interface NamedFolder {
  folder: string;
  name: string;
}

/** The packages' earlier folders, newest move first. */
export async function readMoves(
  repository: Repository,
  commits: readonly RawCommit[],
  members: readonly Package[],
): Promise<Move[]> {
  const names = new Set(members.map((pkg) => posix.basename(anchorOf(pkg))));
  if (!commits.some((commit) => manifestsLeft(commit, names).length)) return [];
  const places = await Promise.all(
    members.map(async (pkg) => ({
      pkg,
      name: await nameIn(pkg.source, pkg.source?.text),
      folder: relativePath(repository.root, realPath(pkg.settings.cwd)),
      anchor: anchorOf(pkg),
    })),
  );
  const moves: Move[] = [];
  for (const commit of commits) {
    const left = manifestsLeft(commit, names);
    const touched = left.length
      ? places.filter(({ folder, anchor }) => commit.paths?.includes(posix.join(folder, anchor)))
      : [];
    for (const [anchor, alike] of groupBy(touched, (place) => place.anchor)) {
      const file = alike.find(({ pkg }) => pkg.source)?.pkg.source;
      const moved = await formerFolders(repository, commit.hash, { file, anchor }, alike, left);
      for (const [place, old] of moved) {
        // A merge shows the move that its branch makes, and that commit is yet to come.
        const manifest = posix.join(old, anchor);
        const leavesIt = (other: RawCommit): boolean =>
          other.position > commit.position && manifestsLeft(other, names).includes(manifest);
        const isRepeat = commit.parents.length > 1 && commits.some(leavesIt);
        // If another package has taken the old folder, the branch's commits there since the move are that package's.
        if (!isRepeat || commit.deleted?.includes(manifest))
          moves.push({ pkg: place.pkg, folder: old, commit });
        if (!isRepeat) place.folder = old;
      }
    }
  }
  return moves;
}

/**
 * `fileHistory` of a package's manifest. Git sees no rename where another manifest takes the old place in the same commit,
 * as when a project becomes a workspace, so the history goes on in the package's former folder.
 */
export async function manifestHistory(
  repository: Repository,
  tip: string,
  file: VersionFile,
  most: number,
  pathAtTip = relativePath(repository.root, file.path),
): ReturnType<typeof fileHistory> {
  const commits = await fileHistory(repository, tip, pathAtTip, most);
  const objects = commits.map(({ hash, path }) => `${hash}:${path}`);
  const names = await readNames(repository, file, objects);
  for (const [index, { hash, path }] of commits.entries()) {
    const name = names[index];
    if (!name || name === names[index + 1] || index + 1 === most) continue;
    const anchor = posix.basename(path);
    const place = { name, folder: folderOf(path, anchor) };
    const others = (await pathsChangedBy(repository, hash, 'first-parent')).filter((each) => each !== path);
    const old = (await formerFolders(repository, hash, { file, anchor }, [place], others)).get(place);
    if (old === undefined) continue;
    const source = posix.join(old, anchor);
    const earlier = await manifestHistory(repository, `${hash}^`, file, most - index - 1, source);
    return [...commits.slice(0, index + 1), ...earlier];
  }
  return commits;
}

/** The manifests of the folders that a package may have left: deleted ones, and those whose neighbours have gone to another manifest. */
function manifestsLeft({ deleted, paths = [] }: RawCommit, names: ReadonlySet<string>): string[] {
  const manifests = deleted ? paths.filter((path) => names.has(posix.basename(path))) : [];
  if (manifests.length === 0) return [];
  const gone = new Set(deleted);
  const kept = new Set(paths.filter((path) => !gone.has(path)));
  const prefixOf = (manifest: string): string => manifest.slice(0, -posix.basename(manifest).length);
  const hasLost = (folder: string): boolean =>
    [...gone].some(
      (path) =>
        path.startsWith(folder) &&
        manifests.some((other) => kept.has(prefixOf(other) + path.slice(folder.length))),
    );
  return manifests.filter((path) => gone.has(path) || hasLost(prefixOf(path)));
}

/**
 * Where each package that the commit moves was before: where its name was, or else where its files come from.
 * `anchor` is the manifest's path within a package, `file` reads such manifests, and `changed` has those of the possible folders.
 */
async function formerFolders<Place extends NamedFolder>(
  repository: Repository,
  hash: string,
  { file, anchor }: { file: VersionFile | undefined; anchor: string },
  places: readonly Place[],
  changed: readonly string[],
): Promise<Map<Place, string>> {
  const sources = new Map<Place, string>();
  const folders = changed
    .filter((path) => `/${path}`.endsWith(`/${anchor}`))
    .map((path) => folderOf(path, anchor));
  if (folders.length === 0) return sources;
  const namesAt = (commit: string, among: readonly string[]): ReturnType<typeof readNames> => {
    const objects = among.map((folder) => `${commit}:${posix.join(folder, anchor)}`);
    return readNames(repository, file, objects);
  };
  const present = places.map(({ folder }) => folder);
  const [inPlace, before, after] = await Promise.all([
    namesAt(`${hash}^`, present),
    namesAt(`${hash}^`, folders),
    namesAt(hash, folders),
  ]);
  const vacated = folders.filter((_, at) => after[at] === undefined || before[at] !== after[at]);
  let renames: [string, string][] | undefined;
  for (const [index, place] of places.entries()) {
    const { name, folder } = place;
    const named = folders.filter((_, at) => name && before[at] === name);
    if ((name && inPlace[index] === name) || named.length + vacated.length === 0) continue;
    const old =
      named.length === 1
        ? named[0]
        : commonestSource((renames ??= await readRenames(repository, hash, `${hash}^`)), folder, vacated);
    if (old !== undefined && old !== folder) sources.set(place, old);
  }
  return sources;
}

/** The package name in each object (`commit:path`); undefined where there is no such object. */
async function readNames(
  repository: Repository,
  file: VersionFile | undefined,
  objects: readonly string[],
): Promise<(string | undefined)[]> {
  const blobs = await readObjects(repository, objects);
  return Promise.all(blobs.map(async (blob) => blob && nameIn(file, decode(blob).text)));
}

/** The name is empty for a manifest that has none, or that is broken, as an old one may be. */
async function nameIn(file: VersionFile | undefined, text = ''): Promise<string> {
  try {
    return (await file?.updater.describe(text))?.name ?? '';
  } catch {
    return '';
  }
}

/** The folder that has `path` at the place `within`. */
function folderOf(path: string, within: string): string {
  return path.slice(0, -within.length).replace(/\/$/, '');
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
    return !within.startsWith('../') && `/${from}`.endsWith(`/${within}`) ? [folderOf(from, within)] : [];
  });
  return commonest(sources.filter((each) => among.includes(each)));
}
