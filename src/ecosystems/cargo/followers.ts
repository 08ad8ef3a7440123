import { posix } from 'node:path';
import type { Folder, Follower } from '../../core/formats/format.js';
import { tomlString } from '../../core/formats/syntax/toml.js';
import { toArray } from '../../core/text/values.js';
import { crateDependencies, enclosingWorkspace, manifestAt, rewriteRequirements } from './crates.js';
import { rewriteLockedCrates } from './lock.js';

/** The lockfile and the manifests that repeat a crate's version, or with `shared` the one that a workspace's crates inherit. */
export function crateFollowers(text: string, shared: boolean, folder: Folder): Follower[] {
  const from = tomlString(text, ...(shared ? ['workspace'] : []), 'package', 'version');
  const [name, pointer] = ['name', 'workspace'].map((key) => tomlString(text, 'package', key));
  const { root, crates } = enclosingWorkspace(text, folder);
  const fromRoot = folder.from(root);
  const heirs = crates.filter(({ inheritsVersion }) => inheritsVersion);
  const names = shared ? heirs.map((heir) => heir.name) : toArray(name);

  // A folder doesn't know its own name, so a way that comes into it from outside is known by the text that it leads to.
  const textOf = (manifest: string): string | undefined => fromRoot.read(manifest, (other) => other);
  const moves = (target: string, dependent: string): boolean =>
    shared
      ? heirs.some(
          ({ manifest }) =>
            manifest === target || (dependent.startsWith('../') && textOf(manifest) === textOf(target)),
        )
      : textOf(target) === text;

  const dependents = new Map([
    ['Cargo.toml', fromRoot.read('Cargo.toml', crateDependencies) ?? []],
    ...crates.map(({ manifest, dependencies }) => [manifest, dependencies] as const),
  ]);
  const manifests = [...dependents].flatMap(([dependent, dependencies]): Follower[] => {
    const paths = dependencies.flatMap(({ crate, path }) =>
      path !== undefined &&
      names.includes(crate) &&
      moves(manifestAt(posix.dirname(dependent), path), dependent)
        ? [path]
        : [],
    );
    return paths.length
      ? [
          {
            filename: root + dependent,
            rewrite: (other, version) => rewriteRequirements(other, paths, version),
          },
        ]
      : [];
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
