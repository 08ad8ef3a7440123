import { toArray } from '../text/values.js';
import { alphabetically } from '../text/words.js';
import type { CommitGroup, Order, WriterOptions } from './types.js';

/** Sorts by an option, which is a comparison or names fields. */
export function sorted<T extends object>(items: T[], order: Order<T> | undefined): T[] {
  if (!order) return items;
  if (typeof order === 'function') return items.toSorted(order);
  const fields = toArray(order);
  return items
    .map((item) => ({ item, key: fields.map((field) => String(Reflect.get(item, field) || '')).join('') }))
    .sort((a, b) => alphabetically(a.key, b.key))
    .map(({ item }) => item);
}

/** The built-in order: sections as `types` lists them, with any others first. */
export function conventionalOrder(sections: readonly (string | undefined)[]): WriterOptions {
  const rank = ({ title }: CommitGroup): number => sections.indexOf(title);
  return { commitGroupsSort: (a, b) => rank(a) - rank(b), commitsSort: ['scope', 'subject'] };
}
