import { expect, test } from 'vitest';
import { maven } from '../../src/ecosystems/maven/index.js';
import { rangePlace } from '../../src/ecosystems/npm/ranges.js';
import { python } from '../../src/ecosystems/python/index.js';
import { nextReleases } from '../support/facts.js';

const RULES = { python: python.workspace.dependencies, maven: maven.workspace.dependencies };

test.each([
  ['python', '', '2.0.0', true, ''],
  ['python', '==1.0', '1.0.0', true, '==1.0.0'],
  ['python', '>= 1.0.0', '1.1.0-rc.0', true, '>= 1.1.0rc0'],
  ['python', '~=1.0', '1.4.0', true, '~=1.0'],
  ['python', '~=1.0.0', '1.4.0', false, '~=1.4.0'],
  ['python', '==1.*', '2.0.0', false, '>=2.0.0,<3'],
  ['python', '>=1,<2', '2.0.0-rc.0', false, '>=2.0.0rc0,<3'],
  ['python', '>1.0,!=1.2.0', '1.2.0', false, '>=1.2.0,<2'],
  ['python', '>=1.0,<=1.10', '1.9.0', true, '>=1.0,<=1.10'],
  ['python', '>=0.1.0,<0.2', '0.2.0', false, '>=0.2.0,<0.3'],
  ['python', '^1.0.0', '2.0.0-rc.0', false, '^2.0.0rc0'],
  ['maven', '1.0.0', '1.1.0', false, '1.1.0'],
  ['maven', '[1.0.0]', '1.1.0', false, '[1.1.0]'],
  ['maven', '[1.0,2.0)', '1.9.0', true, '[1.0,2.0)'],
  ['maven', '[1.0,2.0)', '2.0.0', false, '[2.0.0,3)'],
  ['maven', '(,1.0],[1.2,)', '3.0.0', true, '(,1.0],[1.2,)'],
])('%s: "%s" and %s', (ecosystem, range, version, fits, next) => {
  const { allows, follow } = RULES[ecosystem];
  expect([allows(range, version), follow(range, version)]).toEqual([fits, next]);
});

test.each([
  [['overrides', 'pot', 'lid'], 'lid'],
  [['overrides', '@k/lid', '.'], '@k/lid'],
  [['overrides', 'lid@>=1'], 'lid'],
  [['pnpm', 'overrides', 'pot@1>@k/lid'], '@k/lid'],
  [['resolutions', '**/@k/pot/@k/lid'], '@k/lid'],
  [['resolutions', 'pot/lid'], 'lid'],
])('the override %j is for %s', (path, key) =>
  expect(rangePlace(path)).toEqual({ section: 'overrides', key }),
);

test.each([
  [
    'moves by the highest level',
    { a: { commits: ['feat: x'] }, b: { commits: ['fix: y'] } },
    'a@1.1.0 b@1.1.0',
  ],
  [
    'counts from its highest version',
    { a: { commits: ['feat!: x'] }, b: { version: '2.3.0' } },
    'a@3.0.0 b@3.0.0',
  ],
  ['takes a new package in at its version', { a: { version: '0.1.0', log: ['feat: x'] }, b: {} }, 'a@1.0.0'],
  [
    'follows a dependency, and has dependents',
    { c: { commits: ['fix: x'] }, a: { needs: { c: '^1' } }, b: {}, d: { needs: { b: '^1' } } },
    'c@1.0.1 a@1.0.1 b@1.0.1 d@1.0.1',
  ],
])('a group %s', async (_, members, expected) =>
  expect(await nextReleases(members, { groups: [['a', 'b']] })).toBe(expected),
);

test('--package takes in the commits of the rest of its group', async () => {
  const members = { a: { commits: ['fix: x'] }, b: { commits: ['feat!: y'] } };
  expect(await nextReleases(members, { groups: [['a', 'b']], only: ['a'] })).toBe('a@2.0.0 b@2.0.0');
});
