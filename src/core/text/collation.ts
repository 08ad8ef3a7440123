/** Printable ASCII as Unicode's collation sorts it. A capital letter has the rank of its small one. */
const ORDER = ' _-,;:!?.\'"()[]{}@*/\\&#%`^+<=>|~$0123456789abcdefghijklmnopqrstuvwxyz';
const RANKS = Uint8Array.from(
  { length: 128 },
  (_, code) => ORDER.indexOf(String.fromCharCode(code).toLowerCase()) + 1,
);
const END = -1;

let collator: Intl.Collator | undefined;

/** Alphabetical order that is the same in every locale. Intl takes longer to start than the notes to write, so ASCII does without. */
export function alphabetically(a: string, b: string): number {
  let at = 0;
  for (const end = Math.min(a.length, b.length); at < end && a.charCodeAt(at) === b.charCodeAt(at);) at++;
  let byCase = 0;
  for (; at < a.length || at < b.length; at++) {
    const first = at < a.length ? a.charCodeAt(at) : END;
    const second = at < b.length ? b.charCodeAt(at) : END;
    const rank = rankOf(first);
    const other = rankOf(second);
    if (rank === 0 || other === 0) return (collator ??= new Intl.Collator('en')).compare(a, b);
    if (rank !== other) return rank - other;
    byCase ||= second - first;
  }
  return byCase;
}

/** 0 for a character that isn't in `ORDER`. */
function rankOf(code: number): number {
  return code === END ? -1 : code < RANKS.length ? (RANKS[code] ?? 0) : 0;
}
