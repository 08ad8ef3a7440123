import { expect, test } from 'vitest';
import { manifest, released, setUp, tagged } from '../support/monorepo.js';

const ROOT = JSON.stringify({ name: 'kitchen', private: true, workspaces: ['packages/*'] });
const kitchen = (name, ...tags) =>
  tagged({ 'package.json': ROOT, 'packages/lid/package.json': manifest(name, '1.0.0') }, ...tags).change(
    'fix: seal',
    'packages/lid',
  );

test.each([
  ['lid', 'lid_'],
  ['@acme/lid', 'acme-lid-v'],
  ['@acme/lid', 'packages/lid/'],
  ['lid', 'release-'],
])('a release refuses the tags of %s that start with %s, and init goes on with them', (name, prefix) => {
  const repo = kitchen(name, `${prefix}1.0.0`);
  expect(repo.refuses('TAG_PREFIX_MISMATCH', '--workspaces')).toContain(`${prefix}1.0.0`);
  expect(released(setUp(repo))).toBe(`${prefix}1.0.1`);
});

test('a member whose name is a shared prefix keeps its tags', () => {
  const repo = setUp(kitchen('version', 'version-1.0.0'));
  expect([repo.json('.versionrc.json').workspaces, released(repo)]).toEqual([true, 'version-1.0.1']);
});

test('a published root is a package under any shared prefix', () => {
  const files = {
    'package.json': manifest('kitchen', '2.0.0', { workspaces: ['packages/*'] }),
    'packages/lid/package.json': manifest('lid', '1.0.0'),
  };
  const repo = tagged(files, 'release-2.0.0', 'lid@1.0.0').change('fix: tile');
  expect(released(repo, '--workspaces')).toBe('release-2.0.1');
});
