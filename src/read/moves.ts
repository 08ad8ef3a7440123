import { posix } from 'node:path';
import type { RawCommit } from '../commits/types.js';
import type { Package } from '../facts/project.js';
import { isInside, realPath, relativePath } from '../files/paths.js';
import { readRenames } from '../git/diff.js';
import type { Repository } from '../git/repository.js';
import { groupBy } from '../text/values.js';

/** A folder that a package had up to a commit. */
export interface Move {
  pkg: Package;
  /** From git's root. */
  folder: string;
  commit: RawCommit;
}

/** The packages' earlier folders, newest move first. A move deletes the manifest there, and git sees its files renamed. */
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
    const { deleted = [], paths = [], parents, hash } = commit;
    const gone = new Set(deleted.filter((path) => names.has(posix.basename(path))));
    const touched = gone.size
      ? places.filter(({ folder, anchor }) => paths.includes(posix.join(folder, anchor)))
      : [];
    const renames = touched.length && parents[0] ? await readRenames(repository, hash, parents[0]) : [];
    for (const place of touched) {
      const old = commonestSource(renames, place.folder, (folder) =>
        gone.has(posix.join(folder, place.anchor)),
      );
      if (old === undefined) continue;
      moves.push({ pkg: place.pkg, folder: old, commit });
      // A merge shows the move that its branch makes, and that commit is yet to come.
      if (
        parents.length === 1 ||
        !commits.some(
          (other) =>
            other.position > commit.position && other.deleted?.includes(posix.join(old, place.anchor)),
        )
      )
        place.folder = old;
    }
  }
  return moves;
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
  isPossible: (folder: string) => boolean,
): string | undefined {
  const sources = renames.flatMap(([from, to]) => {
    const within = posix.relative(`/${folder}`, `/${to}`);
    return !within.startsWith('../') && `/${from}`.endsWith(`/${within}`)
      ? [from.slice(0, -within.length).replace(/\/$/, '')]
      : [];
  });
  return [...groupBy(sources.filter(isPossible), (each) => each)].sort(
    ([, a], [, b]) => b.length - a.length,
  )[0]?.[0];
}
