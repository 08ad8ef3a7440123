import { basename, resolve } from 'node:path';
import { ECOSYSTEMS } from '../ecosystems/index.js';
import { DEFAULT_PACKAGE_FILES } from '../ecosystems/npm/index.js';
import { messageOf, ReleaseError } from '../errors.js';
import type { Candidate, VersionFile } from '../facts/project.js';
import type { FileCache } from '../files/cache.js';
import { importDefault, resolveModule } from '../files/modules.js';
import { ComputedVersion } from '../formats/locate.js';
import { customUpdater, isCustomUpdater } from '../updaters/custom.js';
import {
  FormatUpdater,
  sameWay,
  versionNotFound,
  type FileEntry,
  type Updater,
} from '../updaters/updater.js';
import { missingFile } from './candidates.js';
import type { Checkout } from './checkout.js';

const MANIFEST_OF_LOCKFILE = new Map(ECOSYSTEMS.flatMap(({ lockfiles = {} }) => Object.entries(lockfiles)));

/** The candidates that hold a version, and among them the one that gives the current version. */
export async function readVersionFiles(
  candidates: readonly Candidate[],
  { cache, tree }: Checkout,
  tagsGiveVersion: boolean,
): Promise<{ files: VersionFile[]; source: VersionFile | undefined }> {
  const files: VersionFile[] = [];
  const spelledOut = new Set(
    candidates
      .filter(({ entry, origin }) => origin === 'user' && isSpelledOut(entry))
      .map(({ path }) => path),
  );
  const empty: Candidate[] = [];
  let source: VersionFile | undefined;
  let computed: ReleaseError | undefined;
  for (const candidate of candidates) {
    const { path, entry, origin, isPackageFile } = candidate;
    if (tree.isIgnored(path) ? origin !== 'user' : followsAnother(candidate, candidates)) continue;
    const isFound = origin !== 'user' && origin !== 'default';
    if (isFound && DEFAULT_PACKAGE_FILES.includes(basename(source?.namedPath ?? ''))) continue;
    if (origin === 'copy' && !source) continue;
    // A default package file that isn't the source is bumped only if it is a bump file too.
    if (origin === 'default' && (isPackageFile ? source : spelledOut.has(path))) continue;
    const known = files.find((other) => other.path === path && sameWay(other.entry, entry));
    const file =
      known ??
      (await readVersionFile(candidate, cache, source?.version).catch((error: unknown) => {
        const isComputed = error instanceof ReleaseError && error.cause instanceof ComputedVersion;
        if (!isFound || (!isComputed && origin !== 'copy')) throw error;
        if (isComputed && origin !== 'copy') computed ??= error;
        return undefined;
      }));
    if (source && (origin === 'discovered' || origin === 'copy') && file?.version !== source.version)
      continue;
    if (file && !known) files.push(file);
    if (!file && origin === 'user') empty.push(candidate);
    if (isPackageFile) source ??= file;
  }
  if (computed && !source && !tagsGiveVersion) throw computed;
  // A glob also matches the modules and crates that inherit their version.
  const inherits = ({ namedPath }: Candidate): boolean =>
    ECOSYSTEMS.some(
      ({ inheriting: name }) =>
        basename(namedPath) === name && files.some((file) => basename(file.namedPath) === name),
    );
  const unversioned = empty.find((candidate) => !inherits(candidate));
  if (unversioned) throw versionNotFound(unversioned.entry.filename, unversioned.entry.key);
  return { files, source };
}

async function readVersionFile(
  candidate: Candidate,
  cache: FileCache,
  expected: string | undefined,
): Promise<VersionFile | undefined> {
  const { path, entry } = candidate;
  const text = cache.read({ path, name: entry.filename })?.text;
  if (text === undefined) throw missingFile(entry.filename);
  const updater = await updaterFor(candidate, expected);
  // The user's own updater may read back anything, and nothing too.
  const version =
    (await updater.read(text)) ?? (entry.updater && !candidate.isPackageFile ? (expected ?? '') : undefined);
  return version === undefined ? undefined : { ...candidate, updater, text, version };
}

async function updaterFor(
  { entry, isPackageFile }: Candidate,
  expected: string | undefined,
): Promise<Updater> {
  const { updater, filename } = entry;
  if (!updater) return new FormatUpdater(entry, expected);
  if (typeof updater !== 'string') return customUpdater(updater, filename, isPackageFile);
  try {
    const loaded = await importDefault(resolveModule(updater));
    if (isCustomUpdater(loaded)) return customUpdater(loaded, filename, isPackageFile);
    throw new Error('it must export readVersion and writeVersion');
  } catch (cause) {
    const message = `Can't load ${updater}, the updater for ${filename}: ${messageOf(cause).split('\n')[0]}`;
    throw new ReleaseError('INVALID_CONFIG', message, {
      hint: "Check the updater's path and its exports.",
      cause,
    });
  }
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
