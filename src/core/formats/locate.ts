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

/** Returns the only match, if any. It throws for two, since tools disagree on which counts. */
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

/** Throws unless all scalars have the same value, since there is no telling which one counts. */
export function agreeing<T extends Scalar>(scalars: readonly T[], what: string): readonly T[] {
  const other = scalars.find(({ value }) => value !== scalars[0]?.value);
  if (other) throw new SyntaxProblem(`${what} is set more than once, to different values`, other.start);
  return scalars;
}

/** Text that stands in the file as it is, without quotes or escapes. */
export function bareScalar(text: string, start: number, end: number): Scalar {
  return { start, end, value: text.slice(start, end), render: (value) => String(value ?? '') };
}

/** The same place, which makes the splices of `more` too when it is rewritten. */
export function alsoRewriting(located: Located, more: Located['rewrite']): Located {
  return { ...located, rewrite: (version) => [...located.rewrite(version), ...more(version)] };
}

/** The same place, which sets a counter, such as a build number, whenever the version changes. */
export function withCounter(located: Located, counter: Scalar, next: number): Located {
  return alsoRewriting(located, (version) => (version === located.version ? [] : [setScalar(counter, next)]));
}

/** The same place, which refuses the versions that the file's own tool would reject. */
export function holdingOnly(
  located: Located | undefined,
  fits: (version: string) => boolean,
  rule: string,
): Located | undefined {
  const hint = `${rule} Choose a version or a \`scheme\` that fits, or leave the file alone with "!path" in bumpFiles.`;
  return spelledAs(located, { write: (version) => (fits(version) ? version : undefined), hint });
}

/** How a file spells versions. `write` gives undefined for one that it can't hold, and the user is shown `hint`. */
export interface FileSpelling {
  read?: (written: string) => string;
  write: (version: string) => string | undefined;
  hint: string;
}

export function spelled(version: string, { write, hint }: FileSpelling): string {
  const written = write(version);
  if (written === undefined) throw new CannotHold(version, hint);
  return written;
}

/** The same place, which is read and written in the file's own spelling. */
export function spelledAs(located: Located | undefined, spelling: FileSpelling): Located | undefined {
  if (!located) return undefined;
  const { read } = spelling;
  return {
    ...located,
    ...(read && { version: read(located.version), readsBackAs: read }),
    rewrite: (version) => located.rewrite(spelled(version, spelling)),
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
