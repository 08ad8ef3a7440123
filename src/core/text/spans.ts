/** A stretch of text, from `start` up to but not including `end`. */
export interface Span {
  start: number;
  end: number;
}

/** A span and the text that takes its place. */
export interface Splice extends Span {
  text: string;
}

/** The span of a text that stands at `start`. */
export function spanOf(start: number, text: string): Span {
  return { start, end: start + text.length };
}

/** Applies splices that were all located in the same `text`. Identical ones count once. */
export function splice(text: string, splices: readonly Splice[]): string {
  let result = '';
  let last: Splice | undefined;
  for (const next of splices.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (last?.start === next.start && last.end === next.end && last.text === next.text) continue;
    if (last && next.start < last.end) throw new SyntaxProblem('two changes overlap', next.start);
    result += text.slice(last?.end ?? 0, next.start) + next.text;
    last = next;
  }
  return result + text.slice(last?.end ?? 0);
}

/** The matches of a global pattern. `matchAll` copies the pattern, which takes longer than searching a commit's line. */
export function matchesIn(text: string, pattern: RegExp): RegExpExecArray[] {
  const matches = [];
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    matches.push(match);
    if (match[0] === '') pattern.lastIndex++;
  }
  return matches;
}

/** The line ending that most of the text uses. */
export function lineEnding(text: string): string {
  if (!text.includes('\r')) return '\n';
  const crlf = text.split('\r\n').length - 1;
  const lf = text.split('\n').length - 1 - crlf;
  if (crlf + lf === 0) return '\r';
  return crlf >= lf ? '\r\n' : '\n';
}

/** What is wrong with a text, and where. Whoever knows the file's name turns it into a ReleaseError. */
export class SyntaxProblem extends Error {
  readonly offset: number | undefined;

  constructor(message: string, offset?: number) {
    super(message);
    this.offset = offset;
  }

  /** `name:line:column`, or the name alone when the problem has no place. */
  placeIn(name: string, text: string): string {
    return this.offset === undefined ? name : placeOf(name, text, this.offset);
  }
}

export class TooDeep extends SyntaxProblem {
  constructor(limit: number, offset?: number) {
    super(`it is nested deeper than the limit of ${limit} levels`, offset);
  }
}

export function placeOf(name: string, text: string, offset: number): string {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return `${name}:${lines.length}:${(lines.at(-1)?.length ?? 0) + 1}`;
}
