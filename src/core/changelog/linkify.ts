import type { Reference } from '../commits/types.js';
import { matchesIn, splice, type Splice } from '../text/spans.js';
import { escapeRegExp } from '../text/words.js';
import type { Links } from './links.js';
import { escapeText, mapProse, type Lead } from './markdown.js';
import type { TemplateContext } from './types.js';

// The bounds keep the search linear on any text.
const LINK = String.raw`\[(?:[^[\]\n]|\[[^[\]\n]{0,200}\]){0,300}\](?:\([^\s)]{0,1000}\)|\[[^[\]\n]{0,200}\])`;
const URL = String.raw`https?:\/\/[^\s)]+`;
const REPOSITORY = String.raw`(?<![\w./-])(?<owner>[\w.-]{1,100}(?:\/[\w.-]{1,100}){0,9})\/(?<repository>[\w.-]{1,100})`;
const HANDLE = String.raw`(?<![\w@])@(?<user>[a-z0-9](?:-?[A-Za-z0-9]){0,38})(?![\w@]|-+\w|[./]\w)`;

/** Whether something that the parser took for a reference is one: `#ff0000` is a colour. */
export function isReference({ prefix, issue, owner, repository }: Partial<Reference>): boolean {
  if (prefix === '!' && repository && !owner) return false;
  return (prefix !== '#' && prefix !== '!') || /^\d+$/.test(issue ?? '');
}

export function labelOf({ owner, repository, prefix, issue }: Partial<Reference>): string {
  return `${owner ? `${owner}/` : ''}${repository ?? ''}${prefix ?? '#'}${issue}`;
}

/** Turns references and mentions into links. It adds the label of each reference that it meets to `seen`. */
export type Linkify = (text: string, context: TemplateContext, lead: Lead, seen?: Set<string>) => string;

export function createLinkifier(
  links: Links,
  prefixes: readonly (string | RegExp)[],
  mentions: boolean,
): Linkify {
  const choices = prefixes.map((prefix) => {
    if (typeof prefix !== 'string') return prefix.source;
    return prefix === '#' ? '(?<!&)#' : `(?:(?<=\\/[\\w.-]{1,100})(?=\\W)|(?<!\\w))${escapeRegExp(prefix)}`;
  });
  const reference = `(?<prefix>${choices.join('|')})(?<issue>[A-Za-z]{0,20}\\d[A-Za-z0-9]{0,40})(?!\\w)`;
  const references = choices.length ? [`(?:${REPOSITORY}(?=[#!]))?${reference}`] : [];
  // Links and addresses are matched only so that the search passes over them.
  const pattern = new RegExp([LINK, URL, ...references, ...(mentions ? [HANDLE] : [])].join('|'), 'g');
  const mayLink = new RegExp([...choices, '@', String.raw`\]\(`].join('|'));
  const urlOf = (match: RegExpExecArray, context: TemplateContext, seen?: Set<string>): string => {
    const { user, prefix, issue, owner, repository } = match.groups ?? {};
    if (user) return links.user(context, user);
    if (!prefix || !issue || !isReference({ prefix, issue })) return '';
    seen?.add(match[0]);
    return links.issue(context, { prefix, issue, owner, repository });
  };
  return (text, context, lead, seen) => {
    if (!mayLink.test(text)) return text;
    const linksIn = (prose: string): Splice[] =>
      matchesIn(prose, pattern).flatMap((match) => {
        const { 0: label, index: start } = match;
        const url = urlOf(match, context, seen);
        if (!url || prose[start - 1] === '\\') return [];
        return { start, end: start + label.length, text: `[${label}](${url})` };
      });
    const withLinks = mapProse(text, (prose) => splice(prose, linksIn(prose)), lead);
    // A link of ours may follow a `!`, or break up a link of the text's own.
    return text.includes('!') || text.includes('](') ? escapeText(withLinks, lead) : withLinks;
  };
}
