import { resolve } from 'node:path';
import type { Settings } from '../../config/types.js';
import { packagesInFooters } from '../../core/commits/classify.js';
import type { RawCommit } from '../../core/commits/types.js';
import { namesOfPackage, type Package, type Workspace } from '../../core/facts/project.js';
import type { TrackedPaths } from '../../core/text/path-spellings.js';
import { lenientTreeOf, relativePath } from '../../system/files/paths.js';
import type { Repository } from '../../system/git/repository.js';
import { readMoves } from './moves.js';
import { readTableUsers } from './shared-tables.js';

export interface Ownership {
  owned: Map<Package, RawCommit[]>;
  /** Those of them that no pathspec would find: by a former folder, a table or a footer. */
  indirect: Map<Package, Set<RawCommit>>;
  /** From git's root. */
  formerFolders: Map<Package, string[]>;
  /** The commits that change nothing in any member's folder, released or not. */
  ownerless: RawCommit[];
}

/**
 * A commit belongs to the packages whose files it changes, in their folders of then or now, whose entries in the root's tables
 * it changes, and that it names in a footer. `tagged` are the commits of releases.
 */
export async function readOwnership(
  repository: Repository,
  commits: readonly RawCommit[],
  workspace: Workspace,
  { cwd, releaseCommitMessageFormat }: Settings,
  tagged: ReadonlySet<string>,
): Promise<Ownership> {
  const { members } = workspace;
  const releaseLead = releaseCommitMessageFormat.split('{{')[0];
  // A release rewrites ranges in packages that it doesn't release, which must not call for the next one.
  const work = commits.filter(
    ({ hash, message }) => !(releaseLead && tagged.has(hash) && message.startsWith(releaseLead)),
  );
  const [moves, tableUsers] = await Promise.all([
    readMoves(repository, commits, members),
    readTableUsers(repository, work, workspace, cwd),
  ]);
  const present = ownersByFolder(workspace, repository.root);
  const owners = new Map(present);
  const tracked = lenientTreeOf(repository.root)?.[1];
  const formerFolders = new Map<Package, string[]>();
  for (const { pkg, folder } of moves) formerFolders.set(pkg, [...(formerFolders.get(pkg) ?? []), folder]);
  const indirect = new Map(members.map((pkg) => [pkg, new Set<RawCommit>()]));
  // A branch from before a move may be merged after it. The root's old files are nobody's once it has moved.
  for (const { folder, pkg } of moves) if (folder && !owners.has(folder)) owners.set(folder, pkg);
  const owned = new Map(members.map((pkg) => [pkg, [] as RawCommit[]]));
  const ownerless: RawCommit[] = [];
  const unversioned = new Set(
    workspace.unversioned.map((folder) => relativePath(repository.root, resolve(cwd, folder))),
  );
  // A commit to a member that is left out on purpose isn't ownerless. One to a member that only lacks a version is.
  const counts = (folder: string): boolean =>
    owners.get(folder) !== undefined || (owners.has(folder) && !unversioned.has(folder));
  for (const commit of work) {
    // Before a move, the former folder was the moved package's, whoever has it now.
    while (moves[0] && moves[0].commit.position < commit.position)
      owners.set(moves[0].folder, moves.shift()?.pkg);
    const folders = (commit.paths ?? []).map((path) => deepestFolder(owners, path, tracked)).filter(counts);
    const named = packagesInFooters(commit).flatMap((word) =>
      members.filter((pkg) => namesOfPackage(pkg).includes(word)),
    );
    const byFolder = folders.map((folder) => owners.get(folder));
    const former = byFolder.filter((pkg, at) => pkg !== present.get(folders[at] ?? ''));
    const others = [...former, ...(tableUsers.get(commit) ?? []), ...named];
    const all = new Set([...byFolder, ...others]);
    for (const owner of others) if (owner) indirect.get(owner)?.add(commit);
    for (const owner of all) if (owner) owned.get(owner)?.push(commit);
    if (all.size === 0) ownerless.push(commit);
  }
  return { owned, indirect, formerFolders, ownerless };
}

/** Gives the package of a path from `base`: that of the deepest member's folder that holds it. */
export function ownerFinder(workspace: Workspace, base: string): (path: string) => Package | undefined {
  const owners = ownersByFolder(workspace, base);
  return (path) => owners.get(deepestFolder(owners, path));
}

function ownersByFolder({ members, folders }: Workspace, base: string): Map<string, Package | undefined> {
  const byPath = new Map(members.map((pkg) => [pkg.path, pkg]));
  return new Map(Array.from(folders, ([folder, real]) => [relativePath(base, real), byPath.get(folder)]));
}

/** A commit may spell a folder otherwise than the index does, where both are one on the disk. */
function deepestFolder(owners: ReadonlyMap<string, unknown>, path: string, tracked?: TrackedPaths): string {
  for (let folder = path; folder !== ''; folder = folder.slice(0, Math.max(0, folder.lastIndexOf('/')))) {
    const spelled = owners.has(folder) ? folder : tracked?.find(folder);
    if (spelled && owners.has(spelled)) return spelled;
  }
  return '';
}
