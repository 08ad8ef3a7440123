import { existsSync } from 'node:fs';
import { posix, resolve } from 'node:path';
import { toSettings } from '../../config/resolve.js';
import type { Config, Options, Settings } from '../../config/types.js';
import { ReleaseError } from '../../core/errors.js';
import type { Folder } from '../../core/formats/format.js';
import { DETECTED_MANIFESTS } from '../../core/updaters/registry.js';
import type { FileEntry } from '../../core/updaters/updater.js';
import type { Tag } from '../../core/versioning/tags.js';
import type { WorkspaceRules } from '../../ecosystems/ecosystem.js';
import { WORKSPACE_RULES } from '../../ecosystems/index.js';
import { DEFAULT_PACKAGE_FILES } from '../../ecosystems/npm/index.js';
import type { FileCache } from '../../system/files/cache.js';
import { gitName, globFolders, isGlob } from '../../system/files/paths.js';

/** A folder that a package manager or `packages` counts among the workspace's. */
export interface Member {
  /** From the workspace's root, which is `.` itself. */
  path: string;
  /** Its version files by default; undefined where they are detected. */
  manifests?: FileEntry[];
  /** The package managers that list it. */
  kinds?: WorkspaceRules[];
  /** From `packages`. */
  name?: string | undefined;
  manifestName?: string | undefined;
  /** Otherwise it is part of the package around it, though its ranges follow too. */
  isPackage: boolean;
  /** Nothing declares it. */
  isSearched?: boolean;
  /** The tags that it has unless the config says otherwise. */
  tagFormat?: string | undefined;
  /** `packages` has `false` for it: it is never released. */
  leftOut?: boolean;
  /** What `packages` says about it. */
  options?: Options;
}

export const MEMBER_TAGS = '{{name}}@{{version}}';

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
export function findMembers(
  { cwd, packages = {} }: Settings,
  root: Folder,
  cache: FileCache,
  tags: readonly Tag[],
): Member[] {
  const members = new Map<string, Member>();
  const memberAt = (folder: string): Member => {
    const path = gitName(cwd, folder);
    const member = members.get(path) ?? { path, isPackage: false };
    members.set(path, member);
    return member;
  };
  const add = (rules: WorkspaceRules, member: Member): void => {
    const filename = manifestIn(root, member.path, rules) ?? '';
    root.read(posix.join(member.path, filename), (text) => {
      const name = rules.nameOf(text);
      const place = rules.versionIn?.(text);
      (member.kinds ??= []).push(rules);
      member.manifestName ??= name;
      member.isPackage ||= rules.isPackage?.(text) ?? name !== undefined;
      member.tagFormat ??= rules.tagFormat;
      if (!place) return;
      const entry = place.sharedKey
        ? { filename: resolve(cwd, filename), key: place.sharedKey }
        : { filename };
      (member.manifests ??= []).push(entry);
    });
  };
  const undeclared: WorkspaceRules[] = [];
  for (const rules of WORKSPACE_RULES) {
    const listed = new Set(rules.members(root).map(memberAt));
    if (listed.size === 0) undeclared.push(rules);
    for (const member of listed) add(rules, member);
  }
  // Beside declared members, only the folders that tags name are looked at.
  const tagged = [...new Set(tags.flatMap(({ name }) => /^(.+)\/v\d/.exec(name)?.[1] ?? []))];
  const searched = members.size ? tagged.filter((path) => !members.has(path)) : undefined;
  for (const rules of undeclared)
    for (const path of rules.search?.(root, searched) ?? [])
      add(rules, Object.assign(memberAt(path), { isSearched: true }));

  // An entry for one folder comes after the globs, and so beats them.
  const entries = Object.entries(packages).sort(
    ([a], [b]) => Number(isGlob(b, cwd)) - Number(isGlob(a, cwd)),
  );
  for (const [pattern, given] of entries) {
    const { name, ...options } = given || {};
    for (const member of foldersFor(pattern, cwd, cache).map(memberAt)) {
      // A glob doesn't make a package of what its package manager takes for none.
      if (!member.isPackage && member.manifests && isGlob(pattern, cwd)) continue;
      Object.assign(member, {
        name: name ?? member.name,
        isPackage: true,
        isSearched: false,
        leftOut: given === false,
        options: { ...member.options, ...options },
      });
    }
  }
  return [...members.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
}

/** The name of the manifest that a folder has for these rules. */
export function manifestIn(root: Folder, path: string, { manifests }: WorkspaceRules): string | undefined {
  return manifests.find((name) => root.has(posix.join(path, name)));
}

function foldersFor(pattern: string, cwd: string, cache: FileCache): string[] {
  const manifests = [...DETECTED_MANIFESTS, ...DEFAULT_PACKAGE_FILES].map((name) =>
    posix.join(pattern, name),
  );
  cache.noteSearch(cwd, manifests);
  const paths = isGlob(pattern, cwd) ? globFolders(pattern, cwd) : [pattern];
  if (paths[0] && existsSync(resolve(cwd, paths[0]))) return paths;
  throw new ReleaseError('INVALID_WORKSPACE', `packages: the folder ${pattern} doesn't exist.`, {
    hint: 'Give the path from the folder that the release runs in.',
  });
}

/** The root's config, then the package's own options, then the flags. */
export function memberSettings(
  { given, settings }: Config,
  { path, options = {}, tagFormat = MEMBER_TAGS }: Member,
): Settings {
  const inherited = (source: Options): Options =>
    Object.fromEntries(Object.entries(source).filter(([name]) => !ROOT_ONLY.includes(name as keyof Options)));
  const layers = [{ tagFormat }, inherited(given.config), options, inherited(given.call)];
  return toSettings(layers, resolve(settings.cwd, path));
}
