import { existsSync } from 'node:fs';
import { posix, resolve } from 'node:path';
import { toSettings } from '../config/resolve.js';
import type { Config, Options, Settings } from '../config/types.js';
import { WORKSPACE_RULES } from '../ecosystems/index.js';
import { DEFAULT_PACKAGE_FILES } from '../ecosystems/npm/index.js';
import { ReleaseError } from '../errors.js';
import type { FileCache } from '../files/cache.js';
import { globFolders, isGlob } from '../files/paths.js';
import type { Folder } from '../formats/format.js';
import { DETECTED_MANIFESTS } from '../updaters/registry.js';
import type { FileEntry } from '../updaters/updater.js';

/** A folder of the workspace that is a package of its own. */
export interface Member {
  /** From the workspace's root, which is `.` itself. */
  path: string;
  /** Its version files by default; undefined for one that was only declared, whose files are detected. */
  manifests: FileEntry[] | undefined;
  /** From its manifest, unless `packages` gives another. */
  name?: string | undefined;
  /** `packages` has `false` for it: it is never released. */
  leftOut?: boolean;
  /** What `packages` says about it. */
  options: Options | undefined;
}

/** These name files, commands or tags of the root, so a package doesn't inherit them. */
const ROOT_ONLY: (keyof Options)[] = [
  'scripts',
  'packageFiles',
  'bumpFiles',
  'stamps',
  'extraFiles',
  'path',
  'tagPrefix',
  'lernaPackage',
];

/** The members that the package managers know of, and those that `packages` declares, in path order. */
export function findMembers({ cwd, packages = {} }: Settings, root: Folder, cache: FileCache): Member[] {
  const members = new Map<string, Member>();
  const memberAt = (path: string): Member =>
    members.get(path) ??
    (members.set(path, { path, manifests: undefined, options: undefined }).get(path) as Member);
  for (const rules of WORKSPACE_RULES) {
    for (const path of rules.members(root)) {
      const member = memberAt(path);
      root.read(posix.join(path, rules.manifest), (text) => {
        const key = rules.sharedVersionKey?.(text);
        member.name ??= rules.nameOf(text);
        (member.manifests ??= []).push(
          key ? { filename: resolve(cwd, rules.manifest), key } : { filename: rules.manifest },
        );
      });
    }
  }
  for (const [pattern, given] of Object.entries(packages)) {
    const { name, ...options } = given || {};
    cache.noteSearch(
      cwd,
      DETECTED_MANIFESTS.concat(DEFAULT_PACKAGE_FILES).map((name) => posix.join(pattern, name)),
    );
    const paths = isGlob(pattern, cwd) ? globFolders(pattern, cwd) : [pattern];
    if (!paths[0] || !existsSync(resolve(cwd, paths[0]))) {
      throw new ReleaseError('INVALID_WORKSPACE', `packages: the folder ${pattern} doesn't exist.`, {
        hint: 'Give the path from the folder that the release runs in.',
      });
    }
    for (const member of paths.map((path) => memberAt(posix.join(path, '.').replace(/\/$/, ''))))
      Object.assign(member, {
        name: name ?? member.name,
        leftOut: given === false,
        options: { ...member.options, ...options },
      });
  }
  return [...members.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
}

/** The root's config, then the package's own options, then the flags. */
export function memberSettings({ given, settings }: Config, { path, options = {} }: Member): Settings {
  const inherited = (source: Options): Options =>
    Object.fromEntries(Object.entries(source).filter(([name]) => !ROOT_ONLY.includes(name as keyof Options)));
  return toSettings(
    [{ tagFormat: '{{name}}@{{version}}' }, inherited(given.config), options, inherited(given.call)],
    resolve(settings.cwd, path),
  );
}
