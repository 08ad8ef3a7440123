import { posix } from 'node:path';
import type { Folder } from '../../core/formats/format.js';
import { setScalar } from '../../core/formats/locate.js';
import { tomlScalars, tomlString, type TomlScalar } from '../../core/formats/syntax/toml.js';
import { rememberEach, rememberLast } from '../../core/text/lazy.js';
import { groupBy } from '../../core/text/values.js';
import { allows, rewriteRange } from '../../core/versioning/ranges.js';
import type { DependencyRules, WorkspaceRules } from '../ecosystem.js';
import {
  CARGO_TOML,
  crateDependencies,
  declaresWorkspace,
  inheritsVersion,
  isCrateAt,
  manifestAt,
  workspaceCrates,
  type Crate,
} from './crates.js';
import { SHARED_VERSION_KEY } from './manifest.js';

const sharedDependencies = rememberLast((root) => crateDependencies(root).filter(({ shared }) => shared));

/** Every member's manifest asks for these, so they are read once for each root. */
const cratesIn = rememberEach(
  (folder: Folder): Crate[] =>
    folder.read(CARGO_TOML, (root) => (declaresWorkspace(root) ? workspaceCrates(root, folder) : [])) ?? [],
);

/** Cargo.lock holds no ranges, and its versions follow each crate's manifest. */
const dependencies: DependencyRules = {
  allows: (range, version) => allows(range, version, 'cargo'),
  follow: (range, version) => rewriteRange(range, version, 'cargo'),
  starMissesPrereleases: () => true,

  requirements: (text, manifestFolder, folder) =>
    crateDependencies(text).flatMap((own) => {
      const declared = own.inherited
        ? folder.read(CARGO_TOML, sharedDependencies)?.find(({ key }) => key === own.key)
        : own;
      if (declared?.path === undefined) return [];
      // A path that leads elsewhere than to the member of that name means a namesake.
      const target = manifestAt(own.inherited ? '' : manifestFolder, declared.path);
      const member = cratesIn(folder).find(({ name }) => name === declared.crate);
      if (member && !isCrateAt(folder, member, target, manifestFolder)) return [];
      const range = String(declared.requirement?.value ?? '*');
      const dev = own.dev || own.shared;
      const writing = own.requirement ? 'own' : 'inherited';
      return [{ key: own.key, target: declared.crate, range, dev, local: true, writing }];
    }),

  rewrite: (text, changes) =>
    crateDependencies(text).flatMap(({ key, path, requirement }) => {
      const change = changes.find((each) => each.key === key && each.from === requirement?.value);
      return change && requirement && path !== undefined ? [setScalar(requirement, change.to)] : [];
    }),

  shared: {
    files: [CARGO_TOML],
    entries(text) {
      const fields = tomlScalars(text).filter(
        ({ path }) => path[0] === 'workspace' && path[1] === 'dependencies',
      );
      const setting = ({ path, value }: TomlScalar): string =>
        `${path.slice(3).join('.') || 'version'}=${value}`;
      const byKey = groupBy(fields, ({ path }) => String(path[2]));
      return new Map(Array.from(byKey, ([key, own]) => [key, own.map(setting).sort().join()]));
    },
    usedBy: (manifest) =>
      crateDependencies(manifest).flatMap(({ key, inherited }) => (inherited ? [key] : [])),
  },
};

export const cargoWorkspace: WorkspaceRules = {
  manifests: [CARGO_TOML],
  members: (folder) => cratesIn(folder).map(({ manifest }) => posix.dirname(manifest)),
  nameOf: (text) => tomlString(text, 'package', 'name'),
  versionIn: (text) => ({ sharedKey: inheritsVersion(text) ? SHARED_VERSION_KEY : undefined }),
  dependencies,
};
