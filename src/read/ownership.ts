import { resolve } from 'node:path';
import type { RawCommit } from '../commits/types.js';
import type { Settings } from '../config/types.js';
import type { Package, Workspace } from '../facts/project.js';
import { realPath, relativePath } from '../files/paths.js';

/** Each package's commits: those that change a file of which its folder is the deepest member's, or name it in a footer. */
export function commitsByOwner(
  commits: readonly RawCommit[],
  workspace: Workspace,
  gitRoot: string,
  { cwd, releaseCommitMessageFormat }: Settings,
  tagged: ReadonlySet<string>,
): Map<Package, RawCommit[]> {
  const { members } = workspace;
  const owned = new Map(members.map((pkg) => [pkg, [] as RawCommit[]]));
  const ownerOf = ownerFinder(workspace, gitRoot, cwd);
  const byName = new Map(members.map((pkg) => [pkg.name, pkg]));
  const releaseLead = releaseCommitMessageFormat.split('{{')[0];
  for (const commit of commits) {
    // A release rewrites ranges in packages that it doesn't release, which must not call for the next one.
    if (releaseLead && tagged.has(commit.hash) && commit.message.startsWith(releaseLead)) continue;
    const named = byName.get(/^release-as:[ \t]*(\S+)@/im.exec(commit.message)?.[1] ?? '');
    for (const owner of new Set([...(commit.paths ?? []).map(ownerOf), named]))
      if (owner) owned.get(owner)?.push(commit);
  }
  return owned;
}

/** Gives the package of a path from git's root: that of the deepest member's folder that holds it. */
export function ownerFinder(
  { members, folders }: Workspace,
  gitRoot: string,
  cwd: string,
): (path: string) => Package | undefined {
  const byPath = new Map(members.map((pkg) => [pkg.path, pkg]));
  const owners = new Map(
    folders.map((folder) => [relativePath(gitRoot, realPath(resolve(cwd, folder))), byPath.get(folder)]),
  );
  return (path) => {
    let folder = path;
    while (folder !== '' && !owners.has(folder))
      folder = folder.slice(0, Math.max(0, folder.lastIndexOf('/')));
    return owners.get(folder);
  };
}
