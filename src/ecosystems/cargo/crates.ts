import { posix } from 'node:path';
import type { Folder, Scalar } from '../../core/formats/format.js';
import { tomlAt, tomlList, tomlScalars, tomlString } from '../../core/formats/syntax/toml.js';
import { groupBy } from '../../core/text/values.js';

interface CrateDependency {
  /** The name that the manifest uses for it. */
  key: string;
  crate: string;
  dev: boolean;
  /** It is declared in `[workspace.dependencies]`, for members to inherit. */
  shared: boolean;
  inherited: boolean;
  path: string | undefined;
  requirement: Scalar | undefined;
}

export interface Crate {
  /** The manifest's path, from the workspace's root. */
  manifest: string;
  name: string;
  inheritsVersion: boolean;
  dependencies: CrateDependency[];
}

export const CARGO_TOML = 'Cargo.toml';
const KINDS = /^(?:dev[-_]|build[-_])?dependencies$/;

/** The dependencies that are spelled as a table, as all local ones are. */
export function crateDependencies(text: string): CrateDependency[] {
  const fields = tomlScalars(text).filter(({ path }) => {
    const lead = path.slice(0, -3);
    return (
      KINDS.test(String(path.at(-3))) &&
      (lead.length === 0 || lead.join() === 'workspace' || (lead.length === 2 && lead[0] === 'target'))
    );
  });
  return Array.from(groupBy(fields, ({ path }) => JSON.stringify(path.slice(0, -1))).values(), (scalars) => {
    const path = scalars[0]?.path ?? [];
    const field = (name: string): Scalar | undefined => scalars.find((scalar) => scalar.path.at(-1) === name);
    const key = String(path.at(-2));
    return {
      key,
      crate: String(field('package')?.value ?? key),
      dev: String(path.at(-3)).startsWith('dev'),
      shared: path[0] === 'workspace',
      inherited: field('workspace')?.value === true,
      path: field('path')?.value?.toString(),
      requirement: field('version'),
    };
  });
}

export function declaresWorkspace(text: string): boolean {
  return tomlScalars(text).some(({ path }) => path[0] === 'workspace') || /^\s*\[workspace\]/m.test(text);
}

export function inheritsVersion(text: string): boolean {
  return tomlAt(text, 'package', 'version', 'workspace')?.value === true;
}

/** Whether a path in `dependent` leads to the crate. A Folder doesn't know its own name, so from outside it the texts are compared. */
export function isCrateAt(root: Folder, { manifest }: Crate, target: string, dependent: string): boolean {
  const textOf = (path: string): string | undefined => root.read(path, (text) => text);
  if (manifest === root.gitName(target)) return true;
  return dependent.startsWith('../') && textOf(manifest) === textOf(target);
}

/** The manifest that a `path` leads to from a folder. */
export function manifestAt(folder: string, path: string): string {
  return posix.join(folder, path.replaceAll('\\', '/'), CARGO_TOML);
}

/** The crates of the workspace whose root manifest this is: its own package, its members, and what those reach by path. */
export function workspaceCrates(root: string, folder: Folder): Crate[] {
  const members = tomlList(root, 'workspace', 'members').map(folder.gitName);
  const excluded = tomlList(root, 'workspace', 'exclude').map(folder.gitName);
  const isWorkspace = declaresWorkspace(root);
  const shared = crateDependencies(root).filter((dependency) => dependency.shared);
  const patterns = members.flatMap(withHidden).map((path) => posix.join(path, CARGO_TOML));
  const manifests = new Set([CARGO_TOML, ...folder.glob(patterns)]);
  const crates: Crate[] = [];
  for (const manifest of manifests) {
    // A member that is listed by its plain path beats `exclude`, with all that is below it.
    if (manifest !== CARGO_TOML && isBelow(excluded, manifest) && !isBelow(members, manifest)) continue;
    folder.read(manifest, (text) => {
      const name = tomlString(text, 'package', 'name');
      const dependencies = crateDependencies(text);
      if (name) crates.push({ manifest, name, dependencies, inheritsVersion: inheritsVersion(text) });
      // An entry of `[workspace.dependencies]` makes a member only once a crate inherits it.
      for (const own of isWorkspace ? dependencies.filter((each) => !each.shared) : []) {
        const path = (own.inherited ? shared.find(({ key }) => key === own.key) : own)?.path;
        const reached = path && manifestAt(own.inherited ? '' : posix.dirname(manifest), path);
        if (reached && !reached.startsWith('../')) manifests.add(folder.gitName(reached));
      }
    });
  }
  return crates;
}

function isBelow(folders: readonly string[], manifest: string): boolean {
  return folders.some((folder) => manifest.startsWith(posix.join(folder, './').replace(/^\.\/$/, '')));
}

/** Cargo's wildcards match a leading dot too, which ours do only where a pattern spells it out. */
function withHidden(pattern: string): string[] {
  const spellings = (part: string): string[] => {
    if (part === '**') return [part, '.*/**', '**/.*/**'];
    if (part.startsWith('*')) return [part, `.${part}`];
    return /^\?[^.]/.test(part) ? [part, `.${part.slice(1)}`] : [part];
  };
  return pattern
    .split('/')
    .map(spellings)
    .reduce((starts, parts) => starts.flatMap((start) => parts.map((part) => `${start}/${part}`)));
}

/** The crates around a manifest, and the way up to their workspace's root, such as `../../`. */
export function enclosingWorkspace(text: string, folder: Folder): { root: string; crates: Crate[] } {
  const pointer = tomlString(text, 'package', 'workspace');
  const above = declaresWorkspace(text) ? [] : ['../', '../../', '../../../', '../../../../'];
  const ways = pointer === undefined ? above : [posix.join(pointer, './')];
  const root = ways.find((way) => folder.read(`${way}Cargo.toml`, declaresWorkspace)) ?? '';
  const fromRoot = folder.from(root);
  return { root, crates: fromRoot.read(CARGO_TOML, (manifest) => workspaceCrates(manifest, fromRoot)) ?? [] };
}
