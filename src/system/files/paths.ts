import { existsSync, lstatSync, readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import type { GlobOptions } from 'tinyglobby';
import { systemCode } from '../../core/errors.js';
import { matchesGlob } from '../../core/text/globs.js';
import { lazy, rememberLast } from '../../core/text/lazy.js';
import { relativePath, TrackedPaths } from '../../core/text/path-spellings.js';
import { attempt } from '../../core/text/values.js';
import type { FileRef } from '../../core/updaters/edit.js';

export { relativePath };

const tinyglobby = lazy<typeof import('tinyglobby')>('tinyglobby');

const NEVER_MATCHED = ['**/node_modules/**', '**/.git/**'];
/** tinyglobby would compare such a pattern with its folder letter for letter, the drive's letter too. */
const ABSOLUTE = /(?<=^!?)(?:[a-z]:)?\/.*/is;

/** The working trees whose file system ignores case or Unicode's form, by their roots. `learnSpellings` fills it. */
export const lenientTrees = new Map<string, TrackedPaths>();

export function isInside(folder: string, path: string): boolean {
  const way = relativePath(folder, path);
  return way !== '..' && !way.startsWith('../') && !isAbsolute(way);
}

export function lenientTreeOf(path: string): [root: string, tracked: TrackedPaths] | undefined {
  return [...lenientTrees]
    .filter(([root]) => isInside(root, path))
    .sort(([a], [b]) => b.length - a.length)[0];
}

/**
 * An absolute path as git has it, or will have it once it is added. Every path from the user or the disk comes in through
 * this, by way of `realPath`, `gitName` or a glob, so the rest of the code compares paths as plain strings.
 */
function gitPath(path: string): string {
  const [root, tracked] = lenientTreeOf(path) ?? [];
  if (!root || !tracked) return path;
  const name = relativePath(root, path);
  const known = name && tracked.find(name);
  if (known !== undefined) return join(root, known);
  const onDisk = attempt(() => (lstatSync(path).isSymbolicLink() ? path : realpathSync.native(path)));
  const own = basename(onDisk ?? path);
  return join(gitPath(dirname(path)), tracked.likeness.ignoresUnicodeForm ? own.normalize('NFC') : own);
}

/** A path from `folder`, in git's spelling. Links aren't followed, and `folder` itself is `.`. */
export function gitName(folder: string, name: string): string {
  return relativePath(folder, gitPath(resolve(folder, name))) || '.';
}

const pathsIn = rememberLast(
  (lock) => new TrackedPaths(lock.split(/["':\r\n] */), { ignoresCase: true, ignoresUnicodeForm: true }),
);

/** The way back from git's spelling of a member's path to a lockfile's, which a package manager took from the disk. */
export function lockedName(lock: string, folder: string, name: string): string {
  const locked = !lenientTreeOf(folder) || lock.includes(name) ? undefined : pathsIn(lock).find(name);
  return locked && gitName(folder, locked) === name ? locked : name;
}

/** The path in git's spelling, with symbolic links followed, also when the file doesn't exist yet. */
export function realPath(path: string): string {
  try {
    return gitPath(realpathSync.native(path));
  } catch (error) {
    if (systemCode(error) !== 'ENOENT' || dirname(path) === path) return path;
    const folder = realPath(dirname(path));
    const dangling = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
    return dangling ? realPath(resolve(folder, readlinkSync(path))) : gitPath(join(folder, basename(path)));
  }
}

/** The file at an absolute path, named from `cwd`. */
export function fileAt(path: string, cwd: string): FileRef {
  return { path: realPath(path), name: gitName(cwd, path) };
}

/** `start` and its parents up to the git root. Outside a repository, `start` alone. */
export function foldersToGitRoot(start: string): string[] {
  const folders = [start];
  for (let folder = start; !existsSync(join(folder, '.git')); folders.push((folder = dirname(folder)))) {
    if (dirname(folder) === folder) return [start];
  }
  return folders;
}

/** Whether the folder or one above it has a `.git`. */
export function isInWorkingTree(folder: string): boolean {
  return existsSync(join(foldersToGitRoot(folder).at(-1) ?? folder, '.git'));
}

export function isGlob(pattern: string, folder: string): boolean {
  return /[*?[{]|^!|[@+!]\(/.test(pattern) && !existsSync(resolve(folder, pattern));
}

/** Whether a path in `folder` matches one of the globs, in any spelling that the file system there takes. */
export function matchesPath(folder: string, path: string, patterns: readonly string[]): boolean {
  const [, tracked] = lenientTreeOf(folder) ?? [];
  const fold = (text: string): string => tracked?.fold(text) ?? text;
  return matchesGlob(fold(path), patterns.map(fold));
}

/** The files that match, relative to `folder` and in path order. */
export function glob(patterns: readonly string[], folder: string, options?: GlobOptions): string[] {
  const { ignoresCase, ignoresUnicodeForm } = lenientTreeOf(folder)?.[1].likeness ?? {};
  const inBothForms = (pattern: string): string[] => [pattern.normalize('NFC'), pattern.normalize('NFD')];
  const asked = patterns.map((each) => each.replace(ABSOLUTE, (path) => gitName(folder, path)));
  const found = tinyglobby().globSync(ignoresUnicodeForm ? asked.flatMap(inBothForms) : asked, {
    cwd: folder,
    ignore: NEVER_MATCHED,
    expandDirectories: false,
    caseSensitiveMatch: !ignoresCase,
    ...options,
  });
  return found.map((name) => gitName(folder, name)).sort();
}

/** Like `glob`, with all that is in a folder that matches, hidden files too. */
export function globDeep(patterns: readonly string[], folder: string): string[] {
  return glob(patterns, folder, { expandDirectories: true, dot: true, followSymbolicLinks: false });
}

export function globFolders(pattern: string, folder: string): string[] {
  return glob([pattern], folder, { onlyDirectories: true });
}

/** Like `glob`, but a pattern that is a plain path stands for itself, whether or not it exists. */
export function expand(patterns: readonly string[], folder: string): string[] {
  const globs = patterns.filter((pattern) => isGlob(pattern, folder));
  const plain = patterns.filter((pattern) => !globs.includes(pattern) && !patterns.includes(`!${pattern}`));
  const matched = globs.some((pattern) => !pattern.startsWith('!')) ? glob(globs, folder) : [];
  return [...new Set([...plain.map((name) => gitName(folder, name)), ...matched])].sort();
}
