import { CommitParser, type ParserOptions } from 'conventional-commits-parser';
import { anyOf, createReferenceFinder } from './references.js';
import type { Commit } from './types.js';

const notesPattern = (keywords: string): RegExp =>
  new RegExp(`^(?:[*+-][ \\t]+)?(${keywords}):\\s*(.*)`, 'i');

/**
 * Gives the results of conventional-commits-parser 7, which needs Node 22, with version 6. That one's search for issues takes
 * seconds on a long line, and starts the footer at any line that names one. So its search is off, and a trailer starts the footer.
 */
export function createFooterParser(options: ParserOptions): (message: string) => Commit {
  const { issuePrefixes } = { issuePrefixes: ['#'], ...options };
  const separator = issuePrefixes ? `:\\s|\\s+(?:${anyOf(issuePrefixes)})` : ':\\s';
  const trailer = new RegExp(`^(?:[\\w-]+|breaking change)(?:${separator}).`, 'i');
  const isTrailer = (line: string): boolean => trailer.test(line);
  const findReferences = createReferenceFinder({ ...options, issuePrefixes }, isTrailer);
  let noteStart: RegExp | undefined;
  const parser = new CommitParser({
    ...options,
    notesPattern: (keywords) => (noteStart = (options.notesPattern ?? notesPattern)(keywords)),
    issuePrefixes: undefined,
    referenceActions: undefined,
  });

  return (message) => {
    const commit: Commit = parser.parse(message);
    const lines = linesOf(commit.body);
    const notes = commit.notes.values();
    for (const line of linesOf(commit.footer)) {
      const start = noteStart && line.match(noteStart);
      const note = start && notes.next().value;
      if (note)
        note.text = splitAt(note.text, (each, index) => (index > 0 || !start[2]) && isTrailer(each))[0];
      else lines.push(line);
    }
    commit.references = findReferences(commit.header ?? '', lines);
    moveTrailers(commit, message, isTrailer);
    return commit;
  };
}

/** Moves the body's first trailer, and all after it, to the front of the footer. */
function moveTrailers(commit: Commit, message: string, isTrailer: (line: string) => boolean): void {
  const [body, trailers] = splitAt(commit.body ?? '', isTrailer);
  if (!trailers) return;
  const start = message.indexOf(`\n${trailers}`);
  const gap = /^\n+/.exec(message.slice(start + 1 + trailers.length))?.[0] ?? '\n';
  commit.body = body || (message[start - 1] === '\n' ? '' : null);
  commit.footer = commit.footer ? trailers + gap + commit.footer : trailers;
}

/** The text before the first such line, without blank lines at its end, and the text from that line on. */
function splitAt(text: string, isFirst: (line: string, index: number) => boolean): [string, string] {
  const lines = linesOf(text);
  const at = lines.findIndex(isFirst);
  if (at < 0) return [text, ''];
  const end = lines.slice(0, at).findLastIndex(Boolean) + 1;
  return [lines.slice(0, end).join('\n'), lines.slice(at).join('\n')];
}

function linesOf(text: string | null | undefined): string[] {
  return text ? text.split('\n') : [];
}
