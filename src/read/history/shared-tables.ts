import { resolve } from 'node:path';
import type { RawCommit } from '../../core/commits/types.js';
import type { Package, Workspace } from '../../core/facts/project.js';
import { decode } from '../../core/text/encoding.js';
import { attempt } from '../../core/text/values.js';
import { realPath, relativePath } from '../../system/files/paths.js';
import { readObjects } from '../../system/git/objects.js';
import type { Repository } from '../../system/git/repository.js';

/** For each commit that changes an entry of a catalog or a like table, the packages that use that entry. */
export async function readTableUsers(
  repository: Repository,
  commits: readonly RawCommit[],
  { sharedTables }: Workspace,
  cwd: string,
): Promise<Map<RawCommit, Package[]>> {
  const changes = sharedTables.flatMap(({ tables, users }) =>
    tables.files.flatMap((filename) => {
      const path = relativePath(repository.root, realPath(resolve(cwd, filename)));
      return commits.flatMap((commit) =>
        commit.paths?.includes(path) ? [{ tables, users, filename, path, commit }] : [],
      );
    }),
  );
  const objects = changes.flatMap(({ commit: { hash }, path }) => [`${hash}^:${path}`, `${hash}:${path}`]);
  const blobs = await readObjects(repository, objects);
  const found = new Map<RawCommit, Package[]>();
  for (const [index, { tables, users, filename, commit }] of changes.entries()) {
    const [before, after] = blobs
      .slice(index * 2, index * 2 + 2)
      .map((blob) => blob && attempt(() => tables.entries(decode(blob).text, filename)));
    const concerned = [...users].flatMap(([id, packages]) =>
      before?.get(id) === after?.get(id) ? [] : packages,
    );
    found.set(commit, [...(found.get(commit) ?? []), ...concerned]);
  }
  return found;
}
