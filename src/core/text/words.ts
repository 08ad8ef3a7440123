import { lazy, rememberTexts } from './lazy.js';

const levenshtein = lazy<typeof import('fastest-levenshtein')>('fastest-levenshtein');

/** The candidate that `word` is most likely a slip for. A short word is near to too many. */
function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const plain = (text: string): string => text.toLowerCase().replace(/[-_"]/g, '');
  const typed = plain(word);
  let best: string | undefined;
  let least = Math.min(3, Math.floor(typed.length / 3)) + 1;
  for (const candidate of candidates) {
    const edits = levenshtein().distance(typed, plain(candidate));
    // Two letters that changed places are one slip.
    const distance = edits === 2 && isAnagram(typed, plain(candidate)) ? 1 : edits;
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best;
}

export function isAnagram(a: string, b: string): boolean {
  return [...a].sort().join('') === [...b].sort().join('');
}

/** ` Did you mean x?`, or nothing. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const match = nearest(word, candidates);
  return match === undefined ? '' : ` Did you mean ${match}?`;
}

export function camelCase(name: string): string {
  return name.replace(/-([a-z])/g, (_, letter: string) => letter.toUpperCase());
}

export function kebabCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

/** A format as pieces of plain text, each with the `{{name}}` after it. */
const piecesOf = rememberTexts((format) => [...format.matchAll(/([^]*?)({{\s*(\w+)\s*}}|$)/g)]);

/** Fills each known `{{name}}` in one pass, so that a value is never read as a template. */
export function fill(format: string, value: (name: string) => string | undefined): string {
  let text = '';
  for (const { 1: plain = '', 2: whole = '', 3: name } of piecesOf(format))
    text += plain + ((name && value(name)) ?? whole);
  return text;
}

/** `fill`, from an object's own keys. */
export function fillFrom(format: string, values: Record<string, string | undefined>): string {
  return fill(format, (name) => (Object.hasOwn(values, name) ? values[name] : undefined));
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

/** Drops control characters, but for tabs and line feeds. */
export function withoutControls(text: string): string {
  // eslint-disable-next-line no-control-regex
  return text.replace(/[\0-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, '');
}

/** A name from a manifest or a folder, as one line of plain text. */
export function oneLine(text: string): string {
  return withoutControls(text).replace(/[\t\n]/g, ' ');
}

/** The first few items, and how many more there are. */
export function someOf(items: readonly string[], most = 5): string {
  return items.slice(0, most).join(', ') + (items.length > most ? ` and ${items.length - most} more` : '');
}

/** A text whose web addresses have no user or password. */
export function withoutPassword(text: string): string {
  return text.replace(/(https?:\/\/)[^\s/]+@/g, '$1');
}

/** The text with a 0 for each version and date, to tell whether more than those has changed. */
export function withoutNumbers(text: string): string {
  return text.replace(/\d+(?:\.\d+)+(?:[-+]?[a-z\d][\w.]*)?|\d{4}-\d\d-\d\d/gi, '0');
}

/** Alphabetical order that is the same in every locale. */
export function alphabetically(a: string, b: string): number {
  return a.localeCompare(b, 'en');
}
