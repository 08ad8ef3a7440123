import { resolve } from 'node:path';
import { expand, realPath, relativePath } from '../files/paths.js';
import { isFile, type Snapshot } from '../files/read.js';
import type { Surroundings } from '../updaters/format.js';
import { inFile } from '../updaters/updater.js';

/** Lets pure code look at the files around `folder`. Errors name them from `runFolder`. */
export function surroundings(folder: string, snapshot: Snapshot, runFolder: string): Surroundings {
  return {
    read(filename, look) {
      const path = resolve(folder, filename);
      if (!isFile(path)) return undefined;
      const name = relativePath(runFolder, path);
      const text = snapshot.text(realPath(path), name);
      return text === undefined ? undefined : inFile(name, text, () => look(text));
    },
    has: (filename) => isFile(resolve(folder, filename)),
    glob: (patterns) => expand(patterns, folder),
  };
}
