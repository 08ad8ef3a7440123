import { lazy, rememberTexts } from './lazy.js';

export const picomatch = lazy<typeof import('picomatch')>('picomatch');

const matcherOf = rememberTexts((pattern) => picomatch()(pattern, { dot: true }));

export function matchesGlob(path: string, patterns: readonly string[]): boolean {
  return path !== '' && patterns.some((pattern) => matcherOf(pattern)(path));
}

/** Whether any of the names matches the list, in which a leading `!` leaves out. */
export function isListed(
  names: readonly string[],
  patterns: readonly string[],
  isMatch = matchesGlob,
): boolean {
  const matches = (some: string[]): boolean =>
    names.some((name) => some.includes(name) || isMatch(name, some));
  const { included, excluded } = splitNegated(patterns);
  return matches(included) && !matches(excluded);
}

/** Separates the patterns with a leading `!`, and takes that off. */
export function splitNegated(patterns: readonly string[]): { included: string[]; excluded: string[] } {
  return {
    included: patterns.filter((pattern) => !pattern.startsWith('!')),
    excluded: patterns.flatMap((pattern) => (pattern.startsWith('!') ? [pattern.slice(1)] : [])),
  };
}
