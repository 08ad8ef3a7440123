import { compareLists } from '../../core/text/values.js';

/** A release is the empty qualifier. */
const QUALIFIERS = ['alpha', 'beta', 'milestone', 'rc|cr', 'snapshot', '|ga|final|release', 'sp'];
/** A single letter stands for these only where a digit follows, as in `M1`. */
const SHORT_FORMS: Record<string, string> = { a: 'alpha', b: 'beta', m: 'milestone' };

/** Maven's order of two versions that differ in their qualifier only. */
export function compareInMaven(a: string, b: string): number | undefined {
  const [[numbers, ...ours], [others, ...theirs]] = [itemsOf(a), itemsOf(b)];
  return numbers === others ? compareLists(ours, theirs, '', compareItems) : undefined;
}

/** The numbers as one, and then each word and counter of the qualifier. A counter of 0 is as good as none. */
function itemsOf(version: string): string[] {
  const [, numbers = '', qualifier = ''] = /^([\d.]*)(.*)/s.exec(version.toLowerCase()) ?? [];
  const spelledOut = qualifier.replace(/(?<![a-z])[abm](?=\d)/g, (letter) => SHORT_FORMS[letter] ?? letter);
  return [numbers, ...(spelledOut.match(/[a-z]+|\.?\d+/g) ?? []).map((item) => item.replace(/^\.?0+$/, ''))];
}

function compareItems(a: string, b: string): number {
  const byValue = /\d/.test(a)
    ? Number(a.replace('.', '')) - Number(b.replace('.', ''))
    : Number(a > b) - Number(a < b);
  return rankOf(a) - rankOf(b) || (rankOf(a) < QUALIFIERS.length ? 0 : byValue);
}

/** After the known words come other words, then counters as in `rc2`, and then those as in `rc.1`. */
function rankOf(item: string): number {
  const known = QUALIFIERS.findIndex((names) => names.split('|').includes(item));
  return known >= 0
    ? known
    : QUALIFIERS.length + [/^[a-z]/, /^\d/, /^\./].findIndex((kind) => kind.test(item));
}
