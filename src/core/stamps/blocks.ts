import { MAX_DEPTH } from '../limits.js';
import { lazy } from '../text/lazy.js';
import { SyntaxProblem, TooDeep, type Span } from '../text/spans.js';

type Tokenize = (text: string) => Iterable<{ type: string; value: string }>;
const jsTokens = lazy<Tokenize | { default: Tokenize }>('js-tokens');

export interface Piece extends Span {
  /** A whole bracketed group counts as one piece, whose text is its opening bracket. */
  text: string;
  /** The white space before it, and whether a line ends between it and the piece before. */
  gap: string;
  startsLine: boolean;
}

/** An outermost `{…}`, with what stands directly in it. */
export interface Block extends Span {
  pieces: Piece[];
}

const OPENERS = ['{', '[', '('];
const CLOSERS = ['}', ']', ')'];

/** The outermost blocks of JSON, JavaScript or TypeScript. Braces in strings, comments and patterns don't count. */
export function outermostBlocks(text: string): Block[] {
  const loaded = jsTokens();
  const blocks: Block[] = [];
  const open: Piece[] = [];
  let block: (Block & { depth: number }) | undefined;
  let end = 0;
  let [gap, startsLine] = ['', false];
  for (const { type, value } of ('default' in loaded ? loaded.default : loaded)(text)) {
    const piece = { start: end, end: (end += value.length), text: value, gap, startsLine };
    if (type === 'WhiteSpace' || type === 'LineTerminatorSequence' || type.endsWith('Comment')) {
      gap = type.endsWith('Comment') ? '' : gap + value;
      startsLine ||= type === 'LineTerminatorSequence';
      continue;
    }
    [gap, startsLine] = ['', false];
    if (type === 'TemplateTail' || (type === 'Punctuator' && CLOSERS.includes(value))) {
      const opened = open.pop();
      if (!opened || OPENERS.indexOf(opened.text) !== CLOSERS.indexOf(value))
        throw new SyntaxProblem(`"${value}" closes nothing`, piece.start);
      opened.end = end;
      if (block?.depth !== open.length + 1) continue;
      blocks.push({ start: block.start, end, pieces: block.pieces });
      block = undefined;
      continue;
    }
    if (block?.depth === open.length) block.pieces.push(piece);
    if (type !== 'TemplateHead' && !(type === 'Punctuator' && OPENERS.includes(value))) continue;
    if (!block && value === '{' && open.every((outer) => OPENERS.includes(outer.text)))
      block = { ...piece, pieces: [], depth: open.length + 1 };
    if (open.push(piece) > MAX_DEPTH) throw new TooDeep(MAX_DEPTH, piece.start);
  }
  if (open[0]) throw new SyntaxProblem(`"${open[0].text}" is never closed`, open[0].start);
  return blocks;
}
