import { posix, resolve } from 'node:path';
import type { Config } from '../../config/types.js';
import type { VersionBelow } from '../../core/facts/facts.js';
import { lookalikesOf } from '../../core/facts/lookalikes.js';
import type { VersionFile } from '../../core/facts/project.js';
import { allTagsOf } from '../../core/facts/releases.js';
import { toArray } from '../../core/text/values.js';
import { versionsFor } from '../../core/versioning/schemes.js';
import { isZeroVersion } from '../../core/versioning/semver.js';
import { trackedFiles } from '../../system/git/objects.js';
import type { Checkout } from '../checkout.js';
import { NOT_THE_PROJECT } from '../history/mentions.js';
import { isLeftOut, listCandidates } from './candidates.js';
import { isReleased, readMembers } from './member-packages.js';
import { readFoundFiles } from './version-files.js';

/** These folders have tools' or other people's code, or tests under a less usual name. */
const FOREIGN = /(?:^|\/)(?:\.[^/]*|node_modules|deps|extern(?:al)?s?|subprojects|testing|spec|e2e)\//;

export function mayBeProject(folder: string): boolean {
  return folder === '.' || !(FOREIGN.test(`${folder}/`) || NOT_THE_PROJECT.test(`${folder}/`));
}

/** The versions of the members and manifests below the folder of the run, within its `path`. */
export async function readVersionsBelow(config: Config, checkout: Checkout): Promise<VersionBelow[]> {
  const { settings } = config;
  const tracked = await trackedFiles(settings.cwd, toArray(settings.path));
  const folders = [...new Set(tracked.map((path) => posix.dirname(path)))].filter(
    (folder) => folder !== '.' && mayBeProject(folder),
  );
  const tags = await checkout.tags();
  // A member that can't be read says so once the workspace is released.
  const members = await readMembers(config, checkout).catch(() => []);
  const found: VersionBelow[] = [];
  for (const folder of folders) {
    const member = members.find(({ path }) => path === folder);
    const pkg = member?.pkg;
    const file = pkg ? pkg.source : await manifestIn(folder, config, checkout);
    const [tag] = pkg
      ? [...allTagsOf(pkg, tags), ...lookalikesOf(pkg, folder, tags, []).filter(({ isShared }) => !isShared)]
      : [];
    found.push({ folder, file, tag, isMember: member !== undefined && (await isReleased(member, checkout)) });
  }
  const versions = versionsFor(settings, config.now);
  const isReal = (version = ''): boolean => Boolean(versions.clean(version)) && !isZeroVersion(version);
  return found.filter(({ file, tag }) => tag ?? isReal(file?.version));
}

/** Node's manifests are the defaults, and are not among the found files: outside a workspace they belong to tools and sites. */
async function manifestIn(
  folder: string,
  { settings }: Config,
  checkout: Checkout,
): Promise<VersionFile | undefined> {
  const own = { ...settings, bumpFiles: undefined, cwd: resolve(settings.cwd, folder) };
  const candidates = listCandidates(own, settings.cwd, checkout.cache);
  const { files } = await readFoundFiles(candidates, { files: [], source: undefined }, checkout);
  return files.find(({ isPackageFile, entry }) => isPackageFile && !isLeftOut(settings, entry.filename));
}
