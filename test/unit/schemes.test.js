import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { incrementVersion } from '../../src/index.js';
import { versionsFor } from '../../src/core/versioning/schemes.js';

const STAGED = {
  type: 'parts',
  parts: [
    { name: 'major' },
    { name: 'minor' },
    { name: 'patch', optional: true, priority: 4 },
    {
      name: 'stage',
      prefix: '-',
      optional: true,
      priority: 3,
      values: ['SNAPSHOT', 'alpha', 'beta', 'RELEASE'],
    },
    { name: 'build', optional: true, resetTo: 1 },
  ],
};
const OWN = {
  parse: (text) => (/^r\d+$/.test(text) ? Number(text.slice(1)) : null),
  format: (n) => `r${n}`,
  compare: (a, b) => a - b,
  increment: (n) => n + 1,
};
const calver = (format) => ({ type: 'calver', format });
const on = (day, scheme, prerelease) => versionsFor({ scheme, prerelease, timeZone: 'UTC' }, new Date(day));

test.each([
  ['major', '2.0.0 3.0.0 4.0.0 4.0.0 6.0.0 6.0.0 8.0.0 8.0.0'],
  ['minor', '1.1.0 2.2.0 3.3.0 4.0.0 5.1.0 6.0.0 7.1.0 8.0.0'],
  ['patch', '1.0.1 2.1.1 3.2.2 4.0.0 5.0.1 6.0.0 7.0.1 8.0.0'],
  ['pre-major', '2.0.0-0 3.0.0-0 4.0.0-0 5.0.0-0 6.0.0-0 7.0.0-0 8.0.0-0 9.0.0-0'],
  ['preminor', '1.1.0-0 2.2.0-0 3.3.0-0 4.1.0-0 5.1.0-0 6.1.0-0 7.1.0-0 8.1.0-0'],
  ['pre-patch', '1.0.1-0 2.1.1-0 3.2.2-0 4.0.1-0 5.0.1-0 6.0.1-0 7.0.1-0 8.0.1-0'],
  ['pr', '1.0.1-0 2.1.1-0 3.2.2-0 4.0.0-1 5.0.1-0 6.0.0-pre.1 7.0.1-0 8.0.0-pre.1'],
  ['build', '1.0.0+0 2.1.0+0 3.2.1+0 4.0.0-0+0 5.0.0+1 6.0.0-pre.0+0 7.0.0+build.1 8.0.0-pre.0+build.1'],
])('semver level %s', (level, expected) => {
  const from = '1.0.0 2.1.0 3.2.1 4.0.0-0 5.0.0+0 6.0.0-pre.0 7.0.0+build.0 8.0.0-pre.0+build.0';
  expect(
    from
      .split(' ')
      .map((version) => incrementVersion(version, level))
      .join(' '),
  ).toBe(expected);
});

test.each([
  ['1.2.3-SNAPSHOT.4', 'major', '2.0.0-SNAPSHOT.1'],
  ['2.0.0-SNAPSHOT.1', undefined, '2.0.0-SNAPSHOT.2'],
  ['2.0.0-SNAPSHOT.2', 'mi', '2.1.0-SNAPSHOT.1'],
  ['2.1.0-SNAPSHOT.1', 'patch', '2.1.1-SNAPSHOT.1'],
  ['2.1.1-SNAPSHOT.1', 'stage', '2.1.0-alpha.1'],
  ['1.2', 'major', '2.0'],
  ['1.2', 'build', '1.2.0.1'],
])('parts: %s by %s', (version, level, expected) => {
  expect(incrementVersion(version, level, { scheme: STAGED })).toBe(expected);
});

test.each([
  ['YYYY.0M.MICRO', '2025.11.3', 'minor', '2026.02.0'],
  ['YYYY.0M.MICRO', '2026.02.0', 'major', '2026.02.1'],
  ['YYYY.0M.MICRO', '2026.02.1-rc.0', 'patch', '2026.02.1'],
  ['YY.MM.DD', '25.12.31', 'patch', '26.2.2'],
  ['0Y.0W.MICRO', '26.05.4', 'patch', '26.06.0'],
  ['YYYY.MINOR.MICRO', '2026.3.4', 'minor', '2026.4.0'],
  ['YYYY.MINOR.MICRO', '2025.3.4', 'minor', '2026.0.0'],
  ['MAJOR.YYYY0M0D', '4.20250101', 'patch', '4.20260202'],
  ['YYYY.MM.MICRO-MODIFIER', '2026.2.0', 'prerelease', '2026.2.1-0'],
])('calver %s: %s by %s', (format, version, level, expected) => {
  expect(on('2026-02-02', calver(format)).increment(version, level)).toBe(expected);
});

test('a week belongs to the year of its Thursday', () => {
  expect(on('2027-01-01', calver('YYYY.WW')).increment('2026.52')).toBe('2026.53');
});

describe('each scheme round-trips, and its increments sort higher', () => {
  test.each([
    [
      'semver',
      'semver',
      '0.0.0',
      ['major', 'minor', 'patch', 'premajor', 'preminor', 'prepatch', 'prerelease'],
    ],
    ['parts', STAGED, '0.0', ['major', 'minor', 'patch', 'build', undefined]],
    ['calver by month', calver('YYYY.0M.MICRO'), '2019.01.0', ['major', 'patch', 'prerelease']],
    ['calver by week', calver('YY.WW.MINOR.MICRO'), '19.1.0.0', ['minor', 'patch']],
    ["a user's own", OWN, 'r1', ['patch']],
  ])('%s', (_, scheme, first, levels) => {
    const property = fc.property(
      fc.array(fc.tuple(fc.constantFrom(...levels), fc.nat(40)), { maxLength: 40, size: 'max' }),
      (steps) => {
        let [version, time] = [first, Date.UTC(2020, 0, 1)];
        for (const [level, days] of steps) {
          const versions = on((time += days * 86_400_000), scheme);
          const next = versions.increment(version, level);
          expect(versions.scheme.format(versions.scheme.parse(next))).toBe(next);
          expect([
            Math.sign(versions.compare(next, version)),
            Math.sign(versions.compare(version, next)),
          ]).toEqual([1, -1]);
          version = next;
        }
      },
    );
    fc.assert(property, { numRuns: 50 });
  });
});

test.each([
  ['1.2', 'patch', 'semver', 'INVALID_VERSION', 'such as 1.4.0'],
  ['1.0.0', 'mayor', 'semver', 'USAGE', 'major, minor, patch'],
  ['1.0.0-RELEASE', 'stage', STAGED, 'INVALID_VERSION', 'the last of its values'],
  ['1', 'major', STAGED, 'INVALID_VERSION', '<major>.<minor>[.<patch>]'],
  ['2999.01', 'patch', calver('YYYY.0M'), 'INVALID_VERSION', 'not above'],
  ['1', 'patch', calver('YYYY.QQ'), 'INVALID_CONFIG', 'The tokens are'],
  ['1', 'a', { type: 'parts', parts: [{ name: 'a' }, { name: 'a' }] }, 'INVALID_CONFIG', 'two parts'],
  [
    '1',
    'a',
    { type: 'parts', parts: [{ name: 'a', values: ['x'], resetTo: 'y' }] },
    'INVALID_CONFIG',
    'one of its values',
  ],
  ['1', 'a', { type: 'calver' }, 'USAGE', 'scheme.format: is missing'],
])('%s by %s says what was expected (%#)', (version, level, scheme, code, text) => {
  expect.assertions(2);
  try {
    incrementVersion(version, level, { scheme });
  } catch (error) {
    expect(error.code).toBe(code);
    expect(`${error.message} ${error.hint}`).toContain(text);
  }
});
