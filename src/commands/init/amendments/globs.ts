import { resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Span } from '../../../core/text/spans.js';
import { groupBy, toArray } from '../../../core/text/values.js';
import { literally, spansOf } from '../../../core/updaters/places.js';
import { asEntry, type FileEntry } from '../../../core/updaters/updater.js';
import type { FileCache } from '../../../system/files/cache.js';
import { textOf, versionIn } from '../files.js';
import { mapOptions } from '../package-settings.js';
import type { ProjectReader } from '../project-reader.js';
import type { Trial } from '../replay/replay.js';
import type { Amendment } from './amendment.js';

type Entry = string | FileEntry;

/** Like files in sibling folders become one glob, in the root's `bumpFiles` and in each package's. */
export function byGlobs({ options }: Trial, { cwd, cache }: ProjectReader): Amendment[] {
  const general = mapOptions(options, cwd, (own, folder) =>
    own.bumpFiles ? { ...own, bumpFiles: merged(toArray(own.bumpFiles), folder, cache) } : own,
  );
  return isDeepStrictEqual(general, options) ? [] : [{ options: general, winsTies: true }];
}

function merged(entries: readonly Entry[], folder: string, cache: FileCache): Entry[] {
  const choices = entries.flatMap((entry) => globsFor(entry).map((general) => ({ entry, general })));
  const alike = [...groupBy(choices, ({ general }) => JSON.stringify(general)).values()];
  const replaced = new Map<Entry, Entry>();
  for (const group of alike.filter(({ length }) => length > 1).sort((a, b) => b.length - a.length)) {
    const [{ general }] = group as [(typeof choices)[number]];
    const own = group.map(({ entry }) => entry);
    if (own.some((entry) => replaced.has(entry))) continue;
    if (standsFor(asEntry(general), own.map(asEntry), folder, cache))
      for (const entry of own) replaced.set(entry, general);
  }
  return [...new Set(entries.map((entry) => replaced.get(entry) ?? entry))];
}

/** The entry with a `*` for each of its folders in turn. A pattern that names that folder keeps only what follows the name. */
function globsFor(given: Entry): Entry[] {
  const entry = asEntry(given);
  // A name that would be special in a glob is left as it is.
  const parts = /^[\w@][\w@./-]*$/.test(entry.filename) ? entry.filename.split('/') : [];
  return parts.slice(0, -1).map((name, at) => {
    const filename = parts.with(at, '*').join('/');
    if (typeof given === 'string') return filename;
    const { pattern } = entry;
    const rest = typeof pattern === 'string' && pattern.split(literally(name)).at(-1);
    return { ...entry, filename, ...(rest && !rest.startsWith('(') && { pattern: rest }) };
  });
}

/** Whether the glob changes in these files just what their entries do, and finds no other version in the few further files that it may match. */
function standsFor(
  general: FileEntry,
  entries: readonly FileEntry[],
  folder: string,
  cache: FileCache,
): boolean {
  const byName = new Map(entries.map((entry) => [entry.filename, entry]));
  const textAt = (filename: string): string => textOf(resolve(folder, filename)) ?? '';
  const version = entries[0] && versionIn(entries[0], folder);
  const matched = cache.expand(folder, [general.filename]);
  const places = (entry: FileEntry): Span[] => spansOf(entry, textAt(entry.filename), version ?? '');
  const fits = (filename: string): boolean => {
    const entry = { ...general, filename };
    const own = byName.get(filename);
    if (own) return JSON.stringify(places(entry)) === JSON.stringify(places(own));
    return places(entry).length > 0 || (general.current === true && versionIn(entry, folder) === '');
  };
  const covered = matched.filter((name) => byName.has(name)).length;
  return covered === entries.length && 2 * covered >= matched.length && matched.every(fits);
}
