import { resolve } from 'node:path';
import { ReleaseError } from '../core/errors.js';
import type { Folder } from '../core/formats/format.js';
import { someOf } from '../core/text/words.js';
import { inFile } from '../core/updaters/updater.js';
import type { Tag } from '../core/versioning/tags.js';
import { FileCache } from '../system/files/cache.js';
import { gitName, matchesPath, relativePath } from '../system/files/paths.js';
import { readRefs, tagsByDate, type DatedTag, type Refs } from '../system/git/refs.js';
import type { Repository } from '../system/git/repository.js';
import { WorkingTree } from '../system/git/status.js';

/** Access to a project's files and their state in git. Only the read stage uses it. */
export interface Checkout {
  repository: Repository | undefined;
  cache: FileCache;
  tree: WorkingTree;
  /** For the few questions about packages that only tags can answer. Without git there are none. */
  tags(): Promise<Tag[]>;
  /** Those that HEAD contains, newest first. */
  tagsByDate: () => Promise<DatedTag[]>;
}

export function openCheckout(repository: Repository | undefined, cache = new FileCache()): Checkout {
  let refs: Promise<Refs> | undefined;
  let dated: Promise<DatedTag[]> | undefined;
  return {
    repository,
    cache,
    tree: new WorkingTree(repository),
    tags: async () => (repository ? (await (refs ??= readRefs(repository))).tags : []),
    tagsByDate: async () => (repository ? (dated ??= tagsByDate(repository)) : []),
  };
}

/** Runs `read`, and refuses if it looked for a file that git has but leaves out of the working tree, whatever came of that. */
export async function unlessHidden<T>(checkout: Checkout, cwd: string, read: () => Promise<T>): Promise<T> {
  const { cache, tree } = checkout;
  const [result] = await Promise.allSettled([read(), tree.hiddenFiles()]);
  const hidden = cache.wouldHaveFound(await tree.hiddenFiles()).map((path) => relativePath(cwd, path));
  if (hidden.length) {
    const hint = `Run \`git sparse-checkout disable\`, or add ${hidden.length > 1 ? 'them' : 'it'} with \`git sparse-checkout add\`.`;
    const message = `The release needs ${someOf(hidden)}, which a sparse checkout hides.`;
    throw new ReleaseError('FILE_HIDDEN', message, { hint });
  }
  if (result.status === 'rejected') throw result.reason;
  return result.value;
}

/** Lets an ecosystem look at the files around `path`. Errors name them from `cwd`. */
export function folderAt(
  path: string,
  cache: FileCache,
  cwd: string,
  isVisible?: (path: string) => boolean,
): Folder {
  const isThere = (file: string): boolean => isVisible?.(file) !== false && cache.has(file);
  return {
    from: (other) => folderAt(resolve(path, other), cache, cwd, isVisible),
    read(filename, look) {
      const named = resolve(path, filename);
      if (!isThere(named)) return undefined;
      const file = { path: cache.locate(named) ?? named, name: relativePath(cwd, named) };
      const text = cache.read(file)?.text;
      return text === undefined ? undefined : inFile(file.name, text, () => look(text));
    },
    has: (filename) => isThere(resolve(path, filename)),
    glob: (patterns) => cache.expand(path, patterns),
    matches: (name, patterns) => matchesPath(path, name, patterns),
    gitName: (name) => gitName(path, name),
  };
}
