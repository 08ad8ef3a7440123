import { resolve } from 'node:path';
import { expand, fileAt, isInside } from '../files/paths.js';
import { FileCache, isFile } from '../files/read.js';
import type { Folder } from '../formats/format.js';
import type { Repository } from '../git/repository.js';
import { WorkingTree } from '../git/status.js';
import { inFile } from '../updaters/updater.js';

/** The open doors to a project's files. Only the read stage holds one. */
export interface Checkout {
  cache: FileCache;
  tree: WorkingTree;
}

export function openCheckout(repository: Repository | undefined, cache = new FileCache()): Checkout {
  return { cache, tree: new WorkingTree(repository) };
}

/** Lets an ecosystem look at the files around `path`. It sees none outside `bounds`, and errors name them from `cwd`. */
export function folderAt(path: string, cache: FileCache, cwd: string, bounds?: string): Folder {
  const isThere = (file: string): boolean => isFile(file) && (bounds === undefined || isInside(bounds, file));
  return {
    from: (other) => folderAt(resolve(path, other), cache, cwd, bounds),
    read(filename, look) {
      if (!isThere(resolve(path, filename))) return undefined;
      const file = fileAt(resolve(path, filename), cwd);
      const text = cache.read(file)?.text;
      return text === undefined ? undefined : inFile(file.name, text, () => look(text));
    },
    has: (filename) => isThere(resolve(path, filename)),
    glob: (patterns) => expand(patterns, path),
  };
}
