import { posix } from 'node:path';
import type { Folder, Follower } from '../../core/formats/format.js';
import { setScalar } from '../../core/formats/locate.js';
import { tomlString } from '../../core/formats/syntax/toml.js';
import type { Splice } from '../../core/text/spans.js';
import { toArray } from '../../core/text/values.js';
import { rewriteRange } from '../../core/versioning/ranges.js';
import { CARGO_TOML, crateDependencies, enclosingWorkspace, isCrateAt, manifestAt } from './crates.js';
import { rewriteLockedCrates } from './lock.js';

/** The lockfile and the manifests that repeat a crate's version, or with `shared` the one that a workspace's crates inherit. */
export function crateFollowers(text: string, shared: boolean, folder: Folder): Follower[] {
  const from = tomlString(text, ...(shared ? ['workspace'] : []), 'package', 'version');
  const [name, pointer] = ['name', 'workspace'].map((key) => tomlString(text, 'package', key));
  const { root, crates } = enclosingWorkspace(text, folder);
  const fromRoot = folder.from(root);
  const heirs = crates.filter((crate) => crate.inheritsVersion);
  const names = shared ? heirs.map((heir) => heir.name) : toArray(name);

  const moves = (target: string, dependent: string): boolean =>
    shared
      ? heirs.some((heir) => isCrateAt(fromRoot, heir, target, dependent))
      : fromRoot.read(target, (other) => other) === text;

  const dependents = new Map([
    [CARGO_TOML, fromRoot.read(CARGO_TOML, crateDependencies) ?? []],
    ...crates.map(({ manifest, dependencies }) => [manifest, dependencies] as const),
  ]);
  const manifests = [...dependents].flatMap(([dependent, dependencies]): Follower[] => {
    const paths = dependencies
      .flatMap(({ crate, path }) => (path !== undefined && names.includes(crate) ? [path] : []))
      .filter((path) => moves(manifestAt(posix.dirname(dependent), path), dependent));
    const rewrite: Follower['rewrite'] = (other, version) => rewriteRequirements(other, paths, version);
    return paths.length ? [{ filename: root + dependent, rewrite }] : [];
  });
  return [
    {
      filename: posix.join(pointer ?? '', 'Cargo.lock'),
      upward: pointer === undefined,
      rewrite: (lock, version) => rewriteLockedCrates(lock, names, from, version),
    },
    ...manifests,
  ];
}

/** Makes a manifest's requirements on the crates at these paths fit their new version. */
function rewriteRequirements(text: string, paths: readonly string[], version: string): Splice[] {
  return crateDependencies(text).flatMap(({ path, requirement }) =>
    path !== undefined && paths.includes(path) && requirement
      ? [setScalar(requirement, rewriteRange(String(requirement.value), version, 'cargo'))]
      : [],
  );
}
