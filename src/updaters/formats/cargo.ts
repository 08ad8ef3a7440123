import { toArray } from '../../text/values.js';
import type { Follower, Format, Located } from '../format.js';
import { agreeing, atScalars } from '../locate.js';
import {
  localCrates,
  rewriteLockedCrates,
  rewriteRequirements,
  enclosingWorkspace,
} from '../syntax/cargo.js';
import { tomlAt, tomlString } from '../syntax/toml.js';
import { toml } from './toml.js';

export const SHARED_VERSION_KEY = 'workspace.package.version';

export const cargo: Format = {
  ...toml,
  matches: (name) => name === 'Cargo.toml' || name === 'Cargo.lock',

  locate(text, file) {
    if (file.key) return toml.locate(text, file);
    if (file.name.endsWith('.lock')) return inLock(text);
    return atScalars(text, [
      tomlAt(text, 'package', 'version') ?? tomlAt(text, 'workspace', 'package', 'version'),
    ]);
  },

  describe: (text) => ({
    name: tomlString(text, 'package', 'name'),
    private: tomlAt(text, 'package', 'publish')?.value === false,
  }),

  followers(text, { name: filename, key }, around) {
    const shared = key === SHARED_VERSION_KEY || (!key && !tomlAt(text, 'package', 'version'));
    if (filename !== 'Cargo.toml' || (key && !shared && key !== 'package.version')) return [];
    const { root, crates } = enclosingWorkspace(text, around);
    const moved = shared
      ? crates.filter(({ inheritsVersion }) => inheritsVersion).map(({ name }) => name)
      : toArray(tomlString(text, 'package', 'name'));
    const dependents = crates.filter(({ dependencies }) =>
      dependencies.some(({ crate }) => moved.includes(crate)),
    );
    const manifests = new Set(
      [filename, ...dependents.map(({ manifest }) => manifest)].map((manifest) => root + manifest),
    );
    return [
      {
        filename: 'Cargo.lock',
        upward: true,
        rewrite: (lock, version) => rewriteLockedCrates(lock, moved, version),
      },
      ...Array.from(manifests, (manifest): Follower => ({
        filename: manifest,
        rewrite: (other, version) =>
          rewriteRequirements(other, (crate) => (moved.includes(crate) ? version : undefined)),
      })),
    ];
  },
};

/** Without its manifest, a lockfile has a version only if all its own crates agree. */
function inLock(text: string): Located | undefined {
  const crates = localCrates(text);
  const located = atScalars(
    text,
    agreeing(
      Array.from(crates.values(), ({ version }) => version),
      "the local crates' version",
    ),
  );
  return (
    located && { ...located, rewrite: (version) => rewriteLockedCrates(text, [...crates.keys()], version) }
  );
}
