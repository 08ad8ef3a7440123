import { rememberLast } from '../../text/lazy.js';
import { SyntaxProblem, type Span } from '../../text/spans.js';
import { parseYaml } from '../../text/yaml.js';
import type { Scalar } from '../format.js';
import { tomlScalars } from './toml.js';
import { yamlDocuments, yamlEntries, yamlLeaves, yamlScalar, type YamlLeaf } from './yaml.js';

/**
 * Lockfiles are large, written by a program in one layout, and a release changes a few of their entries. So these functions
 * find the entries by their lines, and only those are given to a parser.
 */

/** Up to this length, a file may have been written by hand, and is parsed whole. */
export const SMALL_FILE = 32_000;

/** One key of a YAML mapping in block style, with all the lines below it. */
export interface YamlBlock extends Span {
  key: string;
  /** Where its second line starts. */
  body: number;
}

const KEY = /(?:\? )?(?:"((?:[^"\\\n]|\\.)*)"|'((?:[^'\n]|'')*)'|(.+?)(?=:(?:\s|$)|\r?$))/my;
const LINE = / *(?=[^\s#])/y;

/** The keys that are directly in a block, or at the top of the text. */
export function blocksIn(text: string, parent?: YamlBlock): YamlBlock[] {
  if (!parent) requireWhole(text, yamlDocuments);
  const end = parent?.end ?? text.length;
  const blocks: YamlBlock[] = [];
  let depth = Infinity;
  for (let start = parent?.body ?? 0; start < end;) {
    const next = text.indexOf('\n', start) + 1 || end;
    LINE.lastIndex = start;
    const at = LINE.test(text) ? LINE.lastIndex : Infinity;
    // A very long key has its colon on a line of its own.
    if (at - start <= depth && at < next && text[at] !== ':') {
      [depth, KEY.lastIndex] = [at - start, at];
      const [, double, single, plain] = KEY.exec(text) ?? [];
      const last = blocks.at(-1);
      if (last) last.end = start;
      blocks.push({ key: double ?? single?.replaceAll("''", "'") ?? plain ?? '', start, body: next, end });
    }
    start = next;
  }
  return blocks;
}

/** A block's key and values with their places in the whole text. A path starts below the block's own key. */
export function parseBlock(
  text: string,
  { start, end }: Span,
): { key: Scalar | undefined; leaves: YamlLeaf[] } {
  const part = text.slice(start, end);
  return shifting(start, () => {
    const [entry] = yamlEntries(parseYaml(part)[0]?.contents);
    const key = yamlScalar(part, entry?.keyNode);
    return {
      key: key && shifted(key, start),
      leaves: yamlLeaves(part, entry?.value).map(({ path, scalar }) => ({
        path,
        scalar: shifted(scalar, start),
      })),
    };
  });
}

/** The `[[package]]` entries of a TOML lockfile, each with its scalars by dotted key. Of a large file, those with a line that `clue` gives this word for. */
export function lockedPackages(clue: RegExp): (lock: string, word: string) => Map<string, Scalar>[] {
  const indexOf = rememberLast((lock) => {
    requireWhole(lock);
    const places = new Map<string, number[]>();
    for (const { index, 1: first, 2: second } of lock.matchAll(clue)) {
      const word = first ?? second ?? '';
      if (!places.get(word)?.push(index)) places.set(word, [index]);
    }
    return places;
  });
  const whole = rememberLast((lock) => packagesIn(lock, 0));
  return (lock, word) => {
    if (lock.length <= SMALL_FILE) return whole(lock);
    const starts = new Set(
      indexOf(lock)
        .get(word)
        ?.map((place) => lock.lastIndexOf(PACKAGE, place) + 1),
    );
    return [...starts].flatMap((start) =>
      shifting(start, () =>
        packagesIn(lock.slice(start, lock.indexOf(PACKAGE, start) + 1 || undefined), start),
      ),
    );
  };
}

const PACKAGE = '\n[[package]]';

function packagesIn(text: string, offset: number): Map<string, Scalar>[] {
  const entries: Map<string, Scalar>[] = [];
  for (const scalar of tomlScalars(text)) {
    const [table, index, ...key] = scalar.path;
    if (table === 'package' && typeof index === 'number')
      (entries[index] ??= new Map()).set(key.join('.'), shifted(scalar, offset));
  }
  return entries.filter(Boolean);
}

/** A large file is checked for what breaks lockfiles in practice: a merge that isn't finished. */
function requireWhole(text: string, parse?: (text: string) => unknown): void {
  const conflict = text.indexOf('\n<<<<<<< ');
  if (conflict >= 0) throw new SyntaxProblem('it has a merge conflict', conflict + 1);
  if (text.includes('\r') && !text.includes('\n'))
    throw new SyntaxProblem('its lines end in carriage returns alone', 0);
  if (text.length <= SMALL_FILE) parse?.(text);
}

function shifted(scalar: Scalar, offset: number): Scalar {
  return { ...scalar, start: scalar.start + offset, end: scalar.end + offset };
}

/** Gives a problem in a part its place in the whole. */
function shifting<T>(offset: number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof SyntaxProblem
      ? new SyntaxProblem(error.message, offset + (error.offset ?? 0))
      : error;
  }
}
