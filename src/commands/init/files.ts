import { readdirSync } from 'node:fs';
import { basename, join, posix, resolve } from 'node:path';
import type { Options } from '../../config/types.js';
import type { Baseline } from '../../core/facts/baseline.js';
import { writtenReleases, type VersionMention } from '../../core/facts/files.js';
import type { Package } from '../../core/facts/project.js';
import { attempt, toArray } from '../../core/text/values.js';
import { offsetsOf, spansOf } from '../../core/updaters/places.js';
import { FormatUpdater, type FileEntry } from '../../core/updaters/updater.js';
import { looksLikeLockfile } from '../../ecosystems/files.js';
import { entriesToAdd } from '../../plan/files/left-behind.js';
import { fileAt, realPath, relativePath } from '../../system/files/paths.js';
import { isFile, readText } from '../../system/files/read.js';
import { filesContaining } from '../../system/git/diff.js';
import type { ImportedFile } from './importers/imported.js';
import { isOldToolsFile } from './importers/index.js';

const MARKERS = [
  'x-release-please-version',
  'x-release-please-start-version',
  'tagwright-version',
  'tagwright-start-version',
];
const CHANGELOG_NAMES =
  /^(?:change-?log|changes|history|news|releases?(?:[-_]?notes)?)(?:\.(?:md|markdown|txt|rst|adoc))?$/i;

export function isChangelog(path: string): boolean {
  return CHANGELOG_NAMES.test(basename(path));
}

type Places = Pick<VersionMention, 'entry' | 'offsets'>;

/** The files below `cwd` that have a line or a block that is marked for a release tool. */
export async function markedFiles(cwd: string): Promise<string[]> {
  const names = await filesContaining(cwd, MARKERS);
  return names.filter((name) => !isChangelog(name)).map((name) => resolve(cwd, name));
}

/**
 * The entries that a package needs besides the files that are found by themselves: for what the last release changed,
 * for `marked` files, and for what its old tool was told to write.
 */
export function moreFiles(
  baseline: Baseline,
  leftBehind: readonly VersionMention[],
  marked: readonly string[],
  imported: readonly ImportedFile[],
): FileEntry[] {
  const { pkg, current } = baseline;
  const { cwd } = pkg.settings;
  const mention = (path: string, placesIn: (text: string) => Places | undefined): VersionMention[] => {
    const text = path === pkg.changelog.path ? undefined : textOf(path);
    const places = text && placesIn(text);
    return places ? [{ ...fileAt(path, cwd), text, ...places }] : [];
  };
  const withMarkers = marked.flatMap((path) => mention(path, (text) => markedPlaces(baseline, path, text)));
  const known = [...leftBehind, ...withMarkers, ...pkg.files];
  const named = imported.flatMap((file) => {
    const path = realPath(resolve(cwd, file.filename));
    const ofFile = known.filter((each) => each.path === path);
    const isCovered = ofFile.length > 0 && !file.key && file.lines === undefined;
    if (isCovered || looksLikeLockfile(file.filename)) return [];
    const entries = ofFile.flatMap(({ entry }) => entry ?? []);
    return mention(path, (text) => importedPlaces(file, text, current, entries));
  });
  const isKept = ({ path, text }: VersionMention): boolean => !isOldToolsFile(relativePath(cwd, path), text);
  return entriesToAdd(pkg, current, [...leftBehind, ...withMarkers, ...named].filter(isKept));
}

function markedPlaces({ current, tags }: Baseline, filename: string, text: string): Places {
  const entry = { filename, type: 'marker' };
  const offsets = spansOf(entry, text, current).map(({ start }) => start);
  // A marked line may have fallen behind already.
  const isStale = !offsets.length && tags.some(({ version }) => spansOf(entry, text, version).length > 0);
  return isStale ? { entry, offsets } : { offsets };
}

/** Where the old tool writes the version in a file. It is undefined if one of the `known` entries writes that place already. */
function importedPlaces(
  { lines, ...entry }: ImportedFile,
  text: string,
  current: string,
  known: readonly FileEntry[],
): Places | undefined {
  if (lines !== undefined) return { offsets: onLines(text, current, new RegExp(lines)) };
  const [span] = spansOf(entry, text, current);
  const written = known.flatMap((each) => spansOf(each, text, current));
  if (written.some(({ start }) => start === span?.start)) return undefined;
  if (span) return { entry, offsets: [] };
  // Where no format finds the version, it counts if the file has it just once.
  const offsets = entry.key ? [] : offsetsOf(text, current);
  return { offsets: offsets.length === 1 ? offsets : [] };
}

/** The file's text, unless it is missing or can't be read. */
export function textOf(path: string): string | undefined {
  return attempt(() => readText(path));
}

/** The version that an entry finds. It is empty where the file has none, and undefined where the file is broken. */
export function versionIn(entry: FileEntry, folder: string): string | undefined {
  return attempt(() => new FormatUpdater(entry).read(textOf(resolve(folder, entry.filename)) ?? '') ?? '');
}

function onLines(text: string, version: string, wanted: RegExp): number[] {
  return [...text.matchAll(/[^\r\n]+/g)].flatMap(({ 0: line, index }) =>
    line.includes(version) && wanted.test(line) ? offsetsOf(line, version).map((at) => index + at) : [],
  );
}

/** The options for a changelog that isn't `CHANGELOG.md`. `changed` are the files that the last release changed. */
export function changelogOptions(
  pkg: Package,
  changed: readonly string[],
  imported: string | undefined,
): Options {
  const { cwd, infile } = pkg.settings;
  const listed = ['.', 'docs', 'doc'].flatMap((folder) =>
    (attempt(() => readdirSync(join(cwd, folder))) ?? []).map((name) => posix.join(folder, name)),
  );
  const candidates = [
    ...toArray(imported),
    ...changed.toSorted((a, b) => a.split('/').length - b.split('/').length),
    infile,
    ...listed,
  ].filter((name) => (name === imported || isChangelog(name)) && isFile(join(cwd, name)));
  const hasReleases = (name: string): boolean => writtenReleases(pkg, textOf(join(cwd, name))).length > 0;
  const found =
    candidates.find(hasReleases) ?? candidates.find((name) => /^change/i.test(name)) ?? imported ?? infile;
  // The notes are Markdown.
  if (/\.(?:rst|adoc)$/i.test(found)) return { skip: { changelog: true } };
  return found === infile ? {} : { infile: found };
}
