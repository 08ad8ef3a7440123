import { expect, test } from 'vitest';
import { lockfileOf, LOCKFILES } from '../../bench/lockfiles.js';
import { project } from '../support/repo.js';

const withLockfile = (name, text) =>
  project({ files: { ...LOCKFILES[name].files, [name]: text }, tag: 'v1.0.0' }).change('fix: a');

test.each(Object.keys(LOCKFILES))(
  'in a large %s, only the own versions change, within a small heap',
  (name) => {
    const text = lockfileOf(name, 4e6).replaceAll('\n', name.startsWith('p') ? '\n' : '\r\n');
    const repo = withLockfile(name, text);
    repo.env.NODE_OPTIONS = '--max-old-space-size=100';
    repo.ok();
    expect(repo.read(name) === text.replaceAll('1.0.0', '1.0.1')).toBe(true);
  },
);

test('a large Cargo.lock has its mentions of a namesake rewritten, and a conflict in it is refused', () => {
  const mention = (version) =>
    `\n[[package]]\nname = "z"\nversion = "2.0.0"\nsource = "x"\ndependencies = [\n "kettle 0.9.0",\n "kettle ${version}",\n]\n`;
  const repo = withLockfile('Cargo.lock', lockfileOf('Cargo.lock', 1e5) + mention('1.0.0'));
  repo.ok();
  expect(repo.read('Cargo.lock').endsWith(mention('1.0.1'))).toBe(true);
  repo.write({ 'Cargo.lock': `${repo.read('Cargo.lock')}<<<<<<< HEAD\n` }).commit('fix: merge');
  expect(repo.refuses('FILE_UNREADABLE')).toContain('merge conflict');
});
