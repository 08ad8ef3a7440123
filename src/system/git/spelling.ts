import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathspecAtRoot, TrackedPaths } from '../../core/text/path-spellings.js';
import { foldersToGitRoot, gitName, lenientTreeOf, lenientTrees, relativePath } from '../files/paths.js';
import { queryList, type GitCall } from './run.js';

/** Where the file system takes several spellings of a name, this lets `gitPath` know git's. Elsewhere it starts no git. */
export async function learnSpellings(cwd: string): Promise<void> {
  const root = foldersToGitRoot(cwd).at(-1) ?? cwd;
  // Only a file system that ignores case finds `.git` by this name.
  const ignoresCase = existsSync(join(root, '.GIT'));
  const isMac = process.platform === 'darwin';
  if (!ignoresCase && !isMac) return;
  // A missing or broken git is reported by the commands that need it.
  const ask = (...args: string[]): Promise<string[]> => queryList(root, args).catch(() => []);
  const [files, [precomposes]] = await Promise.all([
    ask('ls-files', '-z'),
    isMac ? ask('config', '--type=bool', 'core.precomposeUnicode') : [],
  ]);
  const likeness = { ignoresCase, ignoresUnicodeForm: precomposes === 'true' };
  lenientTrees.set(root, new TrackedPaths(files, likeness));
}

/**
 * Where to run git for pathspecs that were written for `folder`, and how to spell them there. Git takes its folder's name
 * from the disk, and compares that and each pathspec with its own paths letter for letter.
 */
export function pathspecsIn(
  folder: string,
  pathspecs: readonly string[],
): [cwd: string, pathspecs: string[]] {
  const [root, tracked] = lenientTreeOf(folder) ?? [];
  if (!root || !tracked) return [folder, [...pathspecs]];
  const prefix = relativePath(root, folder);
  const { ignoresCase } = tracked.likeness;
  return [root, pathspecs.map((pathspec) => pathspecAtRoot(pathspec, prefix, ignoresCase))];
}

/** Runs a command that lists the paths in `folder`, or those that match the pathspecs. They are relative to it. */
export async function listPaths(
  folder: string,
  args: readonly string[],
  pathspecs: readonly string[],
  call?: GitCall,
): Promise<string[]> {
  const [cwd, paths] = pathspecsIn(folder, pathspecs.length ? pathspecs : ['.']);
  const names = await queryList(cwd, [...args, '--', ...paths], call);
  return lenientTreeOf(cwd) ? names.map((name) => gitName(folder, join(cwd, name))) : names;
}
