import { existsSync, readdirSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { Settings } from '../config/types.js';
import { messageOf, ReleaseError } from '../errors.js';
import { importDefault, resolveModule } from '../files/modules.js';
import { glob, isGlob, realPath, relativePath } from '../files/paths.js';
import { isFile, type Snapshot } from '../files/read.js';
import type { WorkingTree } from '../git/status.js';
import { toArray } from '../text/values.js';
import { customUpdater, isCustomUpdater } from '../updaters/custom.js';
import { DETECTED_MANIFESTS, MANIFEST_OF_LOCKFILE } from '../updaters/formats.js';
import { NPM_LOCKFILES } from '../updaters/formats/json.js';
import { FormatUpdater, versionNotFound, type FileEntry, type Updater } from '../updaters/updater.js';

const DEFAULT_PACKAGE_FILES = ['package.json', 'bower.json', 'manifest.json'];

/** A file that may hold the version. */
export interface Candidate {
  /** Absolute, with symbolic links followed. */
  path: string;
  /** Absolute, as it was named. Its lockfile is found from here. */
  namedPath: string;
  /** Its `filename` is relative to the folder of the run. */
  entry: FileEntry;
  origin: 'user' | 'default' | 'detected';
  /** It may give the current version. */
  isPackageFile: boolean;
}

export interface VersionFile extends Candidate {
  updater: Updater;
  text: string;
  /** As the file has it, whether or not it fits the scheme. */
  version: string;
}

/** The files that a package's settings name or imply, package files first. `manifests` replace the defaults. */
export function listCandidates(
  settings: Settings,
  runFolder: string,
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
      .flatMap((item) => expandEntry(item, folder))
      .map((entry) => make(entry, 'user', isPackageFile));
  const existing = (
    entries: readonly (string | FileEntry)[],
    origin: Candidate['origin'],
    isPackageFile: boolean,
  ): Candidate[] =>
    entries
      .map(asEntry)
      .filter(({ filename }) => isFile(resolve(folder, filename)))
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
  return [...candidates, ...existing(detectManifests(folder), 'detected', true)];
}

/** The candidates that hold a version, and among them the one that gives the current version. */
export async function readVersionFiles(
  candidates: readonly Candidate[],
  snapshot: Snapshot,
  tree: WorkingTree,
): Promise<{ files: VersionFile[]; source: VersionFile | undefined }> {
  const files: VersionFile[] = [];
  const spelledOut = new Set(
    candidates
      .filter(({ entry, origin }) => origin === 'user' && isSpelledOut(entry))
      .map(({ path }) => path),
  );
  let source: VersionFile | undefined;
  for (const candidate of candidates) {
    const { path, entry, origin, isPackageFile } = candidate;
    if (tree.isIgnored(path) ? origin !== 'user' : followsAnother(candidate, candidates)) continue;
    if (origin === 'detected' && source?.origin === 'default') continue;
    // A default package file that isn't the source is bumped only if it is a bump file too.
    if (origin === 'default' && (isPackageFile ? source : spelledOut.has(path))) continue;
    const known = files.find((other) => other.path === path && sameWay(other.entry, entry));
    const file = known ?? (await readVersionFile(candidate, snapshot));
    if (file && !known) files.push(file);
    if (isPackageFile) source ??= file;
  }
  return { files, source };
}

async function readVersionFile(candidate: Candidate, snapshot: Snapshot): Promise<VersionFile | undefined> {
  const { path, entry, origin } = candidate;
  const text = snapshot.text(path, entry.filename);
  if (text === undefined) throw missing(entry.filename);
  const updater = await updaterFor(entry);
  const version = await updater.read(text);
  if (version !== undefined) return { ...candidate, updater, text, version };
  if (origin === 'user') throw versionNotFound(entry.filename, entry.key);
  return undefined;
}

async function updaterFor(entry: FileEntry): Promise<Updater> {
  const { updater, filename } = entry;
  if (!updater) return new FormatUpdater(entry);
  if (typeof updater !== 'string') return customUpdater(updater, filename);
  try {
    const loaded = await importDefault(resolveModule(updater));
    if (isCustomUpdater(loaded)) return customUpdater(loaded, filename);
    throw new Error('it must export readVersion and writeVersion');
  } catch (cause) {
    throw new ReleaseError(
      'INVALID_CONFIG',
      `Can't load ${updater}, the updater for ${filename}: ${messageOf(cause).split('\n')[0]}`,
      {
        hint: "Check the updater's path and its exports.",
        cause,
      },
    );
  }
}

function asEntry(item: string | FileEntry): FileEntry {
  return typeof item === 'string' ? { filename: item } : item;
}

function expandEntry(item: string | FileEntry, folder: string): FileEntry[] {
  const entry = asEntry(item);
  const filenames = isGlob(entry.filename, folder) ? glob([entry.filename], folder) : [entry.filename];
  if (!filenames[0] || !existsSync(resolve(folder, filenames[0]))) throw missing(entry.filename);
  return filenames.map((filename) => ({ ...entry, filename }));
}

function detectManifests(folder: string): string[] {
  const present = readdirSync(folder).sort();
  return DETECTED_MANIFESTS.flatMap((wanted) => {
    if (wanted.includes('/')) return [wanted];
    return present.filter((name) =>
      wanted.startsWith('*') ? name.endsWith(wanted.slice(1)) : name === wanted,
    );
  });
}

/** A lockfile that follows its manifest needs no entry of its own: only the manifest tells which package is meant. */
function followsAnother({ namedPath, entry }: Candidate, candidates: readonly Candidate[]): boolean {
  const manifest = MANIFEST_OF_LOCKFILE.get(basename(namedPath));
  return (
    !isSpelledOut(entry) &&
    manifest !== undefined &&
    candidates.some((other) => other.namedPath === resolve(namedPath, '..', manifest))
  );
}

function isSpelledOut({ key, pattern, updater }: FileEntry): boolean {
  return Boolean(key ?? pattern ?? updater);
}

/** Whether two entries for one file would make the same edit, which a build counter must not get twice. */
export function sameWay(a: FileEntry, b: FileEntry): boolean {
  const sameType = (a.type === 'marker') === (b.type === 'marker');
  const write = ({ updater }: FileEntry): unknown =>
    typeof updater === 'object' ? Reflect.get(updater ?? {}, 'writeVersion') : updater;
  return sameType && a.key === b.key && String(a.pattern) === String(b.pattern) && write(a) === write(b);
}

function missing(filename: string): ReleaseError {
  return new ReleaseError('FILE_MISSING', `The version file ${filename} doesn't exist.`, {
    hint: 'Correct its name in packageFiles or bumpFiles, or take it off the list.',
  });
}
