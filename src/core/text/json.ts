import { findNodeAtLocation, parse, parseTree, printParseErrorCode, visit, type Node } from 'jsonc-parser';
import { MAX_DEPTH } from '../limits.js';
import { SyntaxProblem, TooDeep, type Span } from './spans.js';

export type JsonPath = readonly (string | number)[];

export interface JsonScalar extends Span {
  path: JsonPath;
  value: string | number | boolean | null;
}

/**
 * Checks a JSON text and returns the scalars whose path is `wanted`. It builds no tree, so a huge lockfile
 * costs little memory. Comments and trailing commas pass unless `strict`.
 */
export function scanJson(text: string, wanted: (path: JsonPath) => boolean, strict = false): JsonScalar[] {
  const found: JsonScalar[] = [];
  const path: (string | number)[] = [];
  const nextValue = (): void => {
    const last = path.at(-1);
    if (typeof last === 'number') path[path.length - 1] = last + 1;
  };
  const enter = (first: string | number, offset: number): void => {
    nextValue();
    if (path.push(first) > MAX_DEPTH) throw new TooDeep(MAX_DEPTH, offset);
  };
  visit(
    text,
    {
      onObjectBegin: (offset) => enter('', offset),
      onArrayBegin: (offset) => enter(-1, offset),
      onObjectEnd: () => void path.pop(),
      onArrayEnd: () => void path.pop(),
      onObjectProperty: (name) => void (path[path.length - 1] = name),
      onLiteralValue: (value: JsonScalar['value'], start, length) => {
        nextValue();
        if (wanted(path)) found.push({ path: [...path], value, start, end: start + length });
      },
      onError: (code, offset) => {
        const reason = printParseErrorCode(code).replace(/\B[A-Z]/g, ' $&');
        throw new SyntaxProblem(`it isn't valid JSON (${reason.toLowerCase()})`, offset);
      },
    },
    { allowTrailingComma: !strict, disallowComments: strict },
  );
  return found;
}

/** Parses JSON that may hold comments and trailing commas. */
export function parseJson(text: string): unknown {
  scanJson(text, () => false);
  return parse(text, [], { allowTrailingComma: true });
}

export function jsonTree(text: string): Node | undefined {
  return parseTree(text, [], { allowTrailingComma: true });
}

/** Where the value at `path` starts, or else its nearest parent. */
export function jsonOffset(text: string, path: JsonPath): number | undefined {
  const tree = jsonTree(text);
  for (let length = path.length; tree && length > 0; length--) {
    const node = findNodeAtLocation(tree, path.slice(0, length));
    if (node) return node.offset;
  }
  return undefined;
}

/** The strings whose path is `wanted`. */
export function stringsAt(text: string, wanted: (path: JsonPath) => boolean): string[] {
  return scanJson(text, wanted).flatMap(({ value }) => (typeof value === 'string' ? [value] : []));
}
