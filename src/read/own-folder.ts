import { join } from 'node:path';
import type { Config } from '../config/types.js';
import { ECOSYSTEMS } from '../ecosystems/index.js';
import { DEFAULT_PACKAGE_FILES } from '../ecosystems/npm/index.js';
import { ReleaseError } from '../errors.js';
import { FileCache } from '../files/cache.js';
import { foldersToGitRoot, relativePath } from '../files/paths.js';
import { isFile, readText } from '../files/read.js';
import { shellWord } from '../text/words.js';
import { DETECTED_MANIFESTS } from '../updaters/registry.js';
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
  const markers = [
    'CHANGELOG.md',
    ...CONFIG_NAMES,
    ...DETECTED_MANIFESTS,
    ...ECOSYSTEMS.flatMap(({ markers: names = [] }) => names),
  ];
  return DEFAULT_PACKAGE_FILES.some(isManifest) || new FileCache().find(folder, markers).length > 0;
}
