import type { ParserOptions } from 'conventional-commits-parser';
import { fencedLines } from '../text/fences.js';
import { quotedLines } from '../text/quoted.js';
import { isBreaking } from './classify.js';
import { createFooterParser } from './footers.js';
import { withStandardHeader } from './headers.js';
import { ownTextOfNote } from './note-end.js';
import { revertOf } from './reverts.js';
import type { Commit } from './types.js';

const HEADER = /^(\w*)(?:\(((?:[^()]|\([^()]*\))*)\))?!?: (.*)$/;
const BREAKING_KEYWORDS = ['BREAKING CHANGE', 'BREAKING-CHANGE', 'BREAKING CHANGES'];
const BREAKING_LINE = /^(?:[*+-][ \t]+)?(breaking(?: changes?|-change)):/i;

// The parser's time grows faster than a line's length, and it recurses once for each note in a row.
const LONGEST_LINE = 1000;
const MOST_NOTES = 200;

// Tidy messages hold no control characters, so these can mark text for the parser to pass over.
const INERT = '\u0001';
const TAIL = '\u0002';
const MARKS = new RegExp(`${INERT}|${TAIL}(\\d+)${TAIL}`, 'g');

/** With `strict`, a header must keep to the standard to have a type. */
export type Parse = (tidyMessage: string, options?: { strict: boolean }) => Commit;

/** Wraps conventional-commits-parser, and masks the lines that it would misread. */
export function createParser(options: ParserOptions, types: ReadonlySet<string>): Parse {
  const keywords = [...BREAKING_KEYWORDS, ...(options.noteKeywords ?? [])];
  const parser = createFooterParser({
    headerPattern: HEADER,
    revertPattern: undefined,
    ...options,
    noteKeywords: keywords,
    fieldPattern: undefined,
  });
  const parse = (message: string): Commit => {
    const tails: string[] = [];
    const masked = mask(message, keywords, tails);
    const commit = parseMasked(parser, masked, options.headerPattern !== undefined);
    if (masked !== message) unmask(commit, tails);
    const type = commit.type?.toLowerCase();
    // Conventions with a header of their own, such as `[[FEAT]] x`, look for their own spelling.
    if (type && (!options.headerPattern || (/^\w+$/.test(type) && commit.header?.includes(': '))))
      commit.type = type;
    for (const note of commit.notes)
      note.text = trimmedNote(ownTextOfNote(note.text, message, types), message) || (commit.subject ?? '');
    const revert = revertOf(message);
    if (revert?.whole) commit.revert ??= { header: revert.header ?? null, hash: revert.hashes[0] ?? null };
    return commit;
  };
  return (message, { strict } = { strict: false }) => {
    const commit = parse(message);
    if (strict || (commit.type && !commit.scope?.includes(')('))) return commit;
    const standard = withStandardHeader(message);
    const meant = standard === message ? commit : parse(standard);
    return meant.type ? meant : commit;
  };
}

/** The indentation stays where it makes the first line code. */
function trimmedNote(text: string, message: string): string {
  const code = /^\n*((?: {4}|\t).*\S)/.exec(text)?.[1];
  return code && message.includes(`\n\n${code}`) ? text.replace(/^\n+/, '').trimEnd() : text.trim();
}

function parseMasked(parser: (message: string) => Commit, message: string, ownPattern: boolean): Commit {
  const parse = (text: string): Commit => parser(text || INERT);
  let commit = parse(message);
  const header = commit.header ?? '';
  const bang = header.indexOf('!:');
  if (bang < 0) return message ? commit : { ...commit, header: '' };
  let before = commit.subject ? header.slice(0, header.lastIndexOf(commit.subject)) : undefined;
  if (ownPattern && !commit.type) {
    // The project's pattern has no place for the `!`.
    const retried = parse(message.replace('!:', ':'));
    if (retried.type && retried.subject && header.lastIndexOf(retried.subject) > bang) {
      [commit, before] = [{ ...retried, header }, '!:'];
    }
  }
  if (before?.trimEnd().endsWith('!:') || (ownPattern && before?.includes('!:'))) {
    if (!isBreaking(commit)) commit.notes.unshift({ title: 'BREAKING CHANGE', text: commit.subject ?? '' });
  }
  return commit;
}

function mask(message: string, keywords: readonly (string | RegExp)[], tails: string[]): string {
  if (message.length <= LONGEST_LINE && !/```|~~~|breaking|gpg:|<details|<blockquote/i.test(message))
    return message;
  const lines = message.split('\n');
  const fenced = fencedLines(lines);
  const quoted = quotedLines(lines.with(0, ''), fenced);
  let notes = 0;
  return lines
    .map((line, index) => {
      if (quoted[index]) return line && hidden(line, tails);
      const keyword = index > 0 ? BREAKING_LINE.exec(line)?.[1] : undefined;
      const prose = keyword !== undefined && (!keywords.includes(keyword) || ++notes > MOST_NOTES);
      const inert = (index > 0 && fenced[index]) || prose || line.trimStart().startsWith('gpg:');
      const short =
        line.length <= LONGEST_LINE
          ? line
          : line.slice(0, LONGEST_LINE) + hidden(line.slice(LONGEST_LINE), tails);
      return inert ? INERT + short : short;
    })
    .join('\n');
}

function hidden(text: string, tails: string[]): string {
  return `${TAIL}${tails.push(text) - 1}${TAIL}`;
}

function unmask(commit: Commit, tails: readonly string[]): void {
  const restore = (fields: object): void => {
    for (const [name, value] of Object.entries(fields)) {
      if (typeof value !== 'string') continue;
      const text = value.replace(MARKS, (_, tail?: string) => (tail ? (tails[Number(tail)] ?? '') : ''));
      Reflect.set(fields, name, text);
    }
  };
  [commit, ...commit.notes, ...commit.references].forEach(restore);
}
