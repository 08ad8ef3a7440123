import { dirname, resolve } from 'node:path';
import { foldersToGitRoot, realPath, relativePath } from '../files/paths.js';
import { isFile } from '../files/read.js';
import type { Project } from '../project/project.js';
import { surroundings } from '../project/surroundings.js';
import { sameWay, type VersionFile } from '../project/version-files.js';
import { groupBy } from '../text/values.js';
import type { Change } from '../updaters/edit.js';

/** One file's move to a new version. */
export interface Bump {
  file: VersionFile;
  version: string;
  /** What a user's updater finds afterwards, which may be a build number. */
  readBack?: string | undefined;
}

/** The changes that carry out the bumps: to each file, and to the lockfiles and modules that follow it. */
export async function versionChanges(project: Project, all: readonly Bump[]): Promise<Change[]> {
  // Packages may share a file, and a build counter must go up once.
  const bumps = [...groupBy(all, ({ file }) => file.path).values()].flatMap((group) =>
    group.filter((bump) => bump === group.find(({ file }) => sameWay(file.entry, bump.file.entry))),
  );
  const followers = bumps.flatMap((bump) => follow(project, bump));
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

function follow({ snapshot, session, workspace }: Project, { file, version }: Bump): Change[] {
  const folder = dirname(file.namedPath);
  const nameOf = (path: string): string => relativePath(session.settings.cwd, path);
  const folders = foldersToGitRoot(folder);
  // A workspace run rewrites the other members' ranges by its own rules.
  const around = surroundings(
    folder,
    snapshot,
    session.settings.cwd,
    workspace ? folder : folders[1] && folders.at(-1),
  );
  return file.updater.followers(file.text, around).flatMap((follower) => {
    const found = (follower.upward ? folders : [folder])
      .map((each) => resolve(each, follower.filename))
      .find(isFile);
    if (!found) return [];
    const member = relativePath(dirname(found), folder);
    return [
      {
        path: realPath(found),
        name: nameOf(found),
        splices: (text) => follower.rewrite(text, version, member),
      },
    ];
  });
}
