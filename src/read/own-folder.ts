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
  const project = folders.length > 1 ? folders.find(isProjectFolder) : undefined;
  if (project === undefined || project === cwd) return;
  throw new ReleaseError(
    'WRONG_FOLDER',
    `This folder has no manifest or config of its own. The project is in ${project}.`,
    {
      hint: `Run it there: \`cd ${shellWord(relativePath(cwd, project))}\`. To release this folder by itself, pass \`--path .\`.`,
    },
  );
}

function isProjectFolder(folder: string): boolean {
  // A package.json without a name or a version only sets the module type.
  const isManifest = (name: string): boolean =>
    isFile(join(folder, name)) &&
    /"(?:name|version|private|workspaces)"/.test(readText(join(folder, name)) ?? '');
  const cache = new FileCache();
  return (
    DEFAULT_PACKAGE_FILES.some(isManifest) ||
    cache.find(folder, ['CHANGELOG.md', ...CONFIG_NAMES, ...DETECTED_MANIFESTS]).length > 0 ||
    ecosystemsIn(folder, cache).some(
      (each) => each.markers && (each.isTop?.(folderAt(folder, cache, folder)) ?? true),
    )
  );
}
