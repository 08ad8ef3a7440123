import { describe, expect, test } from 'vitest';
import { nextVersion } from '../support/facts.js';

const after = (version, commits, options) =>
  nextVersion({ version, log: [`v${version}`, ...commits], ...options });

describe('the level', () => {
  const types = [
    { type: 'perf', section: 'Speed', bump: 'minor' },
    { type: 'feat', section: 'New', bump: 'none' },
  ];
  const onlyChanges = { noBumpWhenEmptyChanges: true };

  test.each([
    ['1.0.0', ['fix: a'], {}, '1.0.1'],
    ['1.0.0', ['feat: a', 'fix: b'], {}, '1.1.0'],
    ['1.0.0', ['chore!: a', 'feat: b'], {}, '2.0.0'],
    ['1.0.0', ['chore: tidy'], {}, '1.0.1'],
    ['1.0.0', ['chore: tidy'], onlyChanges, undefined],
    ['1.0.0', ['fix: a'], onlyChanges, '1.0.1'],
    ['1.0.0', ['feat: a', 'Revert "feat: a"'], {}, '1.0.1'],
    ['1.0.0', ['perf: a'], { types, ...onlyChanges }, '1.1.0'],
    ['1.0.0', ['feat: a'], { types, ...onlyChanges }, undefined],
    ['0.3.0', ['feat: a'], {}, '0.3.1'],
    ['0.3.1', ['feat!: a'], {}, '0.4.0'],
    ['0.3.0', ['feat: a'], { preMajor: false }, '0.4.0'],
    ['1.3.0', ['feat!: a'], { preMajor: true }, '1.4.0'],
    ['0.3.0', ['feat: a'], { preMajor: 'breaking' }, '0.4.0'],
    ['0.3.0', ['feat!: a'], { preMajor: 'breaking' }, '0.4.0'],
    ['1.3.0', ['feat!: a'], { preMajor: 'breaking' }, '2.0.0'],
  ])('%s with %j and %j gives %s', async (version, commits, options, expected) => {
    expect(await after(version, commits, options)).toBe(expected);
  });
});

describe('who chooses', () => {
  const footer = 'chore: plan\n\nRelease-As: 3.0.0';

  test.each([
    [['fix: a'], { releaseAs: 'minor' }, '1.1.0'],
    [['fix: a'], { releaseAs: 'Major' }, '2.0.0'],
    [['fix: a'], { releaseAs: '3.0.0+b.7' }, '3.0.0+b.7'],
    [['chore: a\n\nRelease-As: 5.0.0', footer], {}, '3.0.0'],
    [[footer, 'chore: a\n\nRelease-As: soon'], {}, '3.0.0'],
    [[footer], { releaseAs: 'minor' }, '1.1.0'],
    [[footer], { noBumpWhenEmptyChanges: true }, '3.0.0'],
    [['feat: a'], { skip: { bump: true }, releaseAs: 'major' }, '1.0.0'],
    [['feat: a'], { skip: { bump: true }, releaseAs: '4.0.0' }, '4.0.0'],
    [['feat: a'], { firstRelease: true, releaseAs: 'major' }, '1.0.0'],
    [['feat: a'], { firstRelease: true, releaseAs: '2.0.0' }, '2.0.0'],
    [['fix: a'], { whatBump: () => ({ level: 0 }) }, '2.0.0'],
    [['feat: a'], { whatBump: () => null }, undefined],
    [['fix: a'], { finalizeVersion: (version) => `${version}+ci.5` }, '1.0.1+ci.5'],
  ])('%j and %j give %s', async (commits, options, expected) => {
    expect(await after('1.0.0', commits, options)).toBe(expected);
  });

  test('a footer that a flag has overtaken is spent', async () => {
    const log = ['v1.0.0', 'feat: a\n\nRelease-As: 1.1.0', 'v2.0.0-rc.0', 'fix: b'];
    expect(await nextVersion({ version: '2.0.0-rc.0', log })).toBe('2.0.0');
  });
});

describe('prereleases', () => {
  const alpha = ['v1.0.0', 'fix: a', 'v1.0.1-alpha.0'];

  test.each([
    [{ log: ['v1.0.0', 'fix: a'], prerelease: 'alpha' }, '1.0.1-alpha.0'],
    [{ log: ['v1.0.0', 'fix: a'], prerelease: true }, '1.0.1-0'],
    [{ log: [...alpha, 'fix: b'], prerelease: 'alpha' }, '1.0.1-alpha.1'],
    [{ log: [...alpha, 'fix: b'], prerelease: true }, '1.0.1-alpha.1'],
    [{ log: [...alpha, 'feat: b'], prerelease: 'rc' }, '1.1.0-rc.0'],
    [{ log: alpha, prerelease: 'alpha', noBumpWhenEmptyChanges: true }, undefined],
    [{ log: alpha }, '1.0.1'],
    [{ log: ['feat!: a', 'v3.1.0-alpha.4', 'fix: b'], prerelease: 'rc' }, '3.1.0-rc.0'],
    [{ log: ['v1.0.0', 'fix: a', 'v2.0.0-alpha.0', 'fix: b'], prerelease: 'beta' }, '2.0.0-beta.0'],
    [{ log: ['v1.0.0'], releaseAs: 'preminor' }, '1.1.0-0'],
    [{ log: ['v1.0.0'], elsewhere: ['v2.0.0-rc.0'], releaseAs: 'premajor', prerelease: 'rc' }, '2.0.0-rc.1'],
    [{ log: alpha, releaseAs: 'prerelease' }, '1.0.1-alpha.1'],
    [{ log: ['v1.0.0', 'feat: a'], elsewhere: ['v1.1.0-beta.0'], prerelease: 'beta' }, '1.1.0-beta.1'],
    [{ log: ['v1.0.0'], releaseAs: '4.0.0', prerelease: 'beta' }, '4.0.0-beta.0'],
  ])('%j gives %s', async (state, expected) => {
    expect(await nextVersion(state)).toBe(expected);
  });
});

describe('the current version', () => {
  test.each([
    [{ log: ['v2.3.0', 'feat: a'] }, '2.4.0'],
    [{ log: ['v2.3.0', 'fix: a'], elsewhere: ['v9.0.0'] }, '2.3.1'],
    [{ version: '1.0.0', log: ['v1.0.0', 'feat!: a', 'v3.0.0', 'fix: b'], typos: ['v3.0.0'] }, '1.0.1'],
    [{ version: '1.0.0', log: ['v1.0.0', 'feat!: a', 'v2.0.0', 'fix: b'] }, '2.0.1'],
    [{ version: '0.1.0', log: ['v5.2.0', 'chore: anew', 'v0.1.0', 'fix: a'] }, '0.1.1'],
    [{ version: '0.1.0', log: ['v5.2.0', 'chore: anew', 'v0.1.0', 'feat!: a', 'v0.2.0', 'fix: b'] }, '0.2.1'],
    [{ version: '0.2.0-rc.0', log: ['v5.2.0', 'chore: anew', 'v0.2.0-rc.0'] }, '0.2.0'],
    [{ version: '1.1.1-rc.0', log: ['v1.0.0', 'feat: a', 'v1.1.1-rc.0'] }, '1.1.1'],
    [{ version: '1.0.0', log: ['v1.0.0', 'fix: a', 'v2.0.0-rc.0'] }, '2.0.0'],
    [{ version: '1.1.0-rc.0', log: ['v1.0.0', 'fix: a'], elsewhere: ['v1.1.0-rc.0'] }, '1.1.0'],
    [{ version: '1.0.0', log: ['v2.0.0', 'fix: a'], skip: { files: true } }, '2.0.1'],
    [{ log: ['feat: a'], scheme: { type: 'calver', format: 'YYYY.0M.MICRO' } }, '2026.02.0'],
  ])('%j is followed by %s', async (state, expected) => {
    expect(await nextVersion(state)).toBe(expected);
  });
});
