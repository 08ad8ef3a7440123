/** A release is the empty qualifier. Any word that Maven doesn't know comes after all of these. */
const QUALIFIERS = ['alpha', 'beta', 'milestone', 'rc|cr', 'snapshot', '|ga|final|release', 'sp'];

/** Maven's order of two versions that differ in their qualifier only. */
export function compareInMaven(a: string, b: string): number | undefined {
  const [first, second] = [a, b].map((version) => {
    const [, numbers, word = ''] = /^([\d.]+)(?:-([a-z]+|\d))?/.exec(version.toLowerCase()) ?? [];
    const rank = QUALIFIERS.findIndex((names) => names.split('|').includes(word));
    return { numbers, rank: rank < 0 ? QUALIFIERS.length : rank };
  });
  return first && first.numbers === second?.numbers
    ? first.rank - (second?.rank ?? 0) || undefined
    : undefined;
}
