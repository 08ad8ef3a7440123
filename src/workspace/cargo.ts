import { posix } from 'node:path';
import { rememberLast } from '../text/lazy.js';
import { SHARED_VERSION_KEY } from '../updaters/formats/cargo.js';
import { crateDependencies, declaresWorkspace, workspaceCrates } from '../updaters/syntax/cargo.js';
import { tomlAt, tomlString } from '../updaters/syntax/toml.js';
import type { Ecosystem } from './ecosystem.js';

const MANIFEST = 'Cargo.toml';

const sharedDependencies = rememberLast((root) => crateDependencies(root).filter(({ shared }) => shared));

export const cargo: Ecosystem = {
  manifest: MANIFEST,
  dialect: 'cargo',
  starTakesPrereleases: () => false,
  members: (around) =>
    around
      .read(MANIFEST, (root) => (declaresWorkspace(root) ? workspaceCrates(root, around) : []))
      ?.map(({ manifest }) => posix.dirname(manifest)) ?? [],
  nameOf: (text) => tomlString(text, 'package', 'name'),
  sharedVersionKey: (text) =>
    tomlAt(text, 'package', 'version', 'workspace')?.value === true ? SHARED_VERSION_KEY : undefined,

  requirements: (text, _, around) =>
    crateDependencies(text).flatMap((own) => {
      const declared = own.inherited
        ? around.read(MANIFEST, sharedDependencies)?.find(({ key }) => key === own.key)
        : own;
      if (declared?.path === undefined) return [];
      const range = String(declared.requirement?.value ?? '*');
      return [
        {
          key: own.key,
          target: declared.crate,
          range,
          dev: own.dev || own.shared,
          local: true,
          scalar: own.requirement,
        },
      ];
    }),

  // Cargo.lock holds no ranges, and its versions follow each crate's manifest.
  lockfiles: {},
};
