import { inertLines } from '../text/quoted.js';
import type { Commit, Note, TypeRule } from './types.js';

export const DEFAULT_TYPES: TypeRule[] = [
  { type: 'feat', section: 'Features' },
  { type: 'fix', section: 'Bug Fixes' },
  ...['chore', 'docs', 'style', 'refactor', 'perf', 'test'].map((type) => ({ type, hidden: true })),
];

/** The types of the conventionalcommits preset, for a config that names it. */
export const PRESET_TYPES: TypeRule[] = [
  { type: 'feat', section: 'Features' },
  { type: 'feature', section: 'Features' },
  { type: 'fix', section: 'Bug Fixes' },
  { type: 'perf', section: 'Performance Improvements' },
  { type: 'revert', section: 'Reverts' },
  ...Object.entries({
    docs: 'Documentation',
    style: 'Styles',
    chore: 'Miscellaneous Chores',
    refactor: 'Code Refactoring',
    test: 'Tests',
    build: 'Build System',
    ci: 'Continuous Integration',
  }).map(([type, section]) => ({ type, section, hidden: true })),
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
export function isBreakingNote(note: Note): boolean {
  return /breaking/i.test(note.title);
}

export function isBreaking(commit: Commit): boolean {
  return commit.notes.some(isBreakingNote);
}

/** The values of the commit's `Release-As` footers, last first. One line may list several packages. */
export function releaseAsFooters({ body, footer }: Pick<Commit, 'body' | 'footer'>): string[] {
  const text = `${body ?? ''}\n${footer ?? ''}`;
  if (!/release-as/i.test(text)) return [];
  const lines = text.split('\n');
  const inert = inertLines(lines);
  return lines
    .flatMap((line, index) => (!inert[index] && /^release-as:[ \t]*(\S.*)/i.exec(line)?.[1]?.trim()) || [])
    .flatMap((text) =>
      /^(?:[^\s,]+@[^\s,@]+[\s,]+)+[^\s,]+@[^\s,@]+$/.test(text.slice(0, 1000))
        ? text.split(/[\s,]+/)
        : [text],
    )
    .reverse();
}

/** The packages that a message's `Release-As: name@version` footers name. */
export function packagesInFooters({ message }: { message: string }): string[] {
  return releaseAsFooters({ body: message, footer: null }).flatMap((text) => /^(\S+)@/.exec(text)?.[1] ?? []);
}
