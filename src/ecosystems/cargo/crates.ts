import { posix } from 'node:path';
import type { Folder, Scalar } from '../../formats/format.js';
import { setScalar } from '../../formats/locate.js';
import { tomlAt, tomlList, tomlScalars, tomlString } from '../../formats/syntax/toml.js';
import type { Splice } from '../../text/spans.js';
import { groupBy } from '../../text/values.js';
import { rewriteRange } from '../../versioning/ranges.js';

export interface CrateDependency {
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

/** The manifest that a `path` leads to from a folder. */
export function manifestAt(folder: string, path: string): string {
  return posix.join(folder, path.replaceAll('\\', '/'), 'Cargo.toml');
}

/** The crates of the workspace whose root manifest this is: its own package, its members, and what those reach by path. */
export function workspaceCrates(root: string, folder: Folder): Crate[] {
  const manifestIn = (path: string): string => posix.join(path, 'Cargo.toml');
  const excluded = tomlList(root, 'workspace', 'exclude').map((path) => `${posix.join(path, '.')}/`);
  const members = tomlList(root, 'workspace', 'members').map(manifestIn);
  const isWorkspace = declaresWorkspace(root);
  const manifests = new Set(['Cargo.toml', ...folder.glob(members)]);
  const crates: Crate[] = [];
  for (const manifest of manifests) {
    if (!members.includes(manifest) && excluded.some((path) => manifest.startsWith(path))) continue;
    folder.read(manifest, (text) => {
      const name = tomlString(text, 'package', 'name');
      const dependencies = crateDependencies(text);
      if (name)
        crates.push({
          manifest,
          name,
          dependencies,
          inheritsVersion: tomlAt(text, 'package', 'version', 'workspace')?.value === true,
        });
      for (const { path } of isWorkspace ? dependencies : []) {
        const reached = path && manifestAt(posix.dirname(manifest), path);
        if (reached && !reached.startsWith('../')) manifests.add(reached);
      }
    });
  }
  return crates;
}

/** The crates around a manifest, and the way up to their workspace's root, such as `../../`. */
export function enclosingWorkspace(text: string, folder: Folder): { root: string; crates: Crate[] } {
  const pointer = tomlString(text, 'package', 'workspace');
  const above = declaresWorkspace(text) ? [] : ['../', '../../', '../../../', '../../../../'];
  const ways = pointer === undefined ? above : [posix.join(pointer, './')];
  const root = ways.find((way) => folder.read(`${way}Cargo.toml`, declaresWorkspace)) ?? '';
  const fromRoot = folder.from(root);
  return {
    root,
    crates: fromRoot.read('Cargo.toml', (manifest) => workspaceCrates(manifest, fromRoot)) ?? [],
  };
}

/** Makes a manifest's requirements on the crates at these paths fit their new version. */
export function rewriteRequirements(text: string, paths: readonly string[], version: string): Splice[] {
  return crateDependencies(text).flatMap(({ path, requirement }) =>
    path !== undefined && paths.includes(path) && requirement
      ? [setScalar(requirement, rewriteRange(String(requirement.value), version, 'cargo'))]
      : [],
  );
}
