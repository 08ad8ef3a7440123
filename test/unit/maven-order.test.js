import { expect, test } from 'vitest';
import { compareInMaven } from '../../src/ecosystems/maven/order.js';

const RISING = 'a2 alpha.1 beta.0 beta.1 M1 M2 M10 rc.0 RC2 rc10 SNAPSHOT - sp1 foo next.1 1 2'
  .split(' ')
  .map((qualifier) => (qualifier === '-' ? '1.1.0' : `1.1.0-${qualifier}`));

test("qualifiers are in Maven's order", () => {
  expect(RISING.toReversed().sort(compareInMaven)).toEqual(RISING);
});

test('other spellings are equal, and other numbers are left to SemVer', () => {
  expect([compareInMaven('1.1.0-cr1', '1.1.0-RC1'), compareInMaven('1.1.0-Final', '1.1.0')]).toEqual([0, 0]);
  expect(compareInMaven('1.2.0-M1', '1.1.0')).toBeUndefined();
});
