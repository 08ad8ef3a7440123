import type { ParserOptions } from 'conventional-commits-parser';
import { matchesIn } from '../text/spans.js';
import { escapeRegExp } from '../text/words.js';
import type { Reference } from './types.js';

const CLOSING_WORDS = [/close[sd]?|fix(?:e[sd])?|resolve[sd]?/];
const ADDRESS = /\bhttps?:\/\/[-@:%+.~#?&/=]*\w/;

/** A part of a line, and the word such as `closes` that it follows. */
interface Clause {
  action: string | null;
  text: string;
}

/** The source of a pattern that matches any of these. */
export function anyOf(choices: readonly (string | RegExp)[]): string {
  const sources = choices.map((each) => (typeof each === 'string' ? escapeRegExp(each.trim()) : each.source));
  return sources.filter(Boolean).join('|');
}

/** Finds the issues that a commit names, such as `#1` or `closes acme/lid#2`. A clause with a web address names none. */
export function createReferenceFinder(
  options: ParserOptions,
  isTrailer: (line: string) => boolean,
): (header: string, lines: readonly string[]) => Reference[] {
  const { issuePrefixes, referenceActions } = { referenceActions: CLOSING_WORDS, ...options };
  if (!issuePrefixes) return () => [];
  const actions = new RegExp(`(?<!\\w)(?:${anyOf(referenceActions ?? []) || '(?!)'})(?!\\w)`, 'gi');
  const anyPrefix = new RegExp(anyOf(issuePrefixes), 'i');
  // A prefix such as `gh-` doesn't count in the middle of a word.
  const issues = new RegExp(
    `(?<![\\w./-])(?<path>[\\w./-]+(?![\\w./-]))?(?<prefix>${anyOf(issuePrefixes)})` +
      `(?<issue>[a-zA-Z_-]*\\d[\\w-]*)(?![^\\s,;.)\\]])`,
    options.issuePrefixesCaseSensitive ? 'g' : 'gi',
  );
  return (header, lines) => {
    const found = new Map<string, Reference>();
    for (const [index, line] of [header, ...lines].entries()) {
      if (!anyPrefix.test(line)) continue;
      for (const clause of clausesOf(line, actions, index > 0 && isTrailer(line) ? /^:?\s+/ : /^\s+/)) {
        for (const reference of referencesIn(clause, issues)) {
          const key = `${clause.action} ${reference.raw}`.toLowerCase();
          if (!found.has(key)) found.set(key, reference);
        }
      }
    }
    return [...found.values()];
  };
}

/** An action holds up to the next such word. One that isn't followed by `gap` is plain text. */
function clausesOf(line: string, actions: RegExp, gap: RegExp): Clause[] {
  const words = matchesIn(line, actions);
  const clauses: Clause[] = [{ action: null, text: line.slice(0, words[0]?.index) }];
  for (const [count, { 0: word, index }] of words.entries()) {
    const text = line.slice(index + word.length, words[count + 1]?.index);
    const last = clauses.at(-1);
    if (gap.test(text)) clauses.push({ action: word, text: text.replace(gap, '') });
    else if (last?.action === null) last.text += word + text;
    else clauses.push({ action: null, text: word + text });
  }
  return clauses;
}

function referencesIn({ action, text }: Clause, issues: RegExp): Reference[] {
  if (ADDRESS.test(text)) return [];
  let end = 0;
  return matchesIn(text, issues).map((match) => {
    const { path, prefix = '', issue = '' } = match.groups ?? {};
    const [, owner = null, repository = null] = path ? (/^(?:([^/]*)\/)?(.*)/.exec(path) ?? []) : [];
    // `raw` runs from the reference before.
    const raw = text.slice(end, (end = match.index + match[0].length));
    return { raw, action, owner, repository, prefix, issue };
  });
}
