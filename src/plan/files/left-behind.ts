import { basename } from 'node:path';
import type { Options } from '../../config/types.js';
import type { Facts } from '../../core/facts/facts.js';
import type { VersionMention } from '../../core/facts/files.js';
import { historyOf } from '../../core/facts/history.js';
import {
  aboutPackage,
  isFound,
  namesBumpFiles,
  type Package,
  type VersionFile,
} from '../../core/facts/project.js';
import { relativePath } from '../../core/text/path-spellings.js';
import { groupBy, toArray, uniqueBy } from '../../core/text/values.js';
import { dropCovered, entriesFor, leadAt, offsetsOf, spansOf } from '../../core/updaters/places.js';
import { shortEntry, type FileEntry } from '../../core/updaters/updater.js';
import { warning, type Warning } from '../../core/warnings.js';
import { LERNA_JSON } from '../../ecosystems/npm/files.js';
import { NPM_LOCKFILES } from '../../ecosystems/npm/npm-lock.js';
import { isBump, type Decision } from '../versions/decide.js';
import type { PlannedEdit } from './edits.js';

/** A file that holds the old version, and that the plan doesn't bring up to date. */
export interface LeftBehind {
  pkg: Package;
  version: string;
  mention: VersionMention;
}

export function findLeftBehind(
  { mentions, history }: Facts,
  releases: readonly Decision[],
  edits: readonly PlannedEdit[],
): LeftBehind[] {
  const written = new Map(edits.map(({ path, after }) => [path, after]));
  return releases
    .filter(isBump)
    .flatMap(({ pkg, previousVersion }) =>
      (mentions.get(pkg) ?? [])
        .map((mention) => ({ pkg, version: historyOf(history, pkg).superseded ?? previousVersion, mention }))
        .filter((left) => stillHolds(left, written.get(left.mention.path) ?? left.mention.text)),
    );
}

/** Whether a later text of the file has the old version where the file had it. */
export function stillHolds({ mention, version }: LeftBehind, text: string): boolean {
  if (mention.entry) return spansOf(mention.entry, text, version).length > 0;
  const byLead = (within: string, offsets = offsetsOf(within, version)): Map<string, number[]> =>
    groupBy(offsets, (offset) => leadAt(within, offset));
  const [before, after] = [byLead(mention.text), byLead(text)];
  // A look-alike with the same lead may stay.
  return [...byLead(mention.text, mention.offsets)].some(
    ([lead, { length }]) => (after.get(lead)?.length ?? 0) > (before.get(lead)?.length ?? 0) - length,
  );
}

/** The entries, relative to the package's folder, that would keep these files up. */
export function entriesToAdd(
  pkg: Package,
  version: string,
  mentions: readonly VersionMention[],
): FileEntry[] {
  return [...groupBy(mentions, ({ path }) => path)].flatMap(([path, group]) => {
    const filename = inPackage(pkg, path);
    const text = group[0]?.text ?? '';
    const entries = group.flatMap(({ entry }) => (entry ? [{ ...entry, filename }] : []));
    const known = uniqueBy(entries, ({ key }) => key);
    const own = pkg.files.flatMap((file) => (file.path === path ? [file.entry] : []));
    const offsets = new Set(group.flatMap((mention) => mention.offsets));
    for (const entry of [...own, ...known]) dropCovered(offsets, spansOf(entry, text, version));
    return [...known, ...entriesFor(filename, text, version, [...offsets])];
  });
}

/** The options that name the package's files as they are, and `more`. Naming any file turns the search for others off. */
export function optionsWithFiles(
  pkg: Package,
  more: readonly FileEntry[],
): Pick<Options, 'packageFiles' | 'bumpFiles'> {
  const named = ({ entry, namedPath }: VersionFile): string | FileEntry =>
    shortEntry({ ...entry, filename: inPackage(pkg, namedPath) });
  const { source, settings } = pkg;
  const hasFoundSource = source !== undefined && isFound(source);
  // These follow without an entry, and an entry would stop a release once they are deleted.
  const following = [...NPM_LOCKFILES, LERNA_JSON];
  const ofMembers = new Set(pkg.standsFor?.flatMap(({ path, files }) => (path === '.' ? [] : files)));
  const others = pkg.files.filter(
    (file) =>
      !following.includes(basename(file.namedPath)) &&
      !ofMembers.has(file) &&
      !(hasFoundSource && file === source),
  );
  const kept = [...(namesBumpFiles(settings) ? [] : others.map(named)), ...toArray(settings.bumpFiles)];
  return {
    ...(hasFoundSource && { packageFiles: [named(source)] }),
    bumpFiles: [...kept, ...more.map(shortEntry)],
  };
}

export function aboutLeftBehind(all: readonly LeftBehind[]): Warning[] {
  return [...groupBy(all, ({ pkg }) => pkg)].map(([pkg, group]) => {
    const version = group[0]?.version ?? '';
    const mentions = group.map(({ mention }) => mention);
    const names = [...new Set(mentions.map(({ name }) => name))];
    const entries = entriesToAdd(pkg, version, mentions);
    const where = pkg.isMember ? ` under "packages"."${pkg.path}"` : '';
    const keepUp = namesBumpFiles(pkg.settings)
      ? `add ${JSON.stringify(entries).slice(1, -1)} to bumpFiles${where}`
      : `set ${JSON.stringify(optionsWithFiles(pkg, entries)).slice(1, -1)}${where}`;
    const leave = JSON.stringify(`!${inPackage(pkg, mentions[0]?.path ?? '')}`);
    const [has, it] = names.length > 1 ? ['have', 'them'] : ['has', 'it'];
    const advice = entries.length
      ? keepUp
      : 'mark the line with "tagwright-version" and add the file to bumpFiles with the type "marker"';
    const message = `${names.join(', ')} still ${has} the old version ${version}. To bump ${it} too, ${advice}. To leave a file alone, add ${leave} to bumpFiles.`;
    return warning('LEFT_BEHIND', aboutPackage(pkg, message));
  });
}

/** A file's name in an entry, where a leading `!` would leave it out. */
function inPackage({ settings }: Package, path: string): string {
  return relativePath(settings.cwd, path).replace(/^!/, './!');
}
