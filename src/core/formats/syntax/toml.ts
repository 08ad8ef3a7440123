import type { AST } from 'toml-eslint-parser';
import { MAX_DEPTH } from '../../limits.js';
import { lazy, rememberLast } from '../../text/lazy.js';
import { splice, SyntaxProblem, TooDeep, type Splice } from '../../text/spans.js';
import type { Scalar } from '../format.js';
import { samePath } from '../locate.js';
import { tokens, TOML } from './source.js';

const parser = lazy<typeof import('toml-eslint-parser')>('toml-eslint-parser');

const LONGEST_STRING = 20_000;

type Path = readonly (string | number)[];

export interface TomlScalar extends Scalar {
  path: Path;
}

/** Every value of a TOML text with its full path, however tables and dotted keys spell it. */
export const tomlScalars = rememberLast((text): TomlScalar[] => {
  const found: TomlScalar[] = [];
  const visit = (node: AST.TOMLNode, path: Path): void => {
    if (path.length > MAX_DEPTH) throw new TooDeep(MAX_DEPTH, node.range[0]);
    if (node.type === 'TOMLValue') found.push(toScalar(node, path, text));
    else if (node.type === 'TOMLKeyValue')
      visit(node.value, [...path, ...parser().getStaticTOMLValue(node.key)]);
    else if (node.type === 'TOMLArray')
      node.elements.forEach((element, index) => visit(element, [...path, index]));
    else if ('body' in node)
      for (const child of node.body) visit(child, node.type === 'TOMLTable' ? node.resolvedKey : path);
  };
  visit(parse(text), []);
  return found;
});

export function tomlAt(text: string, ...path: string[]): TomlScalar | undefined {
  return tomlScalars(text).find((scalar) => samePath(scalar.path, path));
}

export function tomlString(text: string, ...path: string[]): string | undefined {
  const value = tomlAt(text, ...path)?.value;
  return typeof value === 'string' ? value : undefined;
}

/** The items of the array at `path`. */
export function tomlList(text: string, ...path: string[]): string[] {
  return tomlScalars(text).flatMap((scalar) =>
    samePath(scalar.path.slice(0, -1), path) ? [String(scalar.value)] : [],
  );
}

function parse(text: string): AST.TOMLProgram {
  const { parseTOML, ParseError } = parser();
  const safe = screened(text);
  try {
    return parseTOML(safe, { tomlVersion: '1.1' });
  } catch (error) {
    throw error instanceof ParseError
      ? new SyntaxProblem(`it isn't valid TOML (${error.message})`, error.index)
      : error;
  }
}

function toScalar(node: AST.TOMLValue, path: Path, text: string): TomlScalar {
  const [start, end] = node.range;
  const quote = /^(?:"""|'''|["'])/.exec(text.slice(start, start + 3))?.[0];
  const isDate = node.value instanceof Date;
  return {
    path,
    start,
    end,
    value: node.value instanceof Date ? text.slice(start, end) : node.value,
    render(value) {
      if (typeof value !== 'string') return String(value ?? '""');
      if (isDate && /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d:\d\d(?:Z|[+-]\d\d:\d\d)?)?$/.test(value)) return value;
      return quote && !/["'\\\n]/.test(value) ? quote + value + quote : JSON.stringify(value);
    },
  };
}

/** The parser runs out of memory on a deep nest and out of stack on a huge string. So the nest is refused, and the string is blanked. */
function screened(text: string): string {
  const blanks: Splice[] = [];
  let depth = 0;
  for (const { text: token, kind, start, end } of tokens(text, TOML)) {
    if (kind === 'mark') depth += Number('[{'.includes(token)) - Number(']}'.includes(token));
    if (depth > MAX_DEPTH) throw new TooDeep(MAX_DEPTH, start);
    if (kind === 'string' && token.length > LONGEST_STRING)
      blanks.push({ start, end, text: '""'.padEnd(token.length) });
  }
  return splice(text, blanks);
}
