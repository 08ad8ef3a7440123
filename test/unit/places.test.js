import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stillHolds } from '../../src/plan/files/left-behind.js';
import {
  entriesFor,
  findPlaces,
  leadAt,
  offsetsOf,
  placesGiven,
  spansOf,
} from '../../src/core/updaters/places.js';

test('each place gets the nearest unused offset with its lead', () => {
  const lines = fc.array(fc.array(fc.constantFrom('a', 'b'), { maxLength: 3 }));
  const place = fc.record({ word: fc.constantFrom('a', 'b'), line: fc.integer({ min: 1, max: 12 }) });
  fc.assert(
    fc.property(lines, fc.array(place), (words, wanted) => {
      const text = words.map((line) => line.map((word) => `${word.repeat(24)}1.1.0 `).join('')).join('\n');
      const places = wanted
        .map(({ word, line }) => ({ lead: word.repeat(24), line }))
        .sort((a, b) => a.line - b.line);
      const unused = new Set(offsetsOf(text, '1.1.0'));
      const expected = places.flatMap(({ lead, line }) => {
        const distance = (offset) => Math.abs(text.slice(0, offset).split('\n').length - line);
        const [nearest] = [...unused]
          .filter((at) => leadAt(text, at) === lead)
          .sort((a, b) => distance(a) - distance(b));
        return unused.delete(nearest) ? [nearest] : [];
      });
      expect(findPlaces(text, '1.1.0', places)).toEqual(expected.sort((a, b) => a - b));
    }),
  );
});

const nameOf = (index) => String(index).replace(/\d/g, (digit) => 'abcdefghij'[digit]);

test.each([
  ['alike', '\n', 1, (index, version) => `cdn/kettle@${version}/${index}.svg`],
  ['on one line', ' ', 1, (index, version) => `cdn/kettle@${version}/${index}.svg`],
  ['with a word in common', '\n', 1, (index, version) => `${nameOf(index)}: kettle@${version}`],
  ['with nothing in common', '\n', 0, (index, version) => `${nameOf(index)} = ${version}`],
])('thousands of places, %s', (_, separator, patterns, item) => {
  const COUNT = 7000;
  const [old, text] = ['1.0.0', '1.1.0'].map((version) =>
    Array.from({ length: COUNT }, (_, index) => item(index, version)).join(separator),
  );
  const hunk = { removed: old.split('\n'), added: text.split('\n'), line: 1 };
  const offsets = findPlaces(
    text,
    '1.1.0',
    placesGiven(hunk, '1.1.0', () => true),
  );
  expect(offsets).toHaveLength(COUNT);
  const left = { mention: { text, offsets }, version: '1.1.0' };
  expect([stillHolds(left, text), stillHolds(left, old)]).toEqual([true, false]);
  const entries = entriesFor('icons.list', text, '1.1.0', offsets);
  expect(entries.map((entry) => spansOf(entry, text, '1.1.0').length)).toEqual(Array(patterns).fill(COUNT));
});
