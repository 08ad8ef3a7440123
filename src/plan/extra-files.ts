import { posix, resolve } from 'node:path';
import { globDeep, relativePath } from '../files/paths.js';
import { deletedFiles } from '../git/objects.js';
import { ownersOf, type Move } from '../project/owners.js';
import type { Project } from '../project/project.js';
import { toArray } from '../text/values.js';
import type { Edit } from '../updaters/edit.js';

/** What `extraFiles` matches now, with the tracked files that matched until they were deleted. */
export async function extraFiles(
  project: Project,
  moves: readonly Move[],
): Promise<Pick<Edit, 'path' | 'name'>[]> {
  const { cwd } = project.session.settings;
  const globs = ownersOf(project, moves).flatMap(({ settings }) =>
    toArray(settings.extraFiles).map(
      (glob) =>
        (glob.startsWith('!') ? '!' : '') +
        posix.join(relativePath(cwd, settings.cwd), glob.replace(/^!/, '')),
    ),
  );
  if (globs.every((glob) => glob.startsWith('!'))) return [];
  return [...globDeep(globs, cwd), ...(await deletedFiles(cwd, globs))].map((name) => ({
    path: resolve(cwd, name),
    name,
  }));
}
