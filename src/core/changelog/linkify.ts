import type { Reference } from '../commits/types.js';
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
  const patternOf = (passedOver: string[], repository: string): RegExp =>
    new RegExp(
      [...passedOver, ...(choices.length ? [repository + reference] : []), mentions ? HANDLE : '(?!)'].join(
        '|',
      ),
      'g',
    );
  const full = patternOf([LINK, URL], `(?:${REPOSITORY}(?=[#!]))?`);
  // Trying each word as a repository's name is the dearest part, and most texts can hold none.
  const plain = patternOf([], '');
  const mayLink = new RegExp([...choices, '@', String.raw`\]\(`].join('|'));
  const urlOf = (
    { 0: label, groups }: RegExpExecArray,
    context: TemplateContext,
    seen?: Set<string>,
  ): string => {
    const { user, prefix, issue, owner, repository } = groups ?? {};
    if (user) return links.user(context, user);
    if (!prefix || !issue || !isReference({ prefix, issue })) return '';
    seen?.add(label);
    return links.issue(context, { prefix, issue, owner, repository });
  };
  return (text, context, lead, seen) => {
    if (!mayLink.test(text)) return text;
    const pattern = /[/[]/.test(text) ? full : plain;
    pattern.lastIndex = 0;
    const withLinks = mapProse(
      text,
      (prose) => {
        let linked = '';
        let done = 0;
        for (let match = pattern.exec(prose); match; match = pattern.exec(prose)) {
          const url = urlOf(match, context, seen);
          if (!url || prose[match.index - 1] === '\\') continue;
          linked += `${prose.slice(done, match.index)}[${match[0]}](${url})`;
          done = pattern.lastIndex;
        }
        return linked + prose.slice(done);
      },
      lead,
    );
    // A link of ours may follow a `!`, or break up a link of the text's own.
    return text.includes('!') || text.includes('](') ? escapeText(withLinks, lead) : withLinks;
  };
}
