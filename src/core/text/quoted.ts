import { fencedLines } from './fences.js';

const QUOTE_TAG = /<(\/?)(?:details|blockquote)(?:\s[^<>]{0,200})?>/gi;
/** A sentence may start with such a tag too. A quotation has it by itself, or with more markup. */
const OPENS_QUOTE =
  /^\s*(?:[*-]\s+)?(?:<\w[^<>]{0,200}>\s*){0,5}<(?:details|blockquote)(?:\s[^<>]{0,200})?>/i;

const OPENS_AFTER_WORDS = /<details(?:\s[^<>]{0,200})?>\s*<summary|<blockquote>\s*<\w/i;

/**
 * For each line, whether it is in a `<details>` or `<blockquote>`, where update bots quote other projects' notes.
 * Bots cut long messages off, so one that is never closed runs to the end.
 */
export function quotedLines(lines: readonly string[], fenced: readonly boolean[]): boolean[] {
  // A tag in a code span is only spoken of.
  const prose = lines.map((line) => (line.includes('<') ? line.replace(/`[^`]{1,200}`/g, 'code') : ''));
  const lastClosing = prose.findLastIndex((line) => /<\/(?:details|blockquote)>/i.test(line));
  let depth = 0;
  return prose.map((line, index) => {
    const opening = !fenced[index] && OPENS_QUOTE.exec(line);
    const opens = opening && (index <= lastClosing || /^\s*(?:<|$)/.test(line.slice(opening[0].length)));
    const isQuoted = depth > 0 || Boolean(opens);
    if (isQuoted || (!fenced[index] && index < lastClosing && OPENS_AFTER_WORDS.test(line)))
      for (const [, closes] of line.matchAll(QUOTE_TAG)) depth = Math.max(0, depth + (closes ? -1 : 1));
    return isQuoted;
  });
}

/** For each line, whether it is code or a quotation, and so says nothing about the commit itself. */
export function inertLines(lines: readonly string[]): boolean[] {
  const fenced = fencedLines(lines);
  return quotedLines(lines, fenced).map((quoted, index) => quoted || fenced[index] === true);
}
