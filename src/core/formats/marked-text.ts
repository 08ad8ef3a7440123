import { spanOf, SyntaxProblem, type Span } from '../text/spans.js';

const LINE = /tagwright-version|x-release-please-version/;
/** release-please puts a single number on these lines, and in the blocks that start with the same words. */
const FOREIGN_LINE = /x-release-please-(?:major|minor|patch)\b/;
const EDGE =
  /\b(?:(?:tagwright|x-release-please)-(?:(start-version)|end)|x-release-please-(start)-(?:major|minor|patch))\b/g;

/** The lines that have a marker of their own, and each block as the pieces of its other lines. */
export function markedText(text: string): { lines: Span[]; blocks: Span[][] } {
  const lines: Span[] = [];
  const blocks: Span[][] = [];
  let open: { marker: string; start: number; pieces: Span[] } | undefined;
  for (const { 0: line, index } of text.matchAll(/.+/g)) {
    const whole = spanOf(index, line);
    const isMarked = LINE.test(line);
    if (isMarked) lines.push(whole);
    const isPlain = !isMarked && !FOREIGN_LINE.test(line);
    let { start } = whole;
    for (const { 0: marker, 1: ours, 2: foreign, index: at } of line.matchAll(EDGE)) {
      if (open && (ours ?? foreign)) throw unclosed(open);
      if (isPlain) open?.pieces.push({ start, end: index + at });
      if (open) blocks.push(open.pieces);
      open = ours ? { marker, start: index + at, pieces: [] } : undefined;
      start = index + at + marker.length;
    }
    if (isPlain) open?.pieces.push({ start, end: whole.end });
  }
  if (open) throw unclosed(open);
  return { lines, blocks };
}

function unclosed({ marker, start }: { marker: string; start: number }): SyntaxProblem {
  return new SyntaxProblem(
    `"${marker}" is never closed with "${marker.replace('start-version', 'end')}"`,
    start,
  );
}
