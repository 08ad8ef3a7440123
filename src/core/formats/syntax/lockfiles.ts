import { rememberLast } from '../../text/lazy.js';
import { SyntaxProblem, type Span } from '../../text/spans.js';
import { groupBy } from '../../text/values.js';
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

/**
 * Makes a reader for the `[[package]]` entries of a TOML lockfile, each with its scalars by dotted key. Of a large file,
 * it parses only the entries in which a group of `clue` captures `word`.
 */
export function lockedPackages(clue: RegExp): (lock: string, word: string) => Map<string, Scalar>[] {
  const indexOf = rememberLast((lock) => {
    requireWhole(lock);
    return groupBy(lock.matchAll(clue), ([, first, second]) => first ?? second ?? '');
  });
  const whole = rememberLast((lock) => packagesIn(lock, 0));
  return (lock, word) => {
    if (lock.length <= SMALL_FILE) return whole(lock);
    const places = indexOf(lock).get(word) ?? [];
    const starts = new Set(places.map(({ index }) => lock.lastIndexOf(PACKAGE, index) + 1));
    return [...starts].flatMap((start) => {
      const entry = lock.slice(start, lock.indexOf(PACKAGE, start) + 1 || undefined);
      return shifting(start, () => packagesIn(entry, start));
    });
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

/** Runs `work` on a slice that starts at `offset`, and moves the position of a SyntaxProblem to the whole text. */
function shifting<T>(offset: number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof SyntaxProblem
      ? new SyntaxProblem(error.message, offset + (error.offset ?? 0))
      : error;
  }
}
