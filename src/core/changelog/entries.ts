import { isShown, releaseAsFooters, ruleFor } from '../commits/classify.js';
import type { Commit, TypeRule } from '../commits/types.js';
import { isRecord } from '../text/values.js';
import { isReference, labelOf, type Linkify } from './linkify.js';
import { escapeInline, escapeLine, escapeText, type Lead } from './markdown.js';
import type { TemplateContext, WriterOptions } from './types.js';

export const BREAKING_TITLE = 'BREAKING CHANGES';

/** A copy of the commit whose text is safe in Markdown. A transform may change it as it likes. */
export function escaped(commit: Commit, withBody: boolean): Commit {
  const scope = commit.scope?.trim() ?? commit.scope;
  const { type, subject, header, body, footer, notes, references, hash } = commit;
  // On Node 20, a copy made by spreading is slow to add fields to.
  return Object.assign({}, commit, {
    type: type && escapeInline(type),
    scope: scope && (scope === '*' ? scope : escapeInline(scope)),
    subject: subject && escapeLine(subject),
    // The built-in template shows the header only in place of a subject.
    header: withBody || !subject ? header && escapeLine(header) : null,
    body: withBody ? body && escapeText(body, 'words\n\n') : null,
    footer: withBody ? footer && escapeText(footer, 'words\n\n') : null,
    notes: notes.map((note) => ({ ...note, text: escapeText(note.text, leadOf(scope)) })),
    references: references
      .filter(isReference)
      .map((reference) => ({ ...reference, owner: reference.repository ? reference.owner : null })),
    shortHash: hash?.slice(0, 7),
    raw: commit,
  });
}

function leadOf(scope: Commit['scope']): Lead {
  return scope && scope !== '*' ? 'words ' : '';
}

/** The built-in transform: hides what shouldn't show, names the section, and links the text. */
export function conventionalEntry(
  commit: Commit,
  context: TemplateContext,
  rules: readonly TypeRule[],
  linkify: Linkify,
): Commit | undefined {
  const rule = ruleFor(commit, rules);
  if (!isShown(rule) && commit.notes.length === 0 && releaseAsFooters(commit.raw as Commit).length === 0)
    return undefined;
  const inSubject = new Set<string>();
  commit.type = rule ? rule.section : commit.type;
  if (commit.scope === '*') commit.scope = '';
  if (commit.subject) commit.subject = linkify(commit.subject, context, 'words ', inSubject);
  commit.references = commit.references.filter(
    (reference) => !inSubject.has(reference.owner ? labelOf(reference) : reference.prefix + reference.issue),
  );
  for (const note of commit.notes) {
    note.title = /^breaking(?: changes?|-change)$/i.test(note.title)
      ? BREAKING_TITLE
      : note.title.toUpperCase();
    note.text = linkify(note.text, context, leadOf(commit.scope));
  }
  return commit;
}

const TRAILER = /^(?:[a-z]+(?:-[a-z]+)+|close[sd]?|fix(?:e[sd])?|resolve[sd]?|refs?|see|cc)(?:: | #)/i;

/** A commit's own prose. The parser ends the body at the first `Word: …` line, which is often no trailer. */
export function proseOf({ body, footer, raw }: Commit): string {
  const titles = (raw as Commit | undefined)?.notes.map(({ title }) => `${title}:`) ?? [];
  let inNote = false;
  const kept = (footer ?? '').split('\n').filter((line) => {
    const opensNote = titles.some((title) => line.replace(/^[*+-]\s+/, '').startsWith(title));
    inNote = opensNote || (inNote && !/^[\w-]+(?:: | #)/.test(line));
    return !inNote && !TRAILER.test(line);
  });
  return `${body ?? ''}\n\n${kept.join('\n').trim()}`.replace(/^\n+/, '').trimEnd();
}

/** Runs a user's or preset's transform, which may return a patch, or change the commit and return that. */
export async function transformedEntry(
  commit: Commit,
  context: TemplateContext,
  options: WriterOptions,
): Promise<Commit | undefined> {
  const { transform = {} } = options;
  if (typeof transform === 'function') {
    const patch = await transform(commit, context, options);
    return patch ? { ...commit, ...(isRecord(patch) && patch) } : undefined;
  }
  // The oldest form: a value, or a function of the old value, for each field.
  for (const [field, change] of Object.entries(transform)) {
    commit[field] =
      typeof change === 'function' ? (change as (old: unknown) => unknown)(commit[field]) : change;
  }
  return commit;
}
