import type { Span } from '../text/spans.js';
import { attempt } from '../text/values.js';
import { escapeRegExp } from '../text/words.js';
import { FormatUpdater, type FileEntry } from './updater.js';

// Finds where a version stands in a text that no format is known for, and makes the entries that would keep it up.

/** One place of a version, known by what stands before it on its line. */
export interface Place {
  lead: string;
  line: number;
}

const LEAD_LENGTH = 24;
const MOST_LINES_OF_CONTEXT = 6;
const ANY_VERSION = /(?<!\d|\d\.)\d+(?:\.\d+)+(?:-[\w.]*\w)?/g;

/** Where the version stands as a whole, and not as part of a longer number. */
export function offsetsOf(text: string, version: string): number[] {
  const offsets: number[] = [];
  for (let at = text.indexOf(version); at >= 0; at = text.indexOf(version, at + 1)) {
    const [before, after] = [
      text.slice(Math.max(0, at - 2), at),
      text.slice(at + version.length, at + version.length + 2),
    ];
    if (!/\d\.?$/.test(before) && !/^\.?\d/.test(after)) offsets.push(at);
  }
  return offsets;
}

/** Numbers in it, such as a date's, may change with each release. */
export function leadAt(text: string, offset: number): string {
  const near = text.slice(Math.max(0, offset - 10 * LEAD_LENGTH), offset);
  return near
    .slice(near.lastIndexOf('\n') + 1)
    .replace(/\d[\d.]*(?:-[\w.]*\d)?/g, '0')
    .slice(-LEAD_LENGTH);
}

/** The places at which a change of some lines put the version in the stead of one that `wasOwn` knows. */
export function placesGiven(
  { removed, added, line }: { removed: readonly string[]; added: readonly string[]; line: number },
  version: string,
  wasOwn: (version: string) => boolean,
): Place[] {
  if (!added.some((text) => text.includes(version))) return [];
  const old = removed.flatMap((text) =>
    Array.from(text.matchAll(ANY_VERSION), ({ 0: found, index }) => ({ found, lead: leadAt(text, index) })),
  );
  // What follows a version in a file's name looks like a prerelease.
  const leads = new Set(
    old
      .filter(({ found }) => found !== version && [found, found.replace(/-.*/, '')].some(wasOwn))
      .map(({ lead }) => lead),
  );
  return added.flatMap((text, index) =>
    offsetsOf(text, version)
      .map((offset) => ({ lead: leadAt(text, offset), line: line + index }))
      .filter(({ lead }) => leads.has(lead)),
  );
}

/** The offsets that those places have in a later text: for each, the nearest with the same lead. */
export function findPlaces(text: string, version: string, places: readonly Place[]): number[] {
  let [line, done] = [1, 0];
  const candidates = offsetsOf(text, version).map((offset) => {
    line += text.slice(done, (done = offset)).split('\n').length - 1;
    return { offset, line, lead: leadAt(text, offset) };
  });
  const found = new Set<number>();
  for (const place of places) {
    const [nearest] = candidates
      .filter(({ lead, offset }) => lead === place.lead && !found.has(offset))
      .sort((a, b) => Math.abs(a.line - place.line) - Math.abs(b.line - place.line));
    if (nearest) found.add(nearest.offset);
  }
  return [...found];
}

/** Entries that change the version at these offsets and leave its look-alikes: the file's own format, its markers, or patterns. */
export function entriesFor(
  filename: string,
  text: string,
  version: string,
  offsets: readonly number[],
): FileEntry[] {
  const entries: FileEntry[] = [];
  let left = offsets;
  const take = (entry: FileEntry): void => {
    const spans = spansOf(entry, text, version);
    const rest = left.filter((offset) => !spans.some(({ start, end }) => start <= offset && offset < end));
    if (rest.length < left.length) entries.push(entry);
    left = rest;
  };
  take({ filename });
  take({ filename, type: 'marker' });
  for (const offset of offsets) {
    const pattern = left.includes(offset) ? patternFor(text, version, offset, offsets) : undefined;
    if (pattern) take({ filename, pattern });
  }
  return entries;
}

/** What an entry would change in the text; nothing unless it finds this version there. */
export function spansOf(entry: FileEntry, text: string, version: string): Span[] {
  return attempt(() => new FormatUpdater(entry, version).spans(text, version)) ?? [];
}

/** It takes in ever more of what comes before, until it matches nothing but the places that are meant. */
function patternFor(
  text: string,
  version: string,
  offset: number,
  meant: readonly number[],
): string | undefined {
  const tail = /^[-_.+][A-Za-z]\w*/.exec(
    text.slice(offset + version.length, offset + version.length + 20),
  )?.[0];
  const group = tail
    ? String.raw`(\d[\w.+-]*?)${escapeRegExp(tail)}`
    : String.raw`(\d+(?:\.\d+)+(?:-[\w.]*\w)?)`;
  const lines = text.slice(Math.max(0, offset - 2000), offset).split('\n');
  const own = lines.at(-1) ?? '';
  // A pattern that takes in another place of the version would not match once that is a prerelease.
  const since = own.slice(own.includes(version) ? own.lastIndexOf(version) + version.length : 0).slice(-40);
  const contexts = [
    ...(since === own || !/[a-z]/i.test(since) ? [] : [literally(since.replace(/^\w*\W*(?=\w)/, ''))]),
    ...lines.slice(-MOST_LINES_OF_CONTEXT).map(
      (_, count) =>
        String.raw`^\s*${literally(
          lines
            .slice(-count - 1)
            .join('\n')
            .trimStart(),
        )}`,
    ),
  ];
  const matchesOnlyMeant = (pattern: string): boolean =>
    Array.from(text.matchAll(new RegExp(pattern, 'gmd'))).every(({ indices }) =>
      meant.includes(indices?.[1]?.[0] ?? -1),
    );
  return contexts.map((context) => context + group).find(matchesOnlyMeant);
}

function literally(text: string): string {
  return escapeRegExp(text)
    .replace(/\d+/g, '\\d+')
    .replace(/\s*\n\s*|\s{2,}/g, '\\s+');
}
