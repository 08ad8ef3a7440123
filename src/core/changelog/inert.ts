import { fencedLines } from '../text/fences.js';
import { spanOf, type Span } from '../text/spans.js';
import { parseMarkdown } from './commonmark.js';

/** It can't be seen, and breaks up a word for a pattern. */
const BREAK = '\u200b';
const CLOSING =
  /\b(c(?=los(?:e[sd]?|ing))|f(?=ix)|r(?=esolv)|i(?=mplement))(?=[a-z]*[:*_]*\s+(?:issues?\s+)?[[(<*_]*(?:[\w./-]*[#!]\d|https?:|[a-z]+-\d))/gi;

/** Notes for a pull request, in which no word closes an issue on merging and no line runs as one of GitLab's quick actions. */
export function withoutCommands(text: string): string {
  const lines = text.replace(CLOSING, `$1${BREAK}`).split(/\r\n?|\n/);
  const fenced = fencedLines(lines);
  return lines
    .map((line, index) => line.replace(fenced[index] ? /^(?=\/)/ : /^[ \t]*(?=\/)/, `$&${BREAK}`))
    .join('\n');
}

/** An `@` that may start a mention. A forge looks for those after it has decoded the entities. An address keeps its own. */
const MENTION = /(\]\(https?:\/\/[\w.:/@%+~-]*\))|(?<![a-z\d])(?:@|&(?:commat|#0*64|#x0*40);)/gi;

const ADDRESS = /(?<![^\s(])https?:\/\/[a-z\d][\w.:-]*\/[\w./@%+~?=#-]*/gi;

/** Notes for a comment, which also notify nobody. A handle can't be told from a group's name, so each is broken. */
export function asComment(text: string): string {
  return withoutCommands(text).replace(MENTION, (found, address?: string) => address ?? found + BREAK);
}

/** Notes in which a person's handle stays a mention, and `@org/team`, which may also be a package's name, is none. */
export function withoutTeams(text: string, isSpared?: (name: string, offset: number) => boolean): string {
  return text.replace(MENTION, (found, address: string | undefined, at: number) => {
    const team = /^[\w.-]+\/\w(?:[\w.-]*\w)?/.exec(text.slice(at + found.length, at + 300))?.[0];
    return team && !address && !isSpared?.(found + team, at) ? found + BREAK : found;
  });
}

/** Notes that mention no team. People copy from a release's page, so its code, addresses and `packages`' names stay whole. */
export function asReleasePage(notes: string, packages: readonly string[]): string {
  let whole: Span[] | undefined;
  const addresses = (): Span[] =>
    Array.from(notes.matchAll(ADDRESS), ({ 0: url, index }) => spanOf(index, url));
  return withoutTeams(notes, (name, at) => {
    if (packages.includes(name)) return true;
    whole ??= [...(parseMarkdown(notes)?.code ?? []), ...addresses()];
    return whole.some(({ start, end }) => start <= at && at < end);
  });
}
