/** The numbers that a version starts with. */
export function numbersOf(version: string): number[] {
  return /^\d+(?:\.\d+)*/.exec(version)?.[0].split('.').map(Number) ?? [];
}

/** A missing number counts as 0. */
export function compareNumbers(a: readonly number[], b: readonly number[]): number {
  return (
    (a.length > b.length ? a : b).map((_, index) => (a[index] ?? 0) - (b[index] ?? 0)).find(Boolean) ?? 0
  );
}
