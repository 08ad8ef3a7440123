import { dirname, resolve } from 'node:path';
import { foldersToGitRoot, realPath, relativePath } from '../files/paths.js';
import { isFile } from '../files/read.js';
import type { Project } from '../project/project.js';
import type { VersionFile } from '../project/version-files.js';
import type { Change } from '../updaters/edit.js';
import type { Follower } from '../updaters/format.js';
import { inFile } from '../updaters/updater.js';

/** One file's move to a new version. */
export interface Bump {
  file: VersionFile;
  version: string;
}

/** The changes that carry out the bumps: to each file, and to the lockfiles and modules that follow it. */
export async function versionChanges(project: Project, bumps: readonly Bump[]): Promise<Change[]> {
  const followers = bumps.flatMap(({ file, version }) =>
    follow(project, file.namedPath, file.updater.followers(file.text), version, new Set([file.path])),
  );
  await project.tree.load(followers.map(({ path }) => path));
  return [
    ...bumps.map(({ file: { path, entry, updater }, version }): Change => ({
      path,
      name: entry.filename,
      rewrite: (text) => updater.write(text, version),
    })),
    ...followers.filter(({ path }) => !project.tree.isIgnored(path)),
  ];
}

function follow(
  project: Project,
  manifest: string,
  followers: readonly Follower[],
  version: string,
  seen: Set<string>,
): Change[] {
  const folder = dirname(manifest);
  return followers.flatMap((follower) => {
    const found = (follower.upward ? foldersToGitRoot(folder) : [folder])
      .map((each) => resolve(each, follower.filename))
      .find(isFile);
    const path = found && realPath(found);
    if (!found || !path || seen.has(path)) return [];
    seen.add(path);
    const name = relativePath(project.session.settings.cwd, found);
    const member = relativePath(dirname(found), folder);
    const textOf = (): string => project.snapshot.text(path, name) ?? '';
    const next = follower.followers ? inFile(name, textOf(), () => follower.followers?.(textOf()) ?? []) : [];
    return [
      { path, name, splices: (text) => follower.rewrite(text, version, member) },
      ...follow(project, found, next, version, seen),
    ];
  });
}
