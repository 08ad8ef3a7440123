import { posix } from 'node:path';
import { setScalar } from '../../formats/locate.js';
import { tomlAt, tomlString } from '../../formats/syntax/toml.js';
import { rememberLast } from '../../text/lazy.js';
import type { WorkspaceRules } from '../ecosystem.js';
import { crateDependencies, declaresWorkspace, workspaceCrates } from './crates.js';
import { SHARED_VERSION_KEY } from './manifest.js';

const MANIFEST = 'Cargo.toml';

const sharedDependencies = rememberLast((root) => crateDependencies(root).filter(({ shared }) => shared));

export const cargoWorkspace: WorkspaceRules = {
  manifest: MANIFEST,
  dialect: 'cargo',
  starTakesPrereleases: () => false,
  members: (folder) =>
    folder
      .read(MANIFEST, (root) => (declaresWorkspace(root) ? workspaceCrates(root, folder) : []))
      ?.map(({ manifest }) => posix.dirname(manifest)) ?? [],
  nameOf: (text) => tomlString(text, 'package', 'name'),
  sharedVersionKey: (text) =>
    tomlAt(text, 'package', 'version', 'workspace')?.value === true ? SHARED_VERSION_KEY : undefined,

  requirements: (text, _, folder) =>
    crateDependencies(text).flatMap((own) => {
      const declared = own.inherited
        ? folder.read(MANIFEST, sharedDependencies)?.find(({ key }) => key === own.key)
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
          written: own.requirement !== undefined,
        },
      ];
    }),

  rewriteManifest: (text, changes) =>
    crateDependencies(text).flatMap(({ key, path, requirement }) => {
      const change = changes.find((each) => each.key === key && each.from === requirement?.value);
      return change && requirement && path !== undefined ? [setScalar(requirement, change.to)] : [];
    }),

  // Cargo.lock holds no ranges, and its versions follow each crate's manifest.
  lockfiles: {},
};
