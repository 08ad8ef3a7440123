import { expect, test } from 'vitest';
import { toSettings } from '../../src/config/resolve.js';
import { versionsFor } from '../../src/core/versioning/schemes.js';
import { planBump } from '../../src/plan/versions/bump.js';

/** lid and pot are a group, cup stands alone, and `--package` names pot. */
function bump(request, { lid = '1.2.0', startOf } = {}) {
  const versions = versionsFor(toSettings([], '/'), new Date());
  const packages = Object.entries({ lid, pot: '1.0.0', cup: '1.0.0' }).map(([name, version]) => {
    const source = { version, path: name, entry: { filename: name }, updater: {} };
    return { name, path: name, versions, source, files: [source], passedOver: [] };
  });
  const workspace = { groups: [packages.slice(0, 2)], selected: new Set([packages[1]]) };
  return planBump({ packages, workspace }, request, startOf)
    .map(({ pkg, version }) => `${pkg.name}@${version}`)
    .join(' ');
}

test.each([
  ['a group from its highest version', { level: 'minor' }, {}, 'pot@1.3.0 lid@1.3.0'],
  ['a group to an exact version', { level: '3.0.0' }, { lid: 'next' }, 'pot@3.0.0 lid@3.0.0'],
  ['each from its own version', { level: 'minor', each: true }, {}, 'pot@1.1.0 lid@1.3.0'],
  ['none if the condition fails', { level: 'minor', if: 'minor=0' }, {}, 'pot@1.0.0 lid@1.2.0'],
  [
    "from a given version in place of the file's",
    { level: 'patch' },
    { startOf: ({ name }) => (name === 'pot' ? '2.0.0' : undefined) },
    'pot@2.0.1 lid@2.0.1',
  ],
])('bumps %s', (_, request, state, expected) => {
  expect(bump(request, state)).toBe(expected);
});
