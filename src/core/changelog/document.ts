import { fenceTracker } from '../text/fences.js';
import { lineEnding, splice, type Span } from '../text/spans.js';
import { groupBy } from '../text/values.js';
import type { IsVersion } from './headings.js';
import { firstMention, isLinkDefinition, outline, type Heading, type Outline } from './outline.js';

const DEFAULT_HEADER =
  '# Changelog\n\nNotable changes to this project, newest first, written from its [Conventional Commits](https://www.conventionalcommits.org).\n';

const GENERATED_START = '<!-- tagwright:unreleased: generated, and replaced by the next release -->';
const GENERATED_END = '<!-- /tagwright:unreleased -->';
const GENERATED = /^<!-- tagwright:unreleased\b[\s\S]*?^<!-- \/tagwright:unreleased -->(?:\r\n?|\n){0,2}/gm;

export interface Update {
  /** The new section, with line feeds. It may be empty. */
  pending: string;
  /** Past releases, newest first. Each takes the place of its old section. */
  rebuilt: readonly { version: string; text: string }[];
  /** Old sections that nothing takes the place of go too. */
  replacesAll: boolean;
  /** Below zero when `a` is the older. */
  compare: (a: string, b: string) => number;
  /** Takes the place of the title and introduction. */
  header: string | undefined;
  previousVersion: string | undefined;
  isVersion: IsVersion;
}

export interface ReleaseSection extends Span {
  version: string | undefined;
}

/** Marks a section as generated, so that the next update replaces it. */
export function markUnreleased(section: string): string {
  return `${GENERATED_START}\n\n${section}\n${GENERATED_END}\n`;
}

/** The changelog without its generated Unreleased section. One that is shown in a code fence is an example. */
export function withoutGenerated(text: string): string {
  return text.replace(GENERATED, (section, offset: number) => {
    const inFence = fenceTracker();
    return [...text.slice(0, offset).split('\n'), GENERATED_START].map(inFence).at(-1) ? section : '';
  });
}

/** Puts the new section above the newest release. Every character that it isn't asked to replace stays. */
export function updateChangelog(old: string | undefined, update: Update): string {
  const eol = lineEnding(old ?? '');
  const native = (text: string): string => (eol === '\n' ? text : text.replace(/\r?\n/g, eol));
  const { header, isVersion, pending, rebuilt, replacesAll } = update;
  let text = old?.trim() ? withoutGenerated(old) : native(`${header ?? DEFAULT_HEADER}\n`);
  if (header !== undefined) text = withHeader(text, native(`${header}\n`), update);

  const shape = outline(text, isVersion);
  const existing = sectionsOf(text, shape);
  const top = insertionPoint(text, shape, update);
  const fresh = new Set(rebuilt.map(({ version }) => version));
  const dropped = existing.filter(({ version }) => replacesAll || fresh.has(version ?? ''));
  const placeOf = (version: string): number => {
    if (replacesAll) return top;
    const next = existing.find(
      (other) => !other.version || !isVersion(other.version) || update.compare(other.version, version) <= 0,
    );
    return next?.start ?? existing.at(-1)?.end ?? top;
  };
  const added = groupBy(
    [{ at: top, text: pending }, ...rebuilt.map((past) => ({ at: placeOf(past.version), text: past.text }))],
    ({ at }) => at,
  );

  const ends = new Map(dropped.map(({ start, end }) => [start, end]));
  const pieces: Piece[] = [];
  let done = 0;
  for (const at of [...new Set([...added.keys(), ...ends.keys()])].sort((a, b) => a - b)) {
    pieces.push({ text: text.slice(done, Math.max(done, at)), isNew: false });
    for (const section of added.get(at) ?? []) pieces.push({ text: native(section.text), isNew: true });
    done = Math.max(done, ends.get(at) ?? at);
  }
  return joinPieces([...pieces, { text: text.slice(done), isNew: false }], eol);
}

interface Piece {
  text: string;
  isNew: boolean;
}

/** New text gets a blank line on either side. */
function joinPieces(pieces: readonly Piece[], eol: string): string {
  const filled = pieces.filter(({ text }) => text !== '');
  const spaced = filled.map(({ text, isNew }, index) => {
    const before = filled[index - 1];
    return before && (isNew || before.isNew) ? eol.repeat(missingBreaks(before.text)) + text : text;
  });
  // Unlike `join`, adding strings copies nothing, which saves memory in a long rebuild.
  return spaced.reduce((joined, text) => joined + text, '');
}

/** The changelog's releases, each with the text that belongs to it. */
export function releaseSections(text: string, isVersion: IsVersion): ReleaseSection[] {
  return sectionsOf(text, outline(text, isVersion));
}

function sectionsOf(text: string, { headings, lines }: Outline): ReleaseSection[] {
  const releases = headings.filter(({ kind }) => kind !== 'other');
  return releases.flatMap(({ kind, start, version, level }, index) => {
    if (kind !== 'release') return [];
    // What follows the oldest release, such as a licence or link definitions, isn't part of it.
    const closes = (heading: Heading): boolean =>
      heading.start > start && heading.level <= Math.min(level, 2);
    const end = releases[index + 1]?.start ?? headings.find(closes)?.start ?? trailerStart(text, lines);
    return [{ start, end, version }];
  });
}

function insertionPoint(text: string, shape: Outline, { previousVersion }: Update): number {
  const newest = shape.headings.find(({ kind }) => kind === 'release');
  const mention = previousVersion === undefined ? undefined : firstMention(shape, previousVersion);
  return Math.min(newest?.start ?? trailerStart(text, shape.lines), mention ?? Infinity);
}

/** Where the link definitions at the end of the file start. */
function trailerStart(text: string, lines: Outline['lines']): number {
  const lastOther = lines.findLastIndex((line) => line.text.trim() !== '' && !isLinkDefinition(line));
  return lines.slice(lastOther + 1).find(isLinkDefinition)?.start ?? text.length;
}

function withHeader(text: string, header: string, update: Update): string {
  const shape = outline(text, update.isVersion);
  const start = outline(header, update.isVersion).bodyStart > 0 ? 0 : shape.bodyStart;
  const { headings } = shape;
  // With no release to go by, the introduction ends at the second heading: what follows may be old entries.
  const section =
    headings.find(({ kind, numbered }) => kind !== 'other' || numbered) ??
    headings.find(({ level }, index) => index > 0 || level > 1);
  const end = Math.min(section?.start ?? text.length, insertionPoint(text, shape, update));
  const old = text.slice(start, end).trim();
  const inPlace =
    old === header.trim() ||
    (end - start < header.trim().length && text.slice(start).trimStart().startsWith(header.trim()));
  return inPlace ? text : text.slice(0, start) + header + text.slice(end);
}

/** How many line breaks it takes for `text` to end in a blank line. */
function missingBreaks(text: string): number {
  return 2 - Math.min(2, /(?:\r\n|\r|\n)*$/.exec(text.slice(-4))?.[0].match(/\r\n|\r|\n/g)?.length ?? 0);
}

/** The changelog without one release's section. */
export function withoutRelease(text: string, version: string, isVersion: IsVersion): string {
  const sections = releaseSections(text, isVersion).filter((section) => section.version === version);
  const cuts = sections.map(({ start, end }) => ({ start, end, text: '' }));
  return splice(text, cuts);
}
