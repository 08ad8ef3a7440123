import type { Follower, Format } from '../../formats/format.js';
import { atScalars } from '../../formats/locate.js';
import { tomlAt, tomlString } from '../../formats/syntax/toml.js';
import { toml } from '../../formats/toml.js';
import { toArray } from '../../text/values.js';
import { enclosingWorkspace, rewriteRequirements } from './crates.js';
import { rewriteLockedCrates, versionInCargoLock } from './lock.js';

export const SHARED_VERSION_KEY = 'workspace.package.version';

export const cargoToml: Format<'cargo'> = {
  ...toml,
  type: 'cargo',
  matches: (name) => name === 'Cargo.toml' || name === 'Cargo.lock',

  locate(text, file) {
    if (file.key) return toml.locate(text, file);
    if (file.name.endsWith('.lock')) return versionInCargoLock(text);
    return atScalars(text, [
      tomlAt(text, 'package', 'version') ?? tomlAt(text, 'workspace', 'package', 'version'),
    ]);
  },

  describe: (text) => ({
    name: tomlString(text, 'package', 'name'),
    private: tomlAt(text, 'package', 'publish')?.value === false,
  }),

  followers(text, { name: filename, key }, folder) {
    const shared = key === SHARED_VERSION_KEY || (!key && !tomlAt(text, 'package', 'version'));
    if (filename !== 'Cargo.toml' || (key && !shared && key !== 'package.version')) return [];
    const { root, crates } = enclosingWorkspace(text, folder);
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
