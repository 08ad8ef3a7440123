import { expect } from 'vitest';
import { KILL } from './platform.js';
import { BIN, project } from './repo.js';

const HOOKS =
  'prerelease prebump postbump prechangelog postchangelog precommit postcommit pretag posttag'.split(' ');
const GIT = ['add', 'commit', 'tag'].flatMap((name) => [`before-${name}`, `after-${name}`]);
const FILES = ['journal.json', 'package.json', 'package-lock.json', 'NEWS.md', 'last'];

/** Every place where a release can go wrong, from a clean and from a dirty start. */
export const SCENARIOS = [...HOOKS, ...GIT, ...FILES].flatMap((point) =>
  ['clean', 'dirty'].map((start) => [point, start]),
);

export function startingPoint(start) {
  const repo = project({ config: { infile: 'docs/NEWS.md', allowDirty: true } });
  repo
    .write({ 'package-lock.json': '{"version":"1.0.0"}\n', 'tracked.txt': 'one\n' })
    .commit('feat: add whistle');
  if (start === 'clean') return repo;
  repo
    .write({ 'staged.txt': 'staged\n', 'tracked.txt': 'two\n' })
    .manifest('1.0.0', { staged: true })
    .git('add', '-A');
  return repo
    .write({ 'loose.txt': 'loose\n', 'tracked.txt': 'three\n' })
    .manifest('1.0.0', { unstaged: true });
}

export function runWithFault(repo, mode, point, ...args) {
  if (HOOKS.includes(point))
    return mode === 'kill'
      ? repo.killed(`--scripts.${point}=${KILL}`, ...args)
      : repo.run(`--scripts.${point}=exit 3`, ...args);
  repo.env.FAULT = `${mode}:${point}`;
  return repo.node(['--import', new URL('fault.js', import.meta.url).href, BIN, ...args]);
}

export function expectWholeRelease(repo, start) {
  expect(repo.tagsHere).toEqual(['v1.1.0']);
  expect(repo.git('show', '--name-only', '--format=')).toBe('docs/NEWS.md\npackage-lock.json\npackage.json');
  expect(repo.status).toBe(start === 'clean' ? '' : 'A  staged.txt\nMM tracked.txt\n?? loose.txt');
}
