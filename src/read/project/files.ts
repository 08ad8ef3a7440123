import { lstatSync } from 'node:fs';
import { dirname, posix, resolve } from 'node:path';
import type { Settings } from '../../config/types.js';
import type {
  Files,
  FileStatus,
  FileText,
  FollowerFile,
  Lockfile,
  StampFiles,
} from '../../core/facts/files.js';
import {
  allSettings,
  allVersionFiles,
  type Package,
  type Project,
  type VersionFile,
  type Workspace,
} from '../../core/facts/project.js';
import { attempt, groupBy, toArray } from '../../core/text/values.js';
import type { FileRef } from '../../core/updaters/edit.js';
import { sameWay } from '../../core/updaters/updater.js';
import type { RewriteRanges } from '../../ecosystems/ecosystem.js';
import type { FileCache } from '../../system/files/cache.js';
import {
  fileAt,
  foldersToGitRoot,
  globDeep,
  isInside,
  lockedName,
  realPath,
  relativePath,
} from '../../system/files/paths.js';
import { changedFiles } from '../../system/git/objects.js';
import { folderAt, unlessHidden, type Checkout } from '../checkout.js';
import { ownerFinder } from '../history/ownership.js';

/** The files that a bump may write, and `more`. `listed` get a status and no text. */
export function readFiles(
  project: Project,
  checkout: Checkout,
  more: readonly FileRef[] = [],
  listed: readonly FileRef[] = [],
): Promise<Files> {
  const { cache, tree } = checkout;
  const { settings, packages, workspace } = project;
  return unlessHidden(checkout, settings.cwd, async () => {
    const versionFiles = packages.flatMap(allVersionFiles);
    const followers = followersOf(versionFiles, project, cache);
    const lockfiles = lockfilesOf(workspace, settings.cwd, cache);
    const stamps = new Map(allSettings(project).map((own) => [own, stampFilesOf(own, settings.cwd, cache)]));
    const written = [
      ...versionFiles.map(({ path, entry }) => ({ path, name: entry.filename })),
      ...(workspace?.dependencies.map(({ manifest }) => manifest) ?? []),
      ...[...stamps.values()].flat().flatMap(({ files }) => files),
      ...more,
    ];
    const optional = [...new Set(followers.values()), lockfiles].flat();
    const paths = [...new Set([...written, ...optional, ...listed].map(({ path }) => path))];
    await tree.load(paths);

    // A lockfile that git ignores is a leftover of some install.
    const kept = <File extends FileRef>(files: File[]): File[] =>
      files.filter(({ path }) => !tree.isIgnored(path));
    const texts = new Map<string, FileText>();
    const sealed = new Set<FileRef>(lockfiles.filter(({ rewrite }) => typeof rewrite === 'string'));
    for (const file of [...written, ...kept<FileRef>(optional).filter((each) => !sealed.has(each))]) {
      const text = cache.read(file);
      if (text) texts.set(file.path, text);
    }
    const statusOf = (path: string): FileStatus => ({
      ...tree.statusOf(path),
      ...(cache.isReplaced(path) && { unstaged: false }),
    });
    return {
      texts,
      status: new Map(paths.map((path) => [path, statusOf(path)])),
      followers: new Map(Array.from(followers, ([file, found]) => [file, kept(found)])),
      lockfiles: kept(lockfiles),
      stamps,
    };
  });
}

function followersOf(files: readonly VersionFile[], project: Project, cache: FileCache): Files['followers'] {
  const { workspace, settings } = project;
  const ownerOf =
    workspace?.mode === 'independent' ? ownerFinder(workspace, realPath(settings.cwd)) : undefined;
  const followers = new Map<VersionFile, FollowerFile[]>();
  for (const group of groupBy(files, ({ path }) => path).values()) {
    for (const file of group) {
      // Many packages may share one file.
      const twin = group.find(({ entry }) => sameWay(entry, file.entry)) ?? file;
      followers.set(file, followers.get(twin) ?? findFollowers(file, project, cache, ownerOf));
    }
  }
  return followers;
}

function findFollowers(
  file: VersionFile,
  { settings: { cwd }, workspace }: Project,
  cache: FileCache,
  ownerOf: ((path: string) => Package | undefined) | undefined,
): FollowerFile[] {
  const folder = dirname(file.namedPath);
  const folders = foldersToGitRoot(folder);
  // A workspace run rewrites the other members' ranges by its own rules.
  const bounds = workspace ? folder : folders[1] && folders.at(-1);
  const isVisible = (path: string): boolean => {
    if (bounds !== undefined && !isInside(bounds, path)) return false;
    // A module that is a package of its own keeps its version when its parent moves.
    return ownerOf?.(relativePath(cwd, path))?.files.some((own) => own.path === file.path) ?? true;
  };
  return file.updater.followers(file.text, folderAt(folder, cache, cwd, isVisible)).flatMap((follower) => {
    const found = (follower.upward ? folders : [folder])
      .map((each) => resolve(each, follower.filename))
      .find((path) => cache.has(path));
    if (!found) return [];
    const [base, ref] = [dirname(found), fileAt(found, cwd)];
    const memberIn = (text: string): string => lockedName(text, base, relativePath(base, folder));
    return [{ ...ref, rewrite: (text, version) => follower.rewrite(text, version, memberIn(text)) }];
  });
}

function lockfilesOf(workspace: Workspace | undefined, cwd: string, cache: FileCache): Lockfile[] {
  // Every member's own lockfile repeats the root's overrides.
  const members = workspace?.dependencies.some(({ file }) => file)
    ? [...workspace.folders.keys()].filter((path) => path !== '.')
    : [];
  const lockfiles: Lockfile[] = [];
  for (const [rules, dependencies] of groupBy(workspace?.dependencies ?? [], (each) => each.rules)) {
    const known = { ...rules.lockfiles, ...rules.sealedLockfiles };
    const withRanges = dependencies.map(({ manifestFolder }) => manifestFolder);
    for (const manifestFolder of new Set(['', ...withRanges, ...members])) {
      const folder = resolve(cwd, manifestFolder);
      const present = cache.find(folder, Object.keys(known));
      for (const [name, own] of Object.entries(known).filter(([each]) => present.includes(each))) {
        const rewrite = typeof own === 'string' ? own : byLockedNames(own, folder);
        lockfiles.push({ ...fileAt(resolve(folder, name), cwd), rules, manifestFolder, rewrite });
      }
    }
  }
  return lockfiles;
}

function byLockedNames(rewrite: RewriteRanges, base: string): RewriteRanges {
  return (lock, changes, filename) => {
    const own = changes.map((it) => ({ ...it, manifestFolder: lockedName(lock, base, it.manifestFolder) }));
    return rewrite(lock, own, filename);
  };
}

function stampFilesOf({ stamps = [], cwd }: Settings, runFolder: string, cache: FileCache): StampFiles[] {
  return stamps.map((stamp) => ({
    stamp,
    files: cache
      .expand(cwd, toArray(stamp.files))
      .map((filename) => fileAt(resolve(cwd, filename), runFolder)),
  }));
}

/** What `extraFiles` matches now, with links that have changed and the tracked files that matched until they were deleted. */
export async function readExtraFiles({ extraFiles, cwd }: Settings, runFolder: string): Promise<FileRef[]> {
  const folder = relativePath(runFolder, cwd);
  const globs = toArray(extraFiles).map((glob) =>
    glob.startsWith('!') ? `!${posix.join(folder, glob.slice(1))}` : posix.join(folder, glob),
  );
  if (globs.every((glob) => glob.startsWith('!'))) return [];
  // A glob finds plain files only.
  const isLinkOrGone = (name: string): boolean =>
    attempt(() => lstatSync(resolve(runFolder, name)))?.isSymbolicLink() ?? true;
  const plain = globDeep(globs, runFolder);
  const others = (await changedFiles(runFolder, globs)).filter(isLinkOrGone);
  return [...plain, ...others].map((name) => ({ path: resolve(runFolder, name), name }));
}
