import { posix, resolve } from 'node:path';
import type { Settings } from '../../config/types.js';
import type { Unversioned } from '../../core/facts/facts.js';
import { attempt, uniqueBy } from '../../core/text/values.js';
import type { BuildRules } from '../../ecosystems/ecosystem.js';
import { ECOSYSTEMS } from '../../ecosystems/index.js';
import type { FileCache } from '../../system/files/cache.js';
import { globFolders, isInside } from '../../system/files/paths.js';
import { folderAt } from '../checkout.js';
import { ecosystemsIn, isLeftOut } from './candidates.js';
import { findMembers } from './members.js';
import { mayBeProject } from './versions-below.js';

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
            [
              rules.setsVersion(root.from(home), name),
              rules.setsVersion(root, posix.join(home, name)),
            ].includes(true),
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
