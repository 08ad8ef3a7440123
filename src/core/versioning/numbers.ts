import { compareLists } from '../text/values.js';

/** The numbers that a version starts with. */
export function numbersOf(version: string): number[] {
  return /^\d+(?:\.\d+)*/.exec(version)?.[0].split('.').map(Number) ?? [];
}

/** A missing number counts as 0. */
export function compareNumbers(a: readonly number[], b: readonly number[]): number {
  return compareLists(a, b, 0, (first, second) => first - second);
}

/** The first version that may break with this one: the next major, or below 1.0.0 the next minor. */
export function nextBreaking(version: string): string {
  const [major = 0, minor = 0] = numbersOf(version);
  return major ? String(major + 1) : `0.${minor + 1}`;
}
