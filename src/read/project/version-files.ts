import { basename, resolve } from 'node:path';
import { asReleaseError, messageOf, ReleaseError } from '../../core/errors.js';
import type { FoundFiles } from '../../core/facts/found-files.js';
import { isFound, type Candidate, type Package, type VersionFile } from '../../core/facts/project.js';
import { isToolKey } from '../../core/facts/tool-files.js';
import { ComputedVersion } from '../../core/formats/locate.js';
import { attempt } from '../../core/text/values.js';
import { customUpdater, isCustomUpdater } from '../../core/updaters/custom.js';
import {
  FormatUpdater,
  sameWay,
  versionNotFound,
  type FileEntry,
  type Updater,
} from '../../core/updaters/updater.js';
import { ECOSYSTEMS } from '../../ecosystems/index.js';
import { DEFAULT_PACKAGE_FILES } from '../../ecosystems/npm/index.js';
import type { FileCache } from '../../system/files/cache.js';
import { importDefault, resolveModule } from '../../system/files/modules.js';
import type { Checkout } from '../checkout.js';
import { missingFile } from './candidates.js';

const MANIFEST_OF_LOCKFILE = new Map(ECOSYSTEMS.flatMap(({ lockfiles = {} }) => Object.entries(lockfiles)));

/** The named and default candidates that hold a version, and among them the one that gives the current version. */
export async function readNamedFiles(
  candidates: readonly Candidate[],
  { cache, tree }: Checkout,
): Promise<{ files: VersionFile[]; source: VersionFile | undefined }> {
  const files: VersionFile[] = [];
  const byPath = new Map<string, VersionFile[]>();
  const byUser = candidates.filter(({ origin }) => origin === 'user');
  const spelledOut = new Set(byUser.filter(({ entry }) => isSpelledOut(entry)).map(({ path }) => path));
  const empty: Candidate[] = [];
  let source: VersionFile | undefined;
  for (const candidate of candidates.filter((each) => !isFound(each))) {
    const { path, entry, origin, isPackageFile } = candidate;
    // A file that git ignores is bumped only if the user names it.
    if (tree.isIgnored(path) ? origin !== 'user' : followsAnother(candidate, candidates)) continue;
    // A default package file that isn't the source is bumped only if it is a bump file too.
    if (origin === 'default' && (isPackageFile ? source : spelledOut.has(path))) continue;
    const known = byPath.get(path)?.find((other) => sameWay(other.entry, entry));
    const file = known ?? (await readVersionFile(candidate, cache, source?.version));
    if (file && !known) {
      files.push(file);
      byPath.set(path, [...(byPath.get(path) ?? []), file]);
    }
    if (!file && origin === 'user' && !isToolKey(entry.key)) empty.push(candidate);
    if (isPackageFile) source ??= file;
  }
  // A glob also matches the modules and crates that inherit their version.
  const inherits = ({ namedPath }: Candidate): boolean =>
    ECOSYSTEMS.some(
      ({ inheriting: name }) =>
        basename(namedPath) === name && files.some((file) => basename(file.namedPath) === name),
    );
  // With `current`, a glob changes the files that have such a line, and passes over the others.
  const patterns = new Set(files.map(({ entry }) => entry.pattern));
  const isSpare = ({ entry }: Candidate): boolean => entry.current === true && patterns.has(entry.pattern);
  const unversioned = empty.find((candidate) => !inherits(candidate) && !isSpare(candidate));
  if (unversioned) throw versionNotFound(unversioned.entry.filename, unversioned.entry.key);
  return { files, source };
}

/** The found candidates that hold a version. One that computes its version has no place to change. */
export async function readFoundFiles(
  candidates: readonly Candidate[],
  named: Pick<Package, 'files' | 'source'>,
  { cache, tree }: Checkout,
): Promise<{ files: VersionFile[]; broken: FoundFiles['broken'] }> {
  const files: VersionFile[] = [];
  const broken: FoundFiles['broken'] = [];
  if (DEFAULT_PACKAGE_FILES.includes(basename(named.source?.namedPath ?? ''))) return { files, broken };
  for (const candidate of candidates.filter((each) => isFound(each) && !tree.isIgnored(each.path))) {
    const { path, entry, origin } = candidate;
    if ([...named.files, ...files].some((other) => other.path === path && sameWay(other.entry, entry)))
      continue;
    try {
      const file = await readVersionFile(candidate, cache);
      if (file) files.push({ ...file, numbersOnly: !(await holdsPrereleases(file)) });
    } catch (cause) {
      const error = asReleaseError(cause);
      const text = attempt(() => cache.read({ path, name: entry.filename })?.text) ?? '';
      if (origin !== 'copy' && !(error.cause instanceof ComputedVersion))
        broken.push({ origin, text, error });
    }
  }
  return { files, broken };
}

async function holdsPrereleases({ updater, text }: VersionFile): Promise<boolean> {
  try {
    await updater.write(text, '1.0.0-rc.0');
    return true;
  } catch (error) {
    return asReleaseError(error).code !== 'INVALID_VERSION';
  }
}

async function readVersionFile(
  candidate: Candidate,
  cache: FileCache,
  expected?: string,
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

async function updaterFor({ entry, isPackageFile }: Candidate, expected?: string): Promise<Updater> {
  const { updater, filename } = entry;
  if (!updater) return new FormatUpdater(entry, expected);
  if (typeof updater !== 'string') return customUpdater(updater, filename, isPackageFile);
  try {
    const loaded = await importDefault(resolveModule(updater));
    if (isCustomUpdater(loaded)) return customUpdater(loaded, filename, isPackageFile);
    throw new Error('it must export readVersion and writeVersion');
  } catch (cause) {
    const message = `Can't load ${updater}, the updater for ${filename}: ${messageOf(cause).split('\n')[0]}`;
    const hint = "Check the updater's path and its exports.";
    throw new ReleaseError('INVALID_CONFIG', message, { hint, cause });
  }
}

/** A lockfile that follows its manifest needs no entry of its own: only the manifest tells which package is meant. */
function followsAnother({ namedPath, entry }: Candidate, candidates: readonly Candidate[]): boolean {
  const manifest = MANIFEST_OF_LOCKFILE.get(basename(namedPath));
  if (manifest === undefined || isSpelledOut(entry)) return false;
  return candidates.some((other) => other.namedPath === resolve(namedPath, '..', manifest));
}

function isSpelledOut({ key, pattern, updater }: FileEntry): boolean {
  return Boolean(key ?? pattern ?? updater);
}
