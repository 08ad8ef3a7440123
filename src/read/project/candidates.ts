import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Settings } from '../../config/types.js';
import { ReleaseError } from '../../core/errors.js';
import { namesBumpFiles, type Candidate } from '../../core/facts/project.js';
import { rememberEach } from '../../core/text/lazy.js';
import { attempt, toArray } from '../../core/text/values.js';
import { DETECTED_MANIFESTS } from '../../core/updaters/registry.js';
import { asEntry, type FileEntry } from '../../core/updaters/updater.js';
import type { Ecosystem, FoundFile } from '../../ecosystems/ecosystem.js';
import { ECOSYSTEMS } from '../../ecosystems/index.js';
import { DEFAULT_PACKAGE_FILES } from '../../ecosystems/npm/index.js';
import { NPM_LOCKFILES } from '../../ecosystems/npm/npm-lock.js';
import type { FileCache } from '../../system/files/cache.js';
import {
  gitName,
  glob,
  isGlob,
  isInside,
  matchesPath,
  realPath,
  relativePath,
} from '../../system/files/paths.js';
import { folderAt } from '../checkout.js';

/** The files that show a folder to have a project of this ecosystem. */
export const signsOf = ({ manifests, markers = [] }: Ecosystem): string[] => [...manifests, ...markers];
const ALL_SIGNS = ECOSYSTEMS.flatMap(signsOf);

/** The `"!path"` entries of `bumpFiles`. A long list is looked through once, and not for each file. */
const exclusionsOf = rememberEach(({ bumpFiles, cwd }: Settings): string[] =>
  toArray(bumpFiles)
    .flatMap((item) => /^!(.+)/s.exec(asEntry(item).filename)?.[1] ?? [])
    .map((pattern) => gitName(cwd, pattern)),
);

/** The files that a package's settings name or imply, package files first. A member's `manifests` replace the defaults. */
export function listCandidates(
  settings: Settings,
  runFolder: string,
  cache: FileCache,
  manifests?: readonly FileEntry[],
): Candidate[] {
  const { cwd: folder, packageFiles } = settings;
  const bumpFiles = namesBumpFiles(settings) ? settings.bumpFiles : undefined;
  const named = (given: Settings['bumpFiles'], isPackageFile: boolean): Candidate[] =>
    expandEntries(toArray(given).map(asEntry), folder, cache).map((entry) =>
      candidateFor(entry, folder, runFolder, 'user', isPackageFile),
    );
  const existing = (entries: readonly (string | FileEntry)[], origin: Candidate['origin']): Candidate[] =>
    entries
      .map(asEntry)
      .filter(({ filename }) => cache.has(resolve(folder, filename)) && !isLeftOut(settings, filename))
      .map((entry) => candidateFor(entry, folder, runFolder, origin, origin !== 'copy'));

  const defaults = existing(manifests ?? DEFAULT_PACKAGE_FILES, 'default');
  const lockfiles = existing(manifests ? [] : NPM_LOCKFILES, 'default');
  const defaultBumpFiles = [...defaults, ...lockfiles].map((each) => ({ ...each, isPackageFile: false }));
  const candidates = [
    ...(packageFiles ? named(packageFiles, true) : defaults),
    ...(bumpFiles ? named(bumpFiles, false) : defaultBumpFiles),
  ];
  if (packageFiles ?? bumpFiles) return candidates;
  const { detected, discovered, copies } = knownFiles(folder, runFolder, cache);
  return [
    ...candidates,
    ...existing(manifests ? [] : detected, 'detected'),
    ...existing(discovered, 'discovered'),
    ...existing(copies, 'copy'),
  ];
}

/** The files in which the ecosystems keep the version of a project in this folder. */
export function knownFiles(
  folder: string,
  runFolder: string,
  cache: FileCache,
): Record<'detected' | 'discovered' | 'copies', FileEntry[]> & { mentions: () => FileEntry[] } {
  const view = folderAt(folder, cache, runFolder, (path) => isInside(folder, path));
  const present = ecosystemsIn(folder, cache);
  // A manifest that is broken says so when its own version is read, if that is needed.
  const ask = (question: 'discover' | 'copies' | 'mentions'): FoundFile[] =>
    present.flatMap((ecosystem) => attempt(() => ecosystem[question]?.(view)) ?? []);
  const discovered = ask('discover');
  return {
    // A VERSION file that a manifest names takes that ecosystem's spelling.
    detected: cache
      .find(folder, DETECTED_MANIFESTS)
      .map((filename) => discovered.find((each) => each.filename === filename) ?? { filename }),
    discovered,
    copies: ask('copies'),
    // These are never candidates, so only the search for what is left behind pays for them.
    mentions: () => ask('mentions'),
  };
}

export function ecosystemsIn(folder: string, cache: FileCache): Ecosystem[] {
  if (cache.find(folder, ALL_SIGNS).length === 0) return [];
  return ECOSYSTEMS.filter((ecosystem) => cache.find(folder, signsOf(ecosystem)).length > 0);
}

export function candidateFor(
  entry: FileEntry,
  folder: string,
  runFolder: string,
  origin: Candidate['origin'],
  isPackageFile: boolean,
): Candidate {
  const namedPath = resolve(folder, gitName(folder, entry.filename));
  const updater = typeof entry.updater === 'string' ? resolve(folder, entry.updater) : entry.updater;
  const fromRunFolder = { ...entry, filename: relativePath(runFolder, namedPath), updater };
  return { path: realPath(namedPath), namedPath, entry: fromRunFolder, origin, isPackageFile };
}

/** Whether a `"!path"` entry in `bumpFiles` says that the file, relative to the package's folder, is to be left alone. */
export function isLeftOut(settings: Settings, filename: string): boolean {
  return exclusionsOf(settings).some(
    (pattern) =>
      pattern === filename || matchesPath(settings.cwd, filename, [pattern, `${pattern}/**`].map(escapeBang)),
  );
}

/** An entry that starts with `!` takes files out of the others' globs. */
function expandEntries(entries: readonly FileEntry[], folder: string, cache: FileCache): FileEntry[] {
  const exclusions = entries.map(({ filename }) => filename).filter((filename) => filename.startsWith('!'));
  return entries.flatMap((entry) => {
    if (exclusions.includes(entry.filename)) return [];
    const patterns = [
      escapeBang(entry.filename),
      ...exclusions.map((each) => `!${escapeBang(each.slice(1))}`),
    ];
    cache.noteSearch(folder, patterns);
    const filenames = isGlob(entry.filename, folder) ? glob(patterns, folder) : [entry.filename];
    if (!filenames[0] || !existsSync(resolve(folder, filenames[0]))) throw missingFile(entry.filename);
    return filenames.map((filename) => ({ ...entry, filename }));
  });
}

/** The glob libraries drop a leading `./`, and would then take the `!` of `./!name` for a negation. */
function escapeBang(pattern: string): string {
  return pattern.replace(/^(?:\.\/)?!(?!\()/, '\\!');
}

export function missingFile(filename: string): ReleaseError {
  return new ReleaseError('FILE_MISSING', `The version file ${filename} doesn't exist.`, {
    hint: 'Correct its name in packageFiles or bumpFiles, or take it off the list.',
  });
}
