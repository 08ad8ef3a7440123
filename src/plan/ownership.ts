import { resolve } from 'node:path';
import type { RawCommit } from '../commits/types.js';
import { realPath, relativePath } from '../files/paths.js';
import type { Package } from '../project/package.js';
import type { Workspace } from '../project/workspace.js';

/** Each package's commits: those that change a file of which its folder is the deepest member's. */
export function commitsByOwner(
  commits: readonly RawCommit[],
  { members, folders }: Workspace,
  gitRoot: string,
  cwd: string,
): Map<Package, RawCommit[]> {
  const owned = new Map(members.map((pkg) => [pkg, [] as RawCommit[]]));
  const byPath = new Map(members.map((pkg) => [pkg.path, pkg]));
  const owners = new Map(
    folders.map((folder) => [relativePath(gitRoot, realPath(resolve(cwd, folder))), byPath.get(folder)]),
  );
  const ownerOf = (path: string): Package | undefined => {
    let folder = path;
    while (folder !== '' && !owners.has(folder))
      folder = folder.slice(0, Math.max(0, folder.lastIndexOf('/')));
    return owners.get(folder);
  };
  for (const commit of commits) {
    // A release rewrites ranges in packages that it doesn't release, which must not call for the next one.
    if (commit.message.startsWith('chore(release): ')) continue;
    for (const owner of new Set(commit.paths?.map(ownerOf))) if (owner) owned.get(owner)?.push(commit);
  }
  return owned;
}
