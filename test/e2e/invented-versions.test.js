import { expect, test } from 'vitest';
import { manifest, pyproject, released, setUp } from '../support/monorepo.js';
import { project } from '../support/repo.js';
import { workspace } from '../support/workspace.js';

const GO = { 'go.mod': 'module example.com/kettle\n' };
const untagged = (files) => project({ files, tag: null }).change('fix: a', 'api');
const forgetful = () => workspace().config({}).commit('chore: a').change('fix: a', 'packages/cup');

test('a forgotten --workspaces is refused with the members, and the hint releases them', () => {
  const repo = forgetful();
  const text = repo.refuses('VERSION_NOT_FOUND', '--first-release');
  expect(text).toMatch(/packages\/cup is tagged cup@1\.0\.0[^]*Pass --workspaces/);
  expect(released(repo, '--workspaces')).toBe('cup@1.0.1');
});

test('an exact version overrides the refusal', () => {
  expect(released(forgetful(), '--release-as', '1.0.0')).toBe('v1.0.0');
});

test('a manifest further down is named, and the hint goes on from it', () => {
  const repo = untagged({ 'api/pyproject.toml': pyproject('api', '', '2.3.0') });
  const text = repo.refuses('VERSION_NOT_FOUND');
  expect(text).toContain('api/pyproject.toml has 2.3.0');
  expect(released(repo, .../--package-files \S+/.exec(text)[0].split(' '))).toBe('v2.3.1');
  expect(repo.read('api/pyproject.toml')).toContain('2.3.1');
});

test('a member that only its tags give a version is named, and the hint releases it', () => {
  const files = { 'package.json': '{ "workspaces": ["api"] }', 'api/package.json': manifest('api') };
  const repo = untagged(files).tag('api@2.0.0').change('fix: b', 'api');
  const [, entry] = /`("packages".*)`/.exec(repo.refuses('VERSION_NOT_FOUND'));
  expect(released(repo.config(JSON.parse(`{ ${entry} }`)).commit('chore: a'))).toBe('api@2.0.1');
});

test('--path narrows the search', () => {
  const repo = untagged({ ...GO, 'tool/pyproject.toml': pyproject('tool') });
  repo.refuses('VERSION_NOT_FOUND', '--path', 'tool');
  expect(released(repo, '--path', 'api', '--first-release')).toBe('v1.0.0');
});

test('a manifest that bumpFiles leaves out does not count', () => {
  const repo = untagged({ 'tool/pyproject.toml': pyproject('tool'), 'a.json': '{ "version": "0.0.0" }' });
  repo.refuses('VERSION_NOT_FOUND', '--bump-files', 'a.json');
  expect(released(repo, '--first-release', '--bump-files', '!tool')).toBe('v1.0.0');
});

test('sites, tests, examples, placeholders and broken manifests have no version that counts', () => {
  const repo = untagged({
    ...GO,
    'site/package.json': manifest('site', '0.0.1'),
    'tests/a/pyproject.toml': pyproject('a'),
    'examples/pyproject.toml': pyproject('b'),
    'tool/pyproject.toml': pyproject('tool', '', '0.0.0'),
    'broken/Cargo.toml': '[package',
  });
  expect(released(repo, '--first-release')).toBe('v1.0.0');
});

test('init works where a release is refused', () => {
  const repo = forgetful();
  repo.git('rm', '-q', '.versionrc');
  expect(released(setUp(repo))).toBe('cup@1.0.1');
  untagged({ 'api/pyproject.toml': pyproject('api') }).ok('init', '--yes');
});

test('`current` and `notes` invent no version either', () => {
  const repo = project({
    tag: null,
    files: { 'app/Cargo.toml': '[package]\nname = "k"\nversion = "2.3.0"\n' },
  });
  for (const command of ['current', 'notes']) repo.refuses('VERSION_NOT_FOUND', command);
  expect(repo.ok('status').stderr).toBe('');
});
