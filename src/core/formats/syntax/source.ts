import { MAX_DEPTH } from '../../limits.js';
import { SyntaxProblem, TooDeep, type Span } from '../../text/spans.js';
import type { Scalar } from '../format.js';

export interface Token extends Span {
  kind: 'string' | 'word' | 'mark' | 'break';
  text: string;
}

/** A statement, or an argument in a call, with the blocks and calls around it. */
export interface Statement {
  tokens: Token[];
  /** The name before each enclosing bracket, outermost first. */
  within: string[];
}

function lexer(comment: string, string: string): RegExp {
  return new RegExp(String.raw`(?:${comment}|\\\r?\n)|(${string})|([\w$]+)|([\r\n;,])|(\S)`, 'g');
}

const quoted = (quote: string, more = ''): string =>
  String.raw`${quote}(?:${more}[^${quote}\\\r\n$]+(?![^${quote}\\\r\n$])|\$|\\\r?[^])*${quote}`;
const tripled = (quote: string): string => String.raw`${quote}{3}(?:\\[^]|[^\\])*?${quote}{3}`;

const INTERPOLATION = String.raw`\$\{(?:[^{}"\n]|"[^"\n]*"|\{[^{}\n]*\})*\}|`;

export const PYTHON = lexer(
  '#.*',
  `[rRuUbBfF]{0,2}(?:${tripled('"')}|${tripled("'")}|${quoted('"')}|${quoted("'")})`,
);
export const TOML = lexer('#.*', `${tripled('"')}|'{3}[^]*?'{3}|${quoted('"')}|'[^'\\n]*'`);
const JVM_STRING = String.raw`"{3}[^]*?"{3}|${tripled("'")}|${quoted('"', INTERPOLATION)}|${quoted("'")}`;
/** With /slashy/ strings where a division can't stand. */
export const GROOVY = lexer(
  String.raw`\/\/.*|\/\*[^]*?\*\/`,
  String.raw`${JVM_STRING}|\/(?<=[~(=,] ?\/)(?:[^/\\\n]|\\.)+\/`,
);
/** With a comment in a comment, and `quoted names`. */
export const KOTLIN = lexer(
  String.raw`\/\/.*|\/\*(?:[^/*]|\/(?!\*)|\*(?!\/)|\/\*(?:[^*]|\*(?!\/))*\*\/)*\*\/`,
  `${JVM_STRING}|\`[^\`\\n]*\``,
);

/** The tokens of source code, without comments and white space. */
export function* tokens(text: string, language: RegExp): Generator<Token> {
  for (const { 0: token, 1: string, 2: word, 3: pause, 4: mark, index } of text.matchAll(language)) {
    const kind = string ? 'string' : word ? 'word' : pause ? 'break' : mark && 'mark';
    if (kind) yield { kind, text: token, start: index, end: index + token.length };
  }
}

/** Splits source code at line ends, semicolons and commas, and follows its brackets. */
export function statements(text: string, language: RegExp): Statement[] {
  const all: Statement[] = [];
  const outer: Statement[] = [];
  const begin = (within: string[]): Statement => {
    const statement = { tokens: [], within };
    all.push(statement);
    return statement;
  };
  let current = begin([]);
  let previous = current;
  for (const token of tokens(text, language)) {
    const step = nesting(token);
    if (token.kind === 'break') {
      if (current.tokens.length && current.tokens.at(-1)?.text !== '=')
        [previous, current] = [current, begin(current.within)];
    } else if (step === 0) {
      current.tokens.push(token);
    } else if (step > 0) {
      // A block's brace may stand on the line below its name.
      const named = current.tokens.length || token.text !== '{' ? current : previous;
      const name = named.tokens.findLast(({ kind }) => kind === 'word')?.text ?? '';
      current.tokens.push(token);
      if (outer.push(current) > MAX_DEPTH) throw new TooDeep(MAX_DEPTH, token.start);
      current = begin([...current.within, name]);
    } else {
      const opened = outer.pop();
      if (!opened) throw new SyntaxProblem(`"${token.text}" closes nothing`, token.start);
      current = opened;
      current.tokens.push(token);
    }
  }
  const unclosed = outer.at(-1)?.tokens.at(-1);
  if (unclosed) throw new SyntaxProblem(`"${unclosed.text}" is never closed`, unclosed.start);
  return all.filter((statement) => statement.tokens.length > 0);
}

/** A whole number, or a string that holds no escape and nothing computed. */
export function literalOf(token: Token | undefined): Scalar | undefined {
  if (!token) return undefined;
  const { start, end, text } = token;
  if (/^\d[\d_]*$/.test(text))
    return { start, end, value: Number(text.replaceAll('_', '')), render: (value) => JSON.stringify(value) };
  const [, prefix = '', quote, value] = /^([rRuU]?)("""|'''|["'])([^\\$\n]*?)\2$/.exec(text) ?? [];
  if (!quote || value === undefined) return undefined;
  const render: Scalar['render'] = (next) =>
    /["'\\$\n]/.test(String(next)) ? JSON.stringify(next) : `${prefix}${quote}${next}${quote}`;
  return { start, end, value, render };
}

/** How a token changes the depth in brackets. */
export function nesting({ kind, text }: Token): number {
  return kind === 'mark' ? Number('([{'.includes(text)) - Number(')]}'.includes(text)) : 0;
}

/** Whether the tokens from `index` on are these. */
export function spells(all: readonly Token[], index: number, ...texts: string[]): boolean {
  return texts.every((text, offset) => all[index + offset]?.text === text);
}

function isLineEnd({ kind, text }: Token): boolean {
  return kind === 'break' && /[\r\n]/.test(text);
}

/** The expression that starts at `index`, without its line ends. An operator on either side of one carries it on. */
export function expressionAt(all: readonly Token[], index: number): Token[] {
  const found: Token[] = [];
  let depth = 0;
  let isNewLine = false;
  for (const token of all.slice(index)) {
    const last = found.at(-1);
    if (isLineEnd(token)) {
      isNewLine = depth === 0 && last !== undefined && (last.kind !== 'mark' || nesting(last) < 0);
      continue;
    }
    if (isNewLine && !/^[.|<]$/.test(token.text)) break;
    if (depth === 0 && (token.kind === 'break' || token.text === 'end' || nesting(token) < 0)) break;
    isNewLine = false;
    depth += nesting(token);
    found.push(token);
  }
  return found;
}

/** The values of `name: value` right inside the first level of brackets. */
export function keywordValues(all: readonly Token[], name: string): Token[][] {
  const inLine = all.filter((token) => !isLineEnd(token));
  let depth = 0;
  return inLine.flatMap((token, index) => {
    depth += nesting(token);
    const isKeyword =
      depth === 1 && spells(inLine, index, name, ':') && /^[,([]$/.test(inLine[index - 1]?.text ?? '');
    return isKeyword ? [expressionAt(inLine, index + 2)] : [];
  });
}

/**
 * Where the text that is opened at `start` ends, in a language with `#{…}` in its strings.
 * `skipCode` gives the end of such an interpolation; without it there are none. Brackets nest if `open` is given.
 */
export function endOfQuoted(
  text: string,
  start: number,
  { open, close }: { open?: string | undefined; close: string },
  skipCode?: (start: number) => number,
): number {
  let depth = 1;
  for (let at = start + close.length; at < text.length; at++) {
    if (text[at] === '\\') at++;
    else if (skipCode && text.startsWith('#{', at)) at = skipCode(at + 2) - 1;
    else if (text.startsWith(close, at) && --depth === 0) return at + close.length;
    else if (text[at] === open) depth++;
  }
  throw new SyntaxProblem(`${text.slice(start, start + close.length)} is never closed`, start);
}

/** The end of the `}` that closes an interpolation, given the tokens after its `#{`. */
export function endOfInterpolation(code: Iterable<Token>, start: number): number {
  let depth = 1;
  for (const token of code) if ((depth += nesting(token)) === 0) return token.end;
  throw new SyntaxProblem('"#{" is never closed', start - 2);
}

export const CLOSING: Record<string, string> = { '(': ')', '[': ']', '{': '}', '<': '>' };
