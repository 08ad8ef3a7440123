import { fencedLines } from '../text/fences.js';
import type { Commit, Note, TypeRule } from './types.js';

export const DEFAULT_TYPES: TypeRule[] = [
  { type: 'feat', section: 'Features' },
  { type: 'fix', section: 'Bug Fixes' },
  ...['chore', 'docs', 'style', 'refactor', 'perf', 'test'].map((type) => ({ type, hidden: true })),
];

/** The configured types and those that every project may use. */
export function knownTypes(rules: readonly TypeRule[]): Set<string> {
  const configured = [...rules, ...DEFAULT_TYPES].map(({ type }) => type.toLowerCase());
  return new Set([...configured, 'build', 'ci', 'revert']);
}

export function ruleFor(commit: Commit, rules: readonly TypeRule[]): TypeRule | undefined {
  const type = commit.revert ? 'revert' : commit.type?.toLowerCase();
  return rules.find(
    (rule) => rule.type.toLowerCase() === type && (!rule.scope || rule.scope === commit.scope),
  );
}

export function isShown(rule: TypeRule | undefined): boolean {
  return rule !== undefined && (rule.effect ? rule.effect !== 'hidden' : !rule.hidden);
}

/** A project may add note keywords such as `DEPRECATED`, which are no reason for a major release. */
function isBreakingNote(note: Note): boolean {
  return /breaking/i.test(note.title);
}

export function isBreaking(commit: Commit): boolean {
  return commit.notes.some(isBreakingNote);
}

/** The value of the commit's last `Release-As` footer. */
export function releaseAsOf({ body, footer }: Commit): string | undefined {
  const text = `${body ?? ''}\n${footer ?? ''}`;
  if (!/release-as/i.test(text)) return undefined;
  const lines = text.split('\n');
  const fenced = fencedLines(lines);
  const line = lines.findLast(
    (candidate, index) => !fenced[index] && /^release-as:[ \t]*\S/i.test(candidate),
  );
  return line?.slice('release-as:'.length).trim();
}
