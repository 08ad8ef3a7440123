import { isBreaking, isShown, ruleFor } from '../commits/classify.js';
import type { Commit, TypeRule } from '../commits/types.js';
import { counted } from '../text/words.js';
import { LEVELS, type Level } from './scheme.js';

export interface Recommendation {
  level: Level;
  /** Such as "2 features". */
  reason: string;
  /** The commits that call for this level. Empty when none calls for a release at all. */
  deciding: Commit[];
}

/** The highest level that the commits call for, and at least a patch. */
export function recommendLevel(commits: readonly Commit[], rules: readonly TypeRule[]): Recommendation {
  const levels = commits.map((commit) => levelOf(commit, rules));
  const level = LEVELS.find((candidate) => levels.includes(candidate)) ?? 'patch';
  const deciding = commits.filter((_, index) => levels[index] === level);
  return { level, reason: describe(deciding), deciding };
}

export function callsForRelease(commit: Commit, rules: readonly TypeRule[]): boolean {
  return levelOf(commit, rules) !== undefined;
}

/** Before 1.0.0 a breaking change is a minor release, and a feature a patch. */
export function oneLower(level: Level): Level {
  return level === 'major' ? 'minor' : 'patch';
}

function levelOf(commit: Commit, rules: readonly TypeRule[]): Level | undefined {
  if (isBreaking(commit)) return 'major';
  const rule = ruleFor(commit, rules);
  if (rule?.bump) return rule.bump === 'none' ? undefined : rule.bump;
  if (isFeature(commit)) return 'minor';
  return isShown(rule) && rule?.effect !== 'changelog' ? 'patch' : undefined;
}

function isFeature({ type, revert }: Commit): boolean {
  return !revert && (type === 'feat' || type === 'feature');
}

function describe(commits: readonly Commit[]): string {
  const { length } = commits;
  if (length === 0) return 'no features or fixes';
  if (commits.every(isBreaking)) return counted(length, 'breaking change');
  if (commits.every(isFeature)) return counted(length, 'feature');
  return commits.every(({ type }) => type === 'fix')
    ? counted(length, 'fix', 'fixes')
    : counted(length, 'change');
}
