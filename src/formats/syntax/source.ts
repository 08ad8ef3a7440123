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
  const begin = (within: string[]): Statement => all[all.push({ tokens: [], within }) - 1] as Statement;
  let current = begin([]);
  let previous = current;
  for (const token of tokens(text, language)) {
    const bracket = token.kind === 'mark' ? '([{)]}'.indexOf(token.text) : -1;
    if (token.kind === 'break') {
      if (current.tokens.length && current.tokens.at(-1)?.text !== '=')
        [previous, current] = [current, begin(current.within)];
    } else if (bracket < 0) {
      current.tokens.push(token);
    } else if (bracket < 3) {
      // A block's brace may stand on the line below its name.
      const name =
        (current.tokens.length || token.text !== '{' ? current : previous).tokens.findLast(
          ({ kind }) => kind === 'word',
        )?.text ?? '';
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
