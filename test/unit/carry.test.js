import fc from 'fast-check';
import { expect, test } from 'vitest';
import { carryEdits } from '../../src/core/changelog/carry.js';

const entry = (name) => `* ${name} ([${name.padEnd(7, '0')}](https://example.com/${name.padEnd(40, '0')}))`;
/** Notes as they are generated, from lists of entries by heading. */
const notes = (version, groups) =>
  [
    `## ${version} (2026-01-02)\n`,
    ...Object.entries(groups)
      .filter(([, entries]) => entries.length)
      .map(([title, entries]) => `### ${title}\n\n${entries.join('\n')}\n`),
  ].join('\n');
const [a, b, c, d] = ['a1', 'b2', 'c3', 'd4'].map(entry);
const before = notes('1.0.1', { Fixes: [a, c] });
const carried = (text, groups, version = '1.0.1') =>
  carryEdits({ version: '1.0.1', text }, before, { version, text: notes(version, groups) });

test('notes that nobody has edited come out as they are generated', () => {
  const groups = fc.record({ Features: fc.subarray([a, b]), Fixes: fc.subarray([c, d]) });
  fc.assert(
    fc.property(groups, groups, (then, now) => {
      const [text, fresh] = [notes('1.0.1', then), notes('1.1.0', now)];
      expect(carryEdits({ version: '1.0.1', text }, text, { version: '1.1.0', text: fresh })).toBe(fresh);
    }),
  );
});

test.each([
  ['a reworded entry', (text) => text.replace('* a1', '* better')],
  ['an entry without its hash', (text) => text.replace(a, '* my own words')],
  ['a deleted entry', (text) => text.replace(`${a}\n`, '')],
  ['text under an entry', (text) => text.replace(a, `${a}\n  ${'```'}\n  # code\n\n  ${'```'}`)],
  ['text at the top', (text) => text.replace('###', 'Read this first.\n\n###')],
  ['a renamed heading', (text) => text.replace('### Fixes', '### Mended')],
  ['a title', (text) => text.replace(' (2026', ' "Whistle" (2026')],
])('%s stays, and new entries join it', (_, edit) => {
  const groups = { Features: [d], Fixes: [a, c, b] };
  const wanted = edit(notes('1.1.0', groups));
  expect(carried(edit(before), groups, '1.1.0')).toBe(wanted);
});

test('a deleted group comes back with the new entry alone', () => {
  expect(carried(notes('1.0.1', {}), { Fixes: [a, b, c] })).toBe(notes('1.0.1', { Fixes: [b] }));
});

test("a reverted commit's entry goes, unless it can't be told from a person's own", () => {
  expect(carried(before.replace('* a1', '* better'), { Fixes: [c] })).toBe(notes('1.0.1', { Fixes: [c] }));
  expect(carried(before.replace(a, '* my own words'), { Fixes: [c] })).toBeUndefined();
});

test.each([
  ' by @deadbeef',
  ' by [@pat-deadbeef](https://example.com/pat-deadbeef)',
  ', closes [#1234567](https://example.com/issues/1234567)',
])('of two reworded entries that end in "%s", the reverted one goes', (end) => {
  const reworded = (text) => text.replace('* a1', '* first').replace('* c3', '* second');
  const [both, first] = [[a + end, c + end], [a + end]].map((Fixes) => notes('1.0.1', { Fixes }));
  const swapped = reworded(notes('1.0.1', { Fixes: [c + end, a + end] }));
  const version = '1.0.1';
  expect(carryEdits({ version, text: swapped }, both, { version, text: first })).toBe(reworded(first));
});
