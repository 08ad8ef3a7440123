import { expect, test } from 'vitest';
import { nextReleases } from '../support/facts.js';

/** pot needs lid, tray needs pot, and cup stands alone. */
function kitchen({ lid, pot, tray, cup }) {
  return {
    lid: { ...lid },
    pot: { needs: { lid: '^1.0.0' }, ...pot },
    tray: { needs: { pot: '~1.0.0' }, ...tray },
    cup: { ...cup },
  };
}

const fix = { commits: ['fix: a'] };
const feature = { commits: ['feat: a'] };
const breaking = { commits: ['feat!: a'] };
const candidate = { version: '1.1.0-rc.0', log: ['v1.0.0', 'feat: a', 'v1.1.0-rc.0'] };
const outOfRange = { dependents: 'out-of-range' };

test.each([
  ['nothing without commits', {}, {}, ''],
  ['nothing for hidden types', { cup: { commits: ['docs: a'] } }, {}, ''],
  ['dependents, transitively', { lid: breaking }, {}, 'lid@2.0.0 pot@1.0.1 tray@1.0.1'],
  ['a dependent at its own level', { pot: fix, tray: feature }, {}, 'pot@1.0.1 tray@1.1.0'],
  ['no dev dependent', { tray: fix, cup: { needs: { tray: 'dev ^1.0.0' } } }, {}, 'tray@1.0.1'],
  [
    'each of a cycle once',
    { pot: fix, lid: { needs: { tray: '^1.0.0' } } },
    {},
    'lid@1.0.1 pot@1.0.1 tray@1.0.1',
  ],
  ['no dependent whose range fits', { lid: feature }, outOfRange, 'lid@1.1.0'],
  ['a dependent out of range', { lid: breaking }, outOfRange, 'lid@2.0.0 pot@1.0.1'],
  [
    'one that was published with a pin',
    { lid: fix, pot: { needs: { lid: 'workspace:*' } } },
    outOfRange,
    'lid@1.0.1 pot@1.0.1',
  ],
  ['no dependent at all', { lid: breaking }, { dependents: 'never' }, 'lid@2.0.0'],
  ['a level for those with changes', { cup: fix }, { releaseAs: 'major' }, 'cup@2.0.0'],
  [
    'a level for the named one only',
    { cup: fix, tray: feature },
    { only: ['pot'], releaseAs: 'major' },
    'pot@2.0.0 tray@1.1.0',
  ],
  [
    'prereleases through the dependents',
    { pot: feature },
    { prerelease: 'rc' },
    'pot@1.1.0-rc.0 tray@1.0.1-rc.0',
  ],
  [
    'no stable dependent on to a prerelease',
    { lid: { ...breaking, prerelease: 'alpha' } },
    {},
    'lid@2.0.0-alpha.0',
  ],
  [
    'none on to an earlier prerelease, for the sake of another sibling',
    {
      lid: { ...candidate, prerelease: 'rc' },
      cup: fix,
      pot: { needs: { lid: 'workspace:^', cup: '^1.0.0' } },
    },
    {},
    'cup@1.0.1',
  ],
  ['no prerelease twice', { cup: candidate }, { prerelease: 'rc' }, ''],
  ['a prerelease as stable', { cup: candidate }, {}, 'cup@1.1.0'],
  ['a new package as it is', { cup: { version: '0.1.0', log: ['feat: a'] } }, {}, 'cup@0.1.0'],
  ['a new package at 0.0.0 with a bump', { cup: { version: '0.0.0', log: ['fix: a'] } }, {}, 'cup@0.0.1'],
  ['the untagged for firstRelease', { cup: { log: [] } }, { firstRelease: true }, 'cup@1.0.0'],
  [
    'all that share a version',
    { cup: { ...feature, file: 'root' }, tray: { file: 'root' } },
    {},
    'tray@1.1.0 cup@1.1.0',
  ],
  [
    "by a footer's name",
    { cup: { commits: ['fix: a\n\nRelease-As: cup@3.0.0', 'fix: b\n\nRelease-As: lid@4.0.0'] } },
    {},
    'cup@3.0.0',
  ],
])('releases %s', async (_, members, options, expected) => {
  expect(await nextReleases(kitchen(members), options)).toBe(expected);
});
