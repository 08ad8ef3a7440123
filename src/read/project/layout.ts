import { posix, resolve } from 'node:path';
import type { Config, Settings } from '../../config/types.js';
import type { Unversioned, VersionBelow } from '../../core/facts/facts.js';
import { lookalikesOf } from '../../core/facts/lookalikes.js';
import type { VersionFile } from '../../core/facts/project.js';
import { allTagsOf } from '../../core/facts/releases.js';
import { attempt, toArray, uniqueBy } from '../../core/text/values.js';
import { versionsFor } from '../../core/versioning/schemes.js';
import { isZeroVersion } from '../../core/versioning/semver.js';
import type { BuildRules } from '../../ecosystems/ecosystem.js';
import { ECOSYSTEMS } from '../../ecosystems/index.js';
import type { FileCache } from '../../system/files/cache.js';
import { globFolders, isInside } from '../../system/files/paths.js';
import { trackedFiles } from '../../system/git/objects.js';
import { folderAt, type Checkout } from '../checkout.js';
import { NOT_THE_PROJECT } from '../history/mentions.js';
import { ecosystemsIn, isLeftOut, listCandidates } from './candidates.js';
import { isReleased, readMembers } from './member-packages.js';
import { findMembers } from './members.js';
import { readFoundFiles } from './version-files.js';

/** These folders have tools' or other people's code, or tests under a less usual name. */
const FOREIGN = /(?:^|\/)(?:\.[^/]*|node_modules|deps|extern(?:al)?s?|subprojects|testing|spec|e2e)\//;

export function mayBeProject(folder: string): boolean {
  return folder === '.' || !(FOREIGN.test(`${folder}/`) || NOT_THE_PROJECT.test(`${folder}/`));
}

export interface Layout extends Unversioned {
  /** The subfolders that may have the project's version. */
  folders: string[];
  /** The manifests without a version, with the rules that add one. */
  manifests: { filename: string; rules: BuildRules }[];
}

/** Where the project is, when no file at the top has its version. It works without git. */
export function readLayout(settings: Settings, cache: FileCache): Layout {
  const { cwd } = settings;
  const root = folderAt(cwd, cache, cwd, (path) => isInside(cwd, path));
  const homes = ['.', ...(ecosystemsIn(cwd, cache).length ? [] : sourceFolders(cwd))];
  // A file that can't be read is no reason to stop a release that doesn't need it.
  const found = homes.flatMap((home) => {
    const present = ecosystemsIn(resolve(cwd, home), cache);
    return (present.length ? present : ECOSYSTEMS)
      .flatMap(({ build }) => build ?? [])
      .flatMap((rules) =>
        (attempt(() => rules.manifests(root.from(home))) ?? []).map((name) => ({
          filename: posix.join(home, name),
          rules,
          // The files at the top may set the version of a project further down.
          isSet: () =>
            rules.setsVersion(root.from(home), name) || rules.setsVersion(root, posix.join(home, name)),
        })),
      );
  });
  const manifests = uniqueBy(found, ({ filename }) => filename).filter(
    ({ filename }) => mayBeProject(posix.dirname(filename)) && !isLeftOut(settings, filename),
  );
  const around = manifests.flatMap(({ filename }) => [
    posix.join(filename, '../..'),
    posix.dirname(filename),
  ]);
  const modules = (attempt(() => findMembers(settings, root, cache, [])) ?? [])
    .filter(({ path, tagFormat, isSearched }) => tagFormat && (!isSearched || homes.includes(path)))
    .map(({ path }) => path)
    .filter(mayBeProject);
  return {
    folders: [...new Set([...homes, ...around])].filter((folder) => !folder.startsWith('.')),
    manifests: manifests.every(({ isSet }) => attempt(isSet) === false) ? manifests : [],
    modules: modules.some((path) => path !== '.') ? modules : [],
  };
}

/** A project that isn't at the top is in or under src/ or lib/, or else in the only subfolder. */
function sourceFolders(cwd: string): string[] {
  const matching = (pattern: string): string[] => globFolders(pattern, cwd).filter(mayBeProject);
  const top = matching('*');
  const usual = top.filter((name) => ['src', 'lib'].includes(name));
  if (usual.length === 0) return top.length === 1 ? top : [];
  return usual.flatMap((name) => [name, ...matching(`${name}/*`)]);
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
    const file = pkg ? pkg.source : await versionFileIn(folder, config, checkout);
    const [tag] = pkg
      ? [...allTagsOf(pkg, tags), ...lookalikesOf(pkg, folder, tags, []).filter(({ isShared }) => !isShared)]
      : [];
    found.push({ folder, file, tag, isMember: member !== undefined && isReleased(member, tags) });
  }
  const versions = versionsFor(settings, config.now);
  const isReal = (version = ''): boolean => Boolean(versions.clean(version)) && !isZeroVersion(version);
  return found.filter(({ file, tag }) => tag ?? isReal(file?.version));
}

/** Node's manifests are the defaults, and are not among the found files: outside a workspace they belong to tools and sites. */
async function versionFileIn(
  folder: string,
  { settings }: Config,
  checkout: Checkout,
): Promise<VersionFile | undefined> {
  const own = { ...settings, bumpFiles: undefined, cwd: resolve(settings.cwd, folder) };
  const candidates = listCandidates(own, settings.cwd, checkout.cache);
  const { files } = await readFoundFiles(candidates, { files: [], source: undefined }, checkout);
  return files.find(({ isPackageFile, entry }) => isPackageFile && !isLeftOut(settings, entry.filename));
}
