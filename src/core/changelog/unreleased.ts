import { lineEnding, splice, type Span, type Splice } from '../text/spans.js';
import type { IsVersion } from './headings.js';
import { encodeForPath } from './links.js';
import { isLinkDefinition, outline } from './outline.js';

// A section named Unreleased that people keep by hand, as Keep a Changelog describes it.

/** The Unreleased link, in its heading or definition. It captures the lead, the address, and the two ends with their separator. */
const UNRELEASED_LINK =
  /^(\[unreleased\]:[ \t]*<?|#+ \[unreleased\]\()(\S+\/compare\/)(\S+?)(\.{2,3}|%0D)(\w[^\s>)#?]*)/gim;

/** Where the text under the heading is, without the blank lines around it. */
export function handKeptNotes(text: string, isVersion: IsVersion): Span | undefined {
  const { headings, lines } = outline(text, isVersion);
  const heading = headings.find(({ kind }) => kind !== 'other');
  if (heading?.kind !== 'unreleased') return undefined;
  const next = headings.find(
    ({ start, level, kind }) => start > heading.start && (kind === 'release' || level <= heading.level),
  );
  const [title, ...below] = lines.filter(
    ({ start }) => start >= heading.start && start < (next?.start ?? Infinity),
  );
  const isUnderlined = !title?.text.startsWith('#') && /^[-=~^]+\s*$/.test(below[0]?.text ?? '');
  const filled = below.slice(Number(isUnderlined)).filter((line) => line.text.trim() !== '');
  const last = filled.findLast((line) => !isLinkDefinition(line));
  if (!filled[0] || !last) return undefined;
  return { start: filled[0].start, end: last.start + text.slice(last.start).search(/[\r\n]|$/) };
}

/** A section with `notes` as the first thing under its heading. */
export function withNotesOnTop(section: string, notes: string): string {
  const [heading = ''] = /^(?:<a .*\n+)?.*\n(?:[-=]+\n)?/.exec(section) ?? [];
  return `${heading}\n${notes}\n${section.slice(heading.length)}`;
}

/** Leaves the heading empty, unless a hook has changed what is under it. */
export function withoutHandKept(text: string, notes: string, isVersion: IsVersion): string {
  const span = handKeptNotes(text, isVersion);
  if (!span || text.slice(span.start, span.end) !== notes) return text;
  return text.slice(0, span.start).trimEnd() + text.slice(span.end);
}

/** Lets the Unreleased link start at the new tag, and gives the new version a definition like the others. */
export function withLinksAdvanced(text: string, version: string, tag: string, isVersion: IsVersion): string {
  const found = Array.from(text.matchAll(UNRELEASED_LINK));
  if (found.length === 0) return text;
  const { headings, lines } = outline(text, isVersion);
  const prose = new Set(lines.map(({ start }) => start));
  // An Unreleased heading below a release is history, and so is the definition that only such a heading uses.
  const newest = headings.find(({ kind }) => kind === 'release')?.start ?? Infinity;
  const [topmost = 0] = headings.filter(({ kind }) => kind === 'unreleased').map(({ start }) => start);
  const next = encodeForPath(tag);
  const splices = found.flatMap(
    ({ 1: lead = '', 2: address = '', 3: left = '', 4: dots = '', 5: right = '', index }): Splice[] => {
      // Bitbucket has the newer end first.
      const isReversed = !/\d/.test(left);
      const old = isReversed ? right : left;
      const isBuried = (lead.startsWith('#') ? index : topmost) > newest;
      if (isBuried || !prose.has(index) || old === next || !/\d/.test(old)) return [];
      const start = index + (lead + address + (isReversed ? left + dots : '')).length;
      const end = index + text.slice(index).search(/[\r\n]|$/);
      const needsDefinition = lead.startsWith('[') && !text.includes(`\n[${version}]:`);
      const definition = `${lineEnding(text)}[${version}]: ${address}${(isReversed ? [next, old] : [old, next]).join(dots)}`;
      return [
        { start, end: start + old.length, text: next },
        ...(needsDefinition ? [{ start: end, end, text: definition }] : []),
      ];
    },
  );
  return splice(text, splices);
}
