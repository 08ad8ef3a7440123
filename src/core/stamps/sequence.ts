import { lineEnding, type Splice } from '../text/spans.js';
import { outermostBlocks, type Block, type Piece } from './blocks.js';
import type { SequenceStyle } from './types.js';

const QUOTES = { double: '"', single: "'", none: '' };
const SEPARATORS = [',', ';'];
const MODIFIERS = ['static', 'readonly', 'public', 'private', 'protected', 'override', 'const', 'let', 'var'];
const OPERATOR = /^[-+*/%&|^<>=?:.]+$/;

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
  const name =
    quote === 'double' || (quote === 'none' && !/^[\p{L}_$][\p{L}\d_$]*$/u.test(key))
      ? JSON.stringify(key)
      : QUOTES[quote] + key + QUOTES[quote];
  // The file shows whether a space follows the delimiter.
  const sample = blocks.flatMap(({ pieces }) =>
    pieces.filter((_, index) => pieces[index - 1]?.text === sign).slice(0, 1),
  )[0];
  const space = sample?.gap === '' ? '' : ' ';
  const spellings = [key, JSON.stringify(key), `'${key}'`];
  const eol = lineEnding(text);
  return blocks.flatMap((block, index) => {
    const number = String(first + index);
    const assignment = delimiter + (delimiter.endsWith(' ') ? '' : space) + number;
    const updates = setMembers(block.pieces, spellings, sign, assignment, number);
    return updates.length ? updates : addMember(text, block, name + assignment, { terminator, space, eol });
  });
}

/** Puts a member first in a block, laid out like those that are there. */
function addMember(
  text: string,
  block: Block,
  member: string,
  { terminator, space, eol }: Record<'terminator' | 'space' | 'eol', string>,
): Splice {
  const [next] = block.pieces;
  const at = block.start + 1;
  const before = text.slice(at, next?.start ?? block.end);
  if (next) {
    // It goes above any comment on a line of its own, which belongs to the member below it.
    const ownLine = /(?:\r\n?|\n)([ \t]*)(?=\S)/.exec(text.slice(at, next.end));
    const hasCommentInFirstLine = before.includes('/*') && !/^\s*\n/.test(before);
    const useLine = next.startsLine && ownLine && !hasCommentInFirstLine;
    const start = useLine ? at + ownLine.index + ownLine[0].length : next.start;
    return {
      start,
      end: start,
      text: member + terminator + (useLine ? eol + ownLine[1] : next.gap || space),
    };
  }
  // JSON allows no comma after the last member.
  const alone = member + (terminator.trim() === ',' ? '' : terminator);
  const lead = /^[ \t]*\r?\n/.test(before)
    ? `${eol}${/^[ \t]*/.exec(lineBefore(text, block.start))?.[0]}${indentUnit(text)}`
    : /^ ?/.exec(before)?.[0];
  return { start: at, end: at, text: lead + alone };
}

/** A block's members: they end at a comma or semicolon, or at a line end where the expression doesn't go on. */
function membersOf(pieces: readonly Piece[]): Piece[][] {
  const members: Piece[][] = [[]];
  let angles = 0;
  pieces.forEach((piece, index) => {
    const before = pieces[index - 1]?.text ?? '';
    // A `<` with no space before it opens type arguments, whose commas end nothing.
    const mayOpen = piece.text === '<' && !piece.gap;
    if (mayOpen && pieces.slice(index, index + 50).some(({ text }) => /^>+$/.test(text))) angles++;
    else if (/^>+$/.test(piece.text)) angles = Math.max(0, angles - piece.text.length);
    const separates = angles === 0 && SEPARATORS.includes(piece.text);
    const breaks =
      piece.startsLine && !OPERATOR.test(piece.text) && (!OPERATOR.test(before) || before === '>');
    if (separates || breaks || (before === '{' && !OPERATOR.test(piece.text))) members.push([]);
    if (!separates) members.at(-1)?.push(piece);
  });
  return members;
}

/** Sets the block's own members that have one of these names. */
function setMembers(
  pieces: readonly Piece[],
  names: readonly string[],
  sign: string,
  assignment: string,
  number: string,
): Splice[] {
  return membersOf(pieces).flatMap((member) => {
    const [name, ...rest] = member.slice(member.findIndex(({ text }) => !MODIFIERS.includes(text)));
    const last = member.at(-1);
    if (!name || !last || !names.includes(name.text)) return [];
    if (rest[0] && ![sign, ':', '?', '!'].includes(rest[0].text)) return [];
    // A shorthand property, or a class field with only a type, has no value yet.
    const at = rest.findIndex(({ text }) => text === sign);
    const value = at < 0 ? undefined : rest[at + 1];
    return { start: value?.start ?? last.end, end: last.end, text: value ? number : assignment };
  });
}

function lineBefore(text: string, offset: number): string {
  const near = text.slice(Math.max(0, offset - 1000), offset);
  return near.slice(near.lastIndexOf('\n') + 1);
}

function indentUnit(text: string): string {
  return /^[ \t]+(?=\S)/m.exec(text)?.[0] ?? '  ';
}
