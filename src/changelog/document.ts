import { lineEnding, splice, type Span } from '../text/spans.js';
import type { IsVersion } from './headings.js';
import { firstMention, outline, type Heading, type Outline } from './outline.js';

export const DEFAULT_HEADER =
  '# Changelog\n\nNotable changes to this project, newest first, written from its [Conventional Commits](https://www.conventionalcommits.org).\n';

const GENERATED_START = '<!-- tagwright:unreleased: generated, and replaced by the next release -->';
const GENERATED_END = '<!-- /tagwright:unreleased -->';
const GENERATED = /^<!-- tagwright:unreleased\b[\s\S]*?^<!-- \/tagwright:unreleased -->(?:\r\n?|\n){0,2}/m;

export interface Update {
  /** The new sections, newest first, with line feeds. */
  sections: string;
  /** The versions whose old sections give way, or all of them. */
  replaces: ReadonlySet<string> | 'all';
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

/** Puts new sections above the newest release. Every character that it isn't asked to replace stays. */
export function updateChangelog(old: string | undefined, update: Update): string {
  const eol = lineEnding(old ?? '');
  const native = (text: string): string => (eol === '\n' ? text : text.replace(/\r?\n/g, eol));
  const { header, isVersion, replaces } = update;
  const sections = native(update.sections);
  if (!old?.trim()) return native(`${header ?? DEFAULT_HEADER}\n`) + sections;

  const generated = GENERATED.exec(old);
  let text = generated
    ? old.slice(0, generated.index) + old.slice(generated.index + generated[0].length)
    : old;
  if (header !== undefined) text = withHeader(text, native(`${header}\n`), update);
  const shape = outline(text, isVersion);
  const existing = sectionsOf(text, shape);
  const at = insertionPoint(text, shape, update);
  const replaced = existing.filter(({ version }) => replaces === 'all' || replaces.has(version ?? ''));
  const after = splice(
    text,
    replaced.map(({ start, end }) => ({ start, end, text: '' })),
  ).slice(at);
  const before = text.slice(0, at);
  if (!sections) return before + after;
  return before + eol.repeat(missingBreaks(before)) + sections + (after && eol) + after;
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
  const mention = newest || previousVersion === undefined ? undefined : firstMention(shape, previousVersion);
  return newest?.start ?? mention ?? trailerStart(text, shape.lines);
}

/** Where the link definitions at the end of the file start. */
function trailerStart(text: string, lines: Outline['lines']): number {
  const isDefinition = (line: string): boolean => /^\[[^\]]+\]:\s/.test(line);
  const lastOther = lines.findLastIndex((line) => line.text.trim() !== '' && !isDefinition(line.text));
  return lines.slice(lastOther + 1).find((line) => isDefinition(line.text))?.start ?? text.length;
}

function withHeader(text: string, header: string, update: Update): string {
  const shape = outline(text, update.isVersion);
  const start = outline(header, update.isVersion).bodyStart > 0 ? 0 : shape.bodyStart;
  const { headings } = shape;
  // With no release to go by, the introduction ends at the second heading: what follows may be old entries.
  const section =
    headings.find(({ kind }) => kind !== 'other') ??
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
  if (text === '') return 0;
  return 2 - Math.min(2, /(?:\r\n|\r|\n)*$/.exec(text.slice(-4))?.[0].match(/\r\n|\r|\n/g)?.length ?? 0);
}
