import { alphabetically } from '../text/collation.js';
import { toArray } from '../text/values.js';
import type { CommitGroup, WriterOptions } from './types.js';

/** Turns a sort option, which may name fields, into a comparison. */
export function comparison<T extends object>(
  order: string | string[] | ((a: T, b: T) => number) | false | null | undefined,
): ((a: T, b: T) => number) | undefined {
  if (!order) return undefined;
  if (typeof order === 'function') return order;
  const fields = toArray(order);
  const keyOf = (item: T): string => {
    let key = '';
    for (const field of fields) key += String(Reflect.get(item, field) || '');
    return key;
  };
  return (a, b) => alphabetically(keyOf(a), keyOf(b));
}

/** The built-in order: sections as `types` lists them, with any others first. */
export function conventionalOrder(sections: readonly (string | undefined)[]): WriterOptions {
  const rank = ({ title }: CommitGroup): number => sections.indexOf(title);
  return { commitGroupsSort: (a, b) => rank(a) - rank(b), commitsSort: ['scope', 'subject'] };
}
