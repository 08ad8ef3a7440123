import { join } from 'node:path';
import type { Config } from '../config/types.js';
import { DEFAULT_PACKAGE_FILES } from '../ecosystems/npm/index.js';
import { ReleaseError } from '../errors.js';
import { FileCache } from '../files/cache.js';
import { foldersToGitRoot, relativePath } from '../files/paths.js';
import { isFile, readText } from '../files/read.js';
import { shellWord } from '../text/words.js';
import { DETECTED_MANIFESTS } from '../updaters/registry.js';
import { ecosystemsIn } from './candidates.js';
import { folderAt } from './checkout.js';
import { CONFIG_NAMES } from './config-files.js';

/** A run from `src/` would find no version file, go by the tags, and leave the project's manifest behind. */
export function requireOwnFolder({ settings: { cwd }, given: { call } }: Config): void {
  const { path, packageFiles, bumpFiles, infile, lernaPackage, config } = call;
  if ([call.cwd, path, packageFiles, bumpFiles, infile, lernaPackage, config || undefined].some(Boolean))
    return;
  const folders = foldersToGitRoot(cwd);
  if (folders.length === 1 || ((call.tagPrefix ?? call.tagFormat) && mayBeProject(cwd))) return;
  const project = folders.find(isProjectFolder) ?? folders.find(mayBeProject);
  if (project === undefined || project === cwd) return;
  throw new ReleaseError(
    'WRONG_FOLDER',
    `This folder has no version or config of its own. The project is in ${project}.`,
    {
      hint: `Run it there: \`cd ${shellWord(relativePath(cwd, project))}\`. To release this folder by itself, pass \`--path .\`.`,
    },
  );
}

function manifestSays(folder: string, key: RegExp): boolean {
  return DEFAULT_PACKAGE_FILES.map((name) => join(folder, name)).some(
    (path) => isFile(path) && key.test(readText(path) ?? ''),
  );
}

/** A project that goes by its tags may have no more than this, but so may a folder of docs. */
function mayBeProject(folder: string): boolean {
  return manifestSays(folder, /"(?:name|private)"/) || isFile(join(folder, 'CHANGELOG.md'));
}

function isProjectFolder(folder: string): boolean {
  const cache = new FileCache();
  return (
    manifestSays(folder, /"(?:version|workspaces|tagwright|commit-and-tag-version|standard-version)"\s*:/) ||
    cache.find(folder, ['pnpm-workspace.yaml', 'lerna.json', ...CONFIG_NAMES, ...DETECTED_MANIFESTS]).length >
      0 ||
    ecosystemsIn(folder, cache).some(
      (each) => each.markers && (each.isTop?.(folderAt(folder, cache, folder)) ?? true),
    )
  );
}
