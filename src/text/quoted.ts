import { fencedLines } from './fences.js';

const QUOTE_TAG = /<(\/?)(?:details|blockquote)(?:\s[^<>]{0,200})?>/gi;
/** A sentence may start with such a tag too. A quotation has it by itself, or with more markup. */
const OPENS_QUOTE =
  /^\s*(?:[*-]\s+)?(?:<\w[^<>]{0,200}>\s*){0,5}<(?:details|blockquote)(?:\s[^<>]{0,200})?>/i;

/**
 * For each line, whether it is in a `<details>` or `<blockquote>`, where update bots quote other projects' notes.
 * Bots cut long messages off, so one that is never closed runs to the end.
 */
export function quotedLines(lines: readonly string[], fenced: readonly boolean[]): boolean[] {
  const lastClosing = lines.findLastIndex((line) => /<\/(?:details|blockquote)>/i.test(line));
  let depth = 0;
  return lines.map((line, index) => {
    const opening = depth === 0 && !fenced[index] && OPENS_QUOTE.exec(line);
    const opens = opening && (index <= lastClosing || /^\s*(?:<|$)/.test(line.slice(opening[0].length)));
    if (depth === 0 && !opens) return false;
    for (const [, closes] of line.matchAll(QUOTE_TAG)) depth = Math.max(0, depth + (closes ? -1 : 1));
    return true;
  });
}

/** For each line, whether it is code or a quotation, and so says nothing about the commit itself. */
export function inertLines(lines: readonly string[]): boolean[] {
  const fenced = fencedLines(lines);
  return quotedLines(lines, fenced).map((quoted, index) => quoted || fenced[index] === true);
}
