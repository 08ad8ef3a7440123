import { resolve } from 'node:path';
import { ReleaseError } from '../errors.js';
import { FileCache } from '../files/cache.js';
import { fileAt, isInside, relativePath } from '../files/paths.js';
import type { Folder } from '../formats/format.js';
import type { Repository } from '../git/repository.js';
import { WorkingTree } from '../git/status.js';
import { someOf } from '../text/words.js';
import { inFile } from '../updaters/updater.js';

/** The open doors to a project's files. Only the read stage holds one. */
export interface Checkout {
  cache: FileCache;
  tree: WorkingTree;
}

export function openCheckout(repository: Repository | undefined, cache = new FileCache()): Checkout {
  return { cache, tree: new WorkingTree(repository) };
}

/** Runs `read`, and refuses if it looked for a file that git has but leaves out of the working tree, whatever came of that. */
export async function unlessHidden<T>(
  { cache, tree }: Checkout,
  cwd: string,
  read: () => Promise<T>,
): Promise<T> {
  const [result] = await Promise.allSettled([read(), tree.hiddenFiles()]);
  const hidden = cache.wouldHaveFound(await tree.hiddenFiles()).map((path) => relativePath(cwd, path));
  if (hidden.length) {
    const hint = `Run \`git sparse-checkout disable\`, or add ${hidden.length > 1 ? 'them' : 'it'} with \`git sparse-checkout add\`.`;
    throw new ReleaseError(
      'FILE_HIDDEN',
      `The release needs ${someOf(hidden)}, which a sparse checkout hides.`,
      { hint },
    );
  }
  if (result.status === 'rejected') throw result.reason;
  return result.value;
}

/** Lets an ecosystem look at the files around `path`. It sees none outside `bounds`, and errors name them from `cwd`. */
export function folderAt(path: string, cache: FileCache, cwd: string, bounds?: string): Folder {
  const isThere = (file: string): boolean =>
    (bounds === undefined || isInside(bounds, file)) && cache.has(file);
  return {
    from: (other) => folderAt(resolve(path, other), cache, cwd, bounds),
    read(filename, look) {
      if (!isThere(resolve(path, filename))) return undefined;
      const file = fileAt(resolve(path, filename), cwd);
      const text = cache.read(file)?.text;
      return text === undefined ? undefined : inFile(file.name, text, () => look(text));
    },
    has: (filename) => isThere(resolve(path, filename)),
    glob: (patterns) => cache.expand(path, patterns),
  };
}
