import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Settings } from '../config/types.js';
import { DEFAULT_PACKAGE_FILES } from '../ecosystems/npm/index.js';
import { NPM_LOCKFILES } from '../ecosystems/npm/npm-lock.js';
import { ReleaseError } from '../errors.js';
import type { Candidate } from '../facts/project.js';
import type { FileCache } from '../files/cache.js';
import { glob, isGlob, realPath, relativePath } from '../files/paths.js';
import { toArray } from '../text/values.js';
import { DETECTED_MANIFESTS } from '../updaters/registry.js';
import type { FileEntry } from '../updaters/updater.js';

/** The files that a package's settings name or imply, package files first. `manifests` replace the defaults. */
export function listCandidates(
  settings: Settings,
  runFolder: string,
  cache: FileCache,
  manifests?: readonly FileEntry[],
): Candidate[] {
  const { cwd: folder, packageFiles, bumpFiles } = settings;
  const make = (entry: FileEntry, origin: Candidate['origin'], isPackageFile: boolean): Candidate => {
    const namedPath = resolve(folder, entry.filename);
    const updater = typeof entry.updater === 'string' ? resolve(folder, entry.updater) : entry.updater;
    const filename = relativePath(runFolder, namedPath);
    return {
      path: realPath(namedPath),
      namedPath,
      entry: { ...entry, filename, updater },
      origin,
      isPackageFile,
    };
  };
  const named = (given: Settings['bumpFiles'], isPackageFile: boolean): Candidate[] =>
    toArray(given)
      .flatMap((item, _, all) =>
        expandEntry(
          asEntry(item),
          folder,
          cache,
          all.map((each) => asEntry(each).filename),
        ),
      )
      .map((entry) => make(entry, 'user', isPackageFile));
  const existing = (
    entries: readonly (string | FileEntry)[],
    origin: Candidate['origin'],
    isPackageFile: boolean,
  ): Candidate[] =>
    entries
      .map(asEntry)
      .filter(({ filename }) => cache.has(resolve(folder, filename)))
      .map((entry) => make(entry, origin, isPackageFile));

  const defaults = existing(manifests ?? DEFAULT_PACKAGE_FILES, 'default', true);
  const candidates = [
    ...(packageFiles ? named(packageFiles, true) : defaults),
    ...(bumpFiles
      ? named(bumpFiles, false)
      : [
          ...defaults.map((each) => ({ ...each, isPackageFile: false })),
          ...existing(manifests ? [] : NPM_LOCKFILES, 'default', false),
        ]),
  ];
  if (packageFiles ?? bumpFiles ?? manifests) return candidates;
  return [...candidates, ...existing(cache.find(folder, DETECTED_MANIFESTS), 'detected', true)];
}

function asEntry(item: string | FileEntry): FileEntry {
  return typeof item === 'string' ? { filename: item } : item;
}

/** An entry that starts with `!` takes files out of the others' globs. */
function expandEntry(
  entry: FileEntry,
  folder: string,
  cache: FileCache,
  all: readonly string[],
): FileEntry[] {
  const exclusions = all.filter((filename) => filename.startsWith('!'));
  if (exclusions.includes(entry.filename)) return [];
  cache.noteSearch(folder, [entry.filename, ...exclusions]);
  const filenames = isGlob(entry.filename, folder)
    ? glob([entry.filename, ...exclusions], folder)
    : [entry.filename];
  if (!filenames[0] || !existsSync(resolve(folder, filenames[0]))) throw missingFile(entry.filename);
  return filenames.map((filename) => ({ ...entry, filename }));
}

export function missingFile(filename: string): ReleaseError {
  return new ReleaseError('FILE_MISSING', `The version file ${filename} doesn't exist.`, {
    hint: 'Correct its name in packageFiles or bumpFiles, or take it off the list.',
  });
}
