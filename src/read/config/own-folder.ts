import { join } from 'node:path';
import type { Config } from '../../config/types.js';
import { ReleaseError } from '../../core/errors.js';
import { shellWord } from '../../core/text/shell.js';
import { DETECTED_MANIFESTS } from '../../core/updaters/registry.js';
import { isSharedPrefix } from '../../core/versioning/tag-spellings.js';
import { LERNA_JSON, PNPM_WORKSPACE } from '../../ecosystems/npm/files.js';
import { DEFAULT_PACKAGE_FILES } from '../../ecosystems/npm/index.js';
import { FileCache } from '../../system/files/cache.js';
import { foldersToGitRoot, relativePath } from '../../system/files/paths.js';
import { isFile, readText } from '../../system/files/read.js';
import { folderAt } from '../checkout.js';
import { ecosystemsIn } from '../project/candidates.js';
import { CONFIG_NAMES } from './files.js';

/** The project's folder, if the run is in a mere subfolder of it, such as `src/`, where it would leave the manifest behind. */
export function projectAbove({ settings: { cwd }, given: { call } }: Config): string | undefined {
  const { path, packageFiles, bumpFiles, infile, lernaPackage, config } = call;
  if ([call.cwd, path, packageFiles, bumpFiles, infile, lernaPackage, config || undefined].some(Boolean))
    return undefined;
  const folders = foldersToGitRoot(cwd);
  const prefix = call.tagFormat?.replace(/{{\s*version.*/, '') ?? call.tagPrefix;
  const hasOwnTags = prefix !== undefined && (!isSharedPrefix(prefix) || hasNameOrChangelog(cwd));
  if (folders.length === 1 || hasOwnTags) return undefined;
  const project = folders.find(isProjectFolder) ?? folders.find(hasNameOrChangelog);
  return project === cwd ? undefined : project;
}

export function wrongFolder(cwd: string, project: string): ReleaseError {
  const message = `This folder has no version or config of its own. The project is in ${project}.`;
  const hint = `Run it there: \`cd ${shellWord(relativePath(cwd, project))}\`. To release this folder by itself, pass \`--path .\`.`;
  return new ReleaseError('WRONG_FOLDER', message, { hint });
}

function manifestSays(folder: string, key: RegExp): boolean {
  const paths = DEFAULT_PACKAGE_FILES.map((name) => join(folder, name));
  return paths.some((path) => isFile(path) && key.test(readText(path) ?? ''));
}

/** A project that goes by its tags may have no more than this, but so may a folder of docs. */
function hasNameOrChangelog(folder: string): boolean {
  return manifestSays(folder, /"(?:name|private)"/) || isFile(join(folder, 'CHANGELOG.md'));
}

function isProjectFolder(folder: string): boolean {
  const cache = new FileCache();
  return (
    manifestSays(folder, /"(?:version|workspaces|tagwright|commit-and-tag-version|standard-version)"\s*:/) ||
    cache.find(folder, [PNPM_WORKSPACE, LERNA_JSON, ...CONFIG_NAMES, ...DETECTED_MANIFESTS]).length > 0 ||
    ecosystemsIn(folder, cache).some(
      (each) => each.markers && (each.isTop?.(folderAt(folder, cache, folder)) ?? true),
    )
  );
}
