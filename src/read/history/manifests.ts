import { posix } from 'node:path';
import type { VersionFile } from '../../core/facts/project.js';
import { relativePath } from '../../system/files/paths.js';
import { pathsChangedBy } from '../../system/git/diff.js';
import { fileHistory } from '../../system/git/log.js';
import { readObjects } from '../../system/git/objects.js';
import type { Repository } from '../../system/git/repository.js';
import { decode } from '../../core/text/encoding.js';

/** The package name that each object (`commit:path`) has, read as a manifest of this kind. */
export async function namesInCommits(
  repository: Repository,
  file: VersionFile | undefined,
  objects: readonly string[],
): Promise<(string | undefined)[]> {
  const blobs = file ? await readObjects(repository, objects) : [];
  return Promise.all(blobs.map((blob) => nameIn(file, blob && decode(blob).text)));
}

/** An old manifest may be broken. */
export async function nameIn(
  file: VersionFile | undefined,
  text: string | undefined,
): Promise<string | undefined> {
  try {
    return text ? (await file?.updater.describe(text))?.name : undefined;
  } catch {
    return undefined;
  }
}

/**
 * `fileHistory` of a package's manifest. Git sees no rename where another manifest takes the old place in the same commit,
 * as when a project becomes a workspace, so there the package's name shows the way.
 */
export async function manifestHistory(
  repository: Repository,
  tip: string,
  file: VersionFile,
  most: number,
  pathAtTip = relativePath(repository.root, file.path),
): ReturnType<typeof fileHistory> {
  const commits = await fileHistory(repository, tip, pathAtTip, most);
  const names = await namesInCommits(
    repository,
    file,
    commits.map(({ hash, path }) => `${hash}:${path}`),
  );
  for (const [index, { hash, path }] of commits.entries()) {
    const name = names[index];
    if (name === undefined || name === names[index + 1] || index + 1 === most) continue;
    const source = await formerPath(repository, file, { hash, path, name }, names[index + 1] === undefined);
    if (source === undefined) continue;
    const earlier = await manifestHistory(repository, `${hash}^`, file, most - index - 1, source);
    return [...commits.slice(0, index + 1), ...earlier];
  }
  return commits;
}

/** The manifest that had this name before the commit. For a new file, the only one that gave up its name will do. */
async function formerPath(
  repository: Repository,
  file: VersionFile,
  { hash, path, name }: { hash: string; path: string; name: string },
  isNew: boolean,
): Promise<string | undefined> {
  const others = (await pathsChangedBy(repository, hash, 'first-parent')).filter(
    (each) => each !== path && posix.basename(each) === posix.basename(path),
  );
  const namesAt = (commit: string): Promise<(string | undefined)[]> =>
    namesInCommits(
      repository,
      file,
      others.map((each) => `${commit}:${each}`),
    );
  const [before, after] = await Promise.all([namesAt(`${hash}^`), namesAt(hash)]);
  const vacated = others.filter((_, index) => before[index] !== undefined && before[index] !== after[index]);
  return others[before.indexOf(name)] ?? (isNew && vacated.length === 1 ? vacated[0] : undefined);
}
