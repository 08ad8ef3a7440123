import fc from 'fast-check';
import { expect, test } from 'vitest';
import { alphabetically } from '../../src/core/text/collation.js';

test("the order of ASCII texts is Intl's", () => {
  const { compare } = new Intl.Collator('en');
  const few = fc.string({ unit: fc.constantFrom(...'aAbB -1é'), maxLength: 4 });
  const pairs = fc.oneof(
    fc.tuple(fc.string({ maxLength: 3 }), fc.string({ maxLength: 3 })),
    fc.tuple(few, few),
  );
  fc.assert(
    fc.property(pairs, ([a, b]) => expect(Math.sign(alphabetically(a, b))).toBe(compare(a, b)) && true),
    { numRuns: 20_000 },
  );
});
