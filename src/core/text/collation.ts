/** Alphabetical order that is the same in every locale. */
export function alphabetically(a: string, b: string): number {
  return a.localeCompare(b, 'en');
}
