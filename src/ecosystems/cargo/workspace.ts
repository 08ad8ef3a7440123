import { posix } from 'node:path';
import type { Folder } from '../../formats/format.js';
import { setScalar } from '../../formats/locate.js';
import { tomlAt, tomlString } from '../../formats/syntax/toml.js';
import { rememberLast } from '../../text/lazy.js';
import type { WorkspaceRules } from '../ecosystem.js';
import { crateDependencies, declaresWorkspace, manifestAt, workspaceCrates, type Crate } from './crates.js';
import { SHARED_VERSION_KEY } from './manifest.js';

const MANIFEST = 'Cargo.toml';

const sharedDependencies = rememberLast((root) => crateDependencies(root).filter(({ shared }) => shared));

/** Every member's manifest asks for these, so they are read once for each root. */
const known = new WeakMap<Folder, Crate[]>();

function cratesIn(folder: Folder): Crate[] {
  const crates =
    known.get(folder) ??
    folder.read(MANIFEST, (root) => (declaresWorkspace(root) ? workspaceCrates(root, folder) : [])) ??
    [];
  known.set(folder, crates);
  return crates;
}

export const cargoWorkspace: WorkspaceRules = {
  manifest: MANIFEST,
  dialect: 'cargo',
  starTakesPrereleases: () => false,
  members: (folder) => cratesIn(folder).map(({ manifest }) => posix.dirname(manifest)),
  nameOf: (text) => tomlString(text, 'package', 'name'),
  sharedVersionKey: (text) =>
    tomlAt(text, 'package', 'version', 'workspace')?.value === true ? SHARED_VERSION_KEY : undefined,

  requirements: (text, holder, folder) =>
    crateDependencies(text).flatMap((own) => {
      const declared = own.inherited
        ? folder.read(MANIFEST, sharedDependencies)?.find(({ key }) => key === own.key)
        : own;
      if (declared?.path === undefined) return [];
      // A path that leads elsewhere than to the member of that name means a namesake.
      const target = manifestAt(own.inherited ? '' : holder, declared.path);
      const member = cratesIn(folder).find(({ name }) => name === declared.crate);
      const textOf = (manifest: string): string | undefined => folder.read(manifest, (other) => other);
      if (
        member &&
        member.manifest !== target &&
        !(holder.startsWith('../') && textOf(member.manifest) === textOf(target))
      )
        return [];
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
