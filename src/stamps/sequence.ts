import { lineEnding, type Span, type Splice } from '../text/spans.js';
import { outermostBlocks, type Block, type Piece } from './blocks.js';
import type { SequenceStyle } from './types.js';

const QUOTES = { double: '"', single: "'", none: '' };
const SEPARATORS = [',', ';'];
const BEFORE_A_KEY = [
  ...SEPARATORS,
  '{',
  'static',
  'readonly',
  'public',
  'private',
  'protected',
  'const',
  'let',
  'var',
];

/** The blocks that get a number. */
export function numberedBlocks(text: string, { stopwords = [] }: SequenceStyle): Block[] {
  if (stopwords.length === 0) return outermostBlocks(text);
  return outermostBlocks(text).filter(({ start }) => {
    const line = lineBefore(text, start);
    const words = line.split(/[^\w$]+/);
    return !stopwords.some((word) => (/^[\w$]+$/.test(word) ? words.includes(word) : line.includes(word)));
  });
}

/** Sets `key` in each block to the next number from `first`, adding it where it is missing. */
export function numberBlocks(text: string, key: string, first: number, style: SequenceStyle): Splice[] {
  const { quote = 'double', delimiter = ':', terminator = ',' } = style;
  const blocks = numberedBlocks(text, style);
  const sign = delimiter.trim();
  const name = quote === 'double' ? JSON.stringify(key) : QUOTES[quote] + key + QUOTES[quote];
  // The file shows whether a space follows the delimiter.
  const sample = blocks.flatMap(({ pieces }) =>
    pieces.filter((_, index) => pieces[index - 1]?.text === sign).slice(0, 1),
  )[0];
  const space = sample?.gap === '' ? '' : ' ';
  const eol = lineEnding(text);
  return blocks.flatMap((block, index) => {
    const number = String(first + index);
    const values = valuesOf(block.pieces, [key, JSON.stringify(key), `'${key}'`], sign);
    if (values.length) return values.map((span) => ({ ...span, text: number }));
    const member = name + delimiter + (delimiter.endsWith(' ') ? '' : space) + number;
    const [next] = block.pieces;
    const at = block.start + 1;
    if (next) {
      // Before any comment on a line of its own, which belongs to the member below it.
      const ownLine = /(?:\r\n?|\n)([ \t]*)(?=\S)/.exec(text.slice(at, next.end));
      const inFirstLine =
        text.slice(at, next.start).includes('/*') && !/^\s*\n/.test(text.slice(at, next.start));
      const useLine = next.startsLine && ownLine && !inFirstLine;
      const start = useLine ? at + ownLine.index + ownLine[0].length : next.start;
      return [
        { start, end: start, text: member + terminator + (useLine ? eol + ownLine[1] : next.gap || space) },
      ];
    }
    // JSON allows no comma after the last member.
    const alone = member + (terminator.trim() === ',' ? '' : terminator);
    const lead = /^[ \t]*\r?\n/.test(text.slice(at, block.end))
      ? `${eol}${/^[ \t]*/.exec(lineBefore(text, block.start))?.[0]}${indentUnit(text)}`
      : /^ ?/.exec(text.slice(at, block.end))?.[0];
    return [{ start: at, end: at, text: lead + alone }];
  });
}

/** The values of the block's own members that have one of these names. */
function valuesOf(pieces: readonly Piece[], names: readonly string[], sign: string): Span[] {
  return pieces.flatMap((piece, index) => {
    const opensMember =
      index === 0 || piece.startsLine || BEFORE_A_KEY.includes(pieces[index - 1]?.text ?? '');
    if (!opensMember || !names.includes(piece.text)) return [];
    // A class field may have a type between its name and its value.
    const typed = sign !== ':' && pieces[index + 1]?.text === ':';
    const from = index + (typed ? 4 : 2);
    if (pieces[from - 1]?.text !== sign || !pieces[from]) return [];
    const after = pieces.findIndex(
      (other, at) => at > from && (SEPARATORS.includes(other.text) || other.startsLine),
    );
    return [{ start: pieces[from].start, end: pieces.at(after < 0 ? -1 : after - 1)?.end ?? 0 }];
  });
}

function lineBefore(text: string, offset: number): string {
  const near = text.slice(Math.max(0, offset - 1000), offset);
  return near.slice(near.lastIndexOf('\n') + 1);
}

function indentUnit(text: string): string {
  return /^[ \t]+(?=\S)/m.exec(text)?.[0] ?? '  ';
}
