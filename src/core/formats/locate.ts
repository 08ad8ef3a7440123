import { SyntaxProblem, type Span, type Splice } from '../text/spans.js';
import type { Located, Scalar, ScalarValue } from './format.js';

/** A version that stands in the text as it is, once or more. */
export function atSpans(text: string, spans: readonly Span[]): Located | undefined {
  const [first] = spans;
  if (!first) return undefined;
  const bare = spans.map(({ start, end }) => ({ start: start + leadOf(text.slice(start, end)).length, end }));
  return {
    version: withoutLead(text.slice(first.start, first.end)),
    rewrite: (version) => bare.map((span) => ({ ...span, text: version })),
  };
}

/** A version that is the value of one or more keys. */
export function atScalars(text: string, scalars: readonly (Scalar | undefined)[]): Located | undefined {
  const found = scalars
    .filter((scalar) => scalar !== undefined)
    .filter(({ value }) => (typeof value === 'string' && value !== '') || typeof value === 'number');
  // A number such as 1.10 is a version only as it is written.
  const written = ({ value, start, end }: Scalar): string =>
    typeof value === 'string' ? value : text.slice(start, end);
  const [first] = found;
  if (!first) return undefined;
  return {
    version: withoutLead(written(first)),
    rewrite: (version) =>
      found.map((scalar) =>
        typeof scalar.value === 'number' && /^(?:0|[1-9]\d*)(?:\.\d+)?$/.test(version)
          ? { start: scalar.start, end: scalar.end, text: version }
          : setScalar(scalar, leadOf(written(scalar)) + version),
      ),
  };
}

export function setScalar(scalar: Scalar, value: ScalarValue): Splice {
  return { start: scalar.start, end: scalar.end, text: scalar.render(value) };
}

/** The parts of a dotted path. `\.` is a dot within a part, and `a[0]` is `a.0`. */
export function keyPath(key: string): string[] {
  return key
    .replace(/\[(\d+)\]/g, '.$1')
    .replace(/^\./, '')
    .split(/(?<!\\)\./)
    .map((part) => part.replaceAll('\\.', '.'));
}

export function samePath(a: readonly (string | number)[], b: readonly (string | number)[]): boolean {
  return a.length === b.length && a.every((part, index) => String(part) === String(b[index]));
}

/** The one match, if any. With two, tools disagree on which counts. */
export function single<T extends Span>(matches: readonly T[], what: string): T | undefined {
  if (matches[1]) throw new SyntaxProblem(`${what} appears more than once`, matches[1].start);
  return matches[0];
}

/** A `v` before the version belongs to the file, and stays. */
function leadOf(written: string): string {
  return /^v(?=\d)/i.exec(written)?.[0] ?? '';
}

function withoutLead(written: string): string {
  return written.slice(leadOf(written).length);
}

/** Several places that must say the same, since there is no telling which one counts. */
export function agreeing<T extends Scalar>(scalars: readonly T[], what: string): readonly T[] {
  const other = scalars.find(({ value }) => value !== scalars[0]?.value);
  if (other) throw new SyntaxProblem(`${what} is set more than once, to different values`, other.start);
  return scalars;
}

/** Text that stands in the file as it is, without quotes or escapes. */
export function bareScalar(text: string, start: number, end: number): Scalar {
  return { start, end, value: text.slice(start, end), render: (value) => String(value ?? '') };
}

/** Raises a build number along with the version. */
export function withBuildNumber(
  located: Located | undefined,
  counter: Scalar | undefined,
): Located | undefined {
  if (!located || !counter || !/^\d+$/.test(String(counter.value))) return located;
  const raised = setScalar(counter, Number(counter.value) + 1);
  return {
    ...located,
    rewrite: (version) => [...located.rewrite(version), ...(version === located.version ? [] : [raised])],
  };
}

/** The file is fine, but the new version can't be written in it. */
export class CannotHold extends Error {
  readonly hint: string;

  constructor(version: string, hint: string) {
    super(`can't hold the version ${version}`);
    this.hint = hint;
  }
}

/** The file works its version out when it is run, so there is no place to change. Another file may still give it. */
export class ComputedVersion extends SyntaxProblem {}
