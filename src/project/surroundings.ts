import { resolve } from 'node:path';
import { expand, isInside, realPath, relativePath } from '../files/paths.js';
import { isFile, type Snapshot } from '../files/read.js';
import type { Surroundings } from '../updaters/format.js';
import { inFile } from '../updaters/updater.js';

/** Lets pure code look at the files around `folder`. It sees none outside `bounds`, and errors name them from `runFolder`. */
export function surroundings(
  folder: string,
  snapshot: Snapshot,
  runFolder: string,
  bounds?: string,
): Surroundings {
  const isThere = (path: string): boolean => isFile(path) && (bounds === undefined || isInside(bounds, path));
  return {
    from: (other) => surroundings(resolve(folder, other), snapshot, runFolder, bounds),
    read(filename, look) {
      const path = resolve(folder, filename);
      if (!isThere(path)) return undefined;
      const name = relativePath(runFolder, path);
      const text = snapshot.text(realPath(path), name);
      return text === undefined ? undefined : inFile(name, text, () => look(text));
    },
    has: (filename) => isThere(resolve(folder, filename)),
    glob: (patterns) => expand(patterns, folder),
  };
}
