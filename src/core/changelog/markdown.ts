import { fencedLines } from '../text/fences.js';
import { spanOf, splice, type Span } from '../text/spans.js';
import { groupBy } from '../text/values.js';
import { parseMarkdown } from './commonmark.js';

/** What stands between an item's bullet and a text: nothing, words on the same line, or a paragraph. */
export type Lead = '' | 'words ' | 'words\n\n';

/** Each round takes away an opener that hid more of the text. Real messages need one or two. */
const MOST_ROUNDS = 8;
const OPENS_BLOCK =
  /^(?:#{1,6}(?:\s|$)|`{3,}[^`]*$|~{3,}|>|[-+*](?:\s|$)|([-*_])(?: *\1)+ *$|\[(?:[^[\]]|\\.)*\]:)/;
/** Without any of these, a text of several lines is paragraphs and lists with nothing in them to escape but `<`. */
const MARKUP = /[`\t]|~~~| {4}|\]:|(?:^|[\n>]|[-+*.)] ) *(?:#+(?:\s|$)|[-=]+ *(?:\n|$))/;
const OPENS_FENCE = /^(?:> ?|[-+*] )*(?:`{3,}[^`\n]*\n|~{3})/;
/** Parsers differ on whether some of these make a heading, so all are escaped. */
const UNDERLINE = /[^\n]\n *(?=(?:=+|-+) *(?:\n|$))/g;
const OPENERS = /\\[\s\S]|<|!\[/g;

/** Applies `change` to a text outside its code. In a text that needs the parser, links are left alone too. */
export function mapProse(text: string, change: (prose: string) => string, lead: Lead): string {
  if (isSimple(text)) return mapOutside(text, codeSpans(text), change);
  const item = asItem(text, lead);
  const parsed = parseMarkdown(item);
  return parsed ? fromItem(mapOutside(item, [...parsed.code, ...parsed.links], change), lead) : text;
}

/** One line of commit text, such as a subject, made safe for any place in a list item. */
export function escapeLine(text: string): string {
  if (/^[a-z][^<`[\n]*$/i.test(text)) return text;
  const line = text.trimStart().replace(/^(\d{1,9})([.)](?:\s|$))/, '$1\\$2');
  const opener = OPENS_BLOCK.test(line) ? (/^(?:`+|.)/.exec(line)?.[0] ?? '') : '';
  return escapeText(opener.replace(/./g, '\\$&') + line.slice(opener.length), 'words ');
}

/** For a scope or a name, which shares its line with more: nothing in it may pair up with what follows. */
export function escapeInline(text: string): string {
  if (!/[<`[\\]|^\W|^\d/.test(text)) return text;
  const closed = (prose: string): string =>
    prose.replace(
      /\\[\s\S]|\\$|`|\]\(/g,
      (mark) => ({ '\\': '\\\\', '`': '&#96;', '\\`': '&#96;', '](': ']\\(' })[mark] ?? mark,
    );
  return escapeLine(mapOutside(text, codeSpans(text), closed));
}

/** Commit text in which nothing opens HTML, a heading, an image or a link definition. Its code stays as it is. */
export function escapeText(given: string, lead: Lead): string {
  // Templates trim a text, unless it starts with indented code.
  const text = given.replace(/^\s+/, (space) => /(?<![^\n])(?: {4}|\t)[ \t]*$/.exec(space)?.[0] ?? '');
  if (isSimple(text)) return /<|!\[/.test(text) ? mapOutside(text, codeSpans(text), escapeOpeners) : text;
  let item = asItem(withOwnLine(text, lead), lead);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    // HTML is about to be escaped, so at first it mustn't hide the code in it.
    const parsed = parseMarkdown(item, { html: round > 0 });
    if (!parsed) break;
    const marked = splice(
      item,
      parsed.openers.map((start) => ({ start, end: start + 1, text: escapeMark(item.charAt(start)) })),
    );
    const next =
      marked === item
        ? mapOutside(item, parsed.code, (prose) => escapeOpeners(prose).replace(UNDERLINE, '$&\\'))
        : marked;
    if (next === item && (round > 0 || !item.includes('<'))) return fromItem(item, lead);
    item = next;
  }
  // Too tangled to parse in good time, so none of it counts as code.
  return text.replace(/\\[\s\S]|[<`~[#=-]/g, (mark) =>
    mark === '\\<' ? '&lt;' : mark.length > 1 ? mark : escapeMark(mark),
  );
}

/** Whether code spans can be told by pairing backticks, and nothing else in the text is markup that matters. */
function isSimple(text: string): boolean {
  if (text.includes('\n') || /^\s/.test(text)) return !MARKUP.test(text);
  return !OPENS_BLOCK.test(text) && !/^\d+[.)]\s/.test(text) && !(text.includes('`') && text.includes(']('));
}

function escapeOpeners(prose: string): string {
  return prose.replace(OPENERS, (mark) => (mark.endsWith('<') ? '&lt;' : mark === '![' ? '\\![' : mark));
}

function escapeMark(mark: string): string {
  return mark === '<' ? '&lt;' : `\\${mark}`;
}

/** A block of code can't start behind other words. A tab is no longer four columns once it is indented. */
function withOwnLine(text: string, lead: Lead): string {
  const lines = text.split('\n');
  const fenced = fencedLines(lines);
  const spaced = lines.map((line, index) => (fenced[index] ? line : line.replace(/^\t/, '    '))).join('\n');
  if (spaced.startsWith('    ')) return { '': '\n', 'words ': '\n\n', 'words\n\n': '' }[lead] + spaced;
  return lead === 'words ' && OPENS_FENCE.test(text) && lines.length > 1 ? `\n${spaced}` : spaced;
}

function asItem(text: string, lead: Lead): string {
  return `* ${indented(lead + text)}`;
}

function fromItem(item: string, lead: Lead): string {
  return item.slice(2).replaceAll('\n  ', '\n').slice(lead.length);
}

function mapOutside(text: string, spans: readonly Span[], change: (prose: string) => string): string {
  let [result, done] = ['', 0];
  for (const { start, end } of spans.toSorted((a, b) => a.start - b.start)) {
    if (start < done) continue;
    result += change(text.slice(done, start)) + text.slice(start, end);
    done = end;
  }
  return result + change(text.slice(done));
}

/** The code spans of a line without links. */
function codeSpans(line: string): Span[] {
  if (!line.includes('`')) return [];
  const runs = Array.from(line.matchAll(/`+/g), ({ 0: run, index }) => spanOf(index, run));
  const byLength = groupBy(runs.toReversed(), ({ start, end }) => end - start);
  const spans: Span[] = [];
  for (const run of runs) {
    const from = spans.at(-1)?.end ?? 0;
    if (run.start < from) continue;
    let start = run.start;
    while (start > from && line[start - 1] === '\\') start--;
    start = run.start + ((run.start - start) % 2);
    const later = byLength.get(run.end - start) ?? [];
    while ((later.at(-1)?.start ?? Infinity) < run.end) later.pop();
    const closing = later.at(-1);
    if (closing) spans.push({ start, end: closing.end });
  }
  return spans;
}

function indented(text: string): string {
  return text.replace(/\r?\n(?=[^\r\n])/g, '\n  ');
}

/** Indents all lines but the first, which keeps them inside their list item. */
export function indent(text: string): string {
  const startsWithCode = /^\n* {4}/.test(text) || (text.startsWith('\n') && OPENS_FENCE.test(text.slice(1)));
  return indented(startsWithCode ? text.trimEnd() : text.trim());
}

export function listItem(text: string): string {
  return text.trim() && `* ${indent(text)}`;
}
