import { resolve } from 'node:path';
import type { Folder } from '../../core/formats/format.js';
import { stringsAt } from '../../core/text/json.js';
import type { ArtifactSource, Tools } from '../registry.js';
import { PACKAGE_JSON } from './files.js';
import { managerOf, type NodeManager } from './members.js';

/** The fields of a package.json that publishing reads. */
export interface Manifest {
  name: string;
  version?: string;
  private?: boolean;
  main?: unknown;
  bin?: unknown;
  exports?: unknown;
  scripts?: Record<string, string>;
  publishConfig?: Record<string, unknown>;
}

/** A package that is about to be published. */
export interface NodePackage extends ArtifactSource {
  manifest: Manifest;
  /** They lead from the package up to git's root. */
  folders: Folder[];
  /** The folder that `publishConfig` sends in the package's place. */
  directory: string | undefined;
  manager: NodeManager;
  /** The program that packs. All but npm replace `workspace:` and `catalog:` as they do. */
  packer: Exclude<NodeManager, 'yarn-1'>;
  /** What each run of npm changes in its environment. */
  npmEnv: Tools['env'];
  tools: Tools;
}

export function nodePackage(manifest: Manifest, source: ArtifactSource, tools: Tools): NodePackage {
  const folders = tools.foldersAbove(source.folder);
  const manager = folders.map(managerOf).find(Boolean) ?? 'npm';
  const named = manifest.publishConfig?.directory;
  const path = resolve(source.folder, typeof named === 'string' ? named : '.');
  const directory = path === resolve(source.folder) ? undefined : path;
  // Only pnpm knows of `directory`, and npm can pack any folder.
  const packer = manager === 'yarn-1' || (directory && manager !== 'pnpm') ? 'npm' : manager;
  const npmEnv = npmEnvironment(manager, folders, tools);
  return { ...source, manifest, folders, directory, manager, packer, npmEnv, tools };
}

/** Yarn's default is another name for npm's own registry, under which npm finds no login. */
export function isYarnMirror(address: string | undefined): boolean {
  return /\.yarnpkg\.com\b/.test(address ?? '');
}

function npmEnvironment(manager: NodeManager, folders: readonly Folder[], { env }: Tools): Tools['env'] {
  const hasDevEngines = (text: string): boolean =>
    stringsAt(text, ([key]) => key === 'devEngines').length > 0;
  // npm does nothing at all in a project whose `devEngines` ask for another manager, unless it is forced.
  const needsForce = manager !== 'npm' && folders.some((folder) => folder.read(PACKAGE_JSON, hasDevEngines));
  // What `npm run release` was told must not change what its own npm does.
  const told = { npm_config_json: undefined, npm_config_loglevel: undefined, npm_config_dry_run: undefined };
  const mirror = isYarnMirror(env.npm_config_registry) && { npm_config_registry: undefined };
  return { ...told, ...mirror, ...(needsForce && { npm_config_force: 'true' }) };
}
