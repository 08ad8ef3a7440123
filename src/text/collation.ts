/** Printable ASCII as Unicode's collation sorts it. A capital letter has the rank of its small one. */
const ORDER = ' _-,;:!?.\'"()[]{}@*/\\&#%`^+<=>|~$0123456789abcdefghijklmnopqrstuvwxyz';
const RANKS = Uint8Array.from(
  { length: 128 },
  (_, code) => ORDER.indexOf(String.fromCharCode(code).toLowerCase()) + 1,
);
const PLAIN = /^[ -~]*$/;

let collator: Intl.Collator | undefined;

/** Alphabetical order that is the same in every locale. Intl takes longer to start than the notes to write, so ASCII does without. */
export function alphabetically(a: string, b: string): number {
  if (!PLAIN.test(a) || !PLAIN.test(b)) return (collator ??= new Intl.Collator('en')).compare(a, b);
  let byCase = 0;
  for (let at = 0; at < a.length && at < b.length; at++) {
    const [first, second] = [a.charCodeAt(at), b.charCodeAt(at)];
    if (first === second) continue;
    const byRank = (RANKS[first] ?? 0) - (RANKS[second] ?? 0);
    if (byRank) return byRank;
    byCase ||= second - first;
  }
  return a.length - b.length || byCase;
}
