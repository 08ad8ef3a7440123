import { describe, expect, test } from 'vitest';
import { folder, project } from '../support/repo.js';

describe('bump', () => {
  test('works without git', () => {
    const repo = folder().manifest('4.5.6');
    const after = (...args) => repo.ok('bump', ...args) && repo.version;
    expect(repo.untouched(() => repo.ok('bump', 'ma', '--dry-run')).stdout).toBe(
      '○ would bump version in package.json from 4.5.6 to 5.0.0\nℹ This was a dry run: nothing was changed\n',
    );
    expect([
      after('mi'),
      after(),
      after('--set', 'major=7'),
      after('build', '--build-id', 'qa'),
      after(),
      after('v1.0.0-rc.1'),
    ]).toEqual(['4.6.0', '4.6.1', '7.6.1', '7.6.1+qa.0', '7.6.1+qa.1', '1.0.0-rc.1']);
    expect([after('major', '--if', 'minor=3'), after('preminor', '-p', 'beta', '--if', 'minor=0')]).toEqual([
      '1.0.0-rc.1',
      '1.1.0-beta.0',
    ]);
  });

  test('--each and sync, with no commit or tag', () => {
    const repo = project({ version: '1.2.0' }).write({ 'bower.json': '{"version":"0.4.0"}' });
    expect(JSON.parse(repo.ok('bump', 'minor', '--each', '--json').stdout)).toEqual({
      ...{ bumped: true, dryRun: false, previousVersion: '1.2.0', version: '1.3.0' },
      files: [
        { path: 'package.json', previousVersion: '1.2.0', version: '1.3.0' },
        { path: 'bower.json', previousVersion: '0.4.0', version: '0.5.0' },
      ],
    });
    repo.ok('bump', 'sync');
    expect([repo.json('bower.json').version, repo.tagsHere]).toEqual(['1.3.0', ['v1.2.0']]);
  });

  test('changes no file when anything is wrong', () => {
    const repo = folder().manifest('1.0.0').write({ 'a.py': '__version__ = "1.0.0"' });
    repo.refuses('INVALID_VERSION', 'bump', 'pr', '--bumpFiles', 'package.json', 'a.py');
    expect(repo.refuses('USAGE', 'bump', '--set', 'mnor=1')).toContain('Did you mean minor?');
    repo.refuses('USAGE', 'bump', '--set', 'patch=4-rc');
    repo.refuses('USAGE', '--each');
    folder().refuses('VERSION_NOT_FOUND', 'bump');
  });

  test('is in the library', () => {
    const repo = folder().write({ 'pubspec.yaml': 'version: 1.0.0+41\n' });
    expect(
      repo.program(
        'import { bumpVersion } from "tagwright"; console.log((await bumpVersion({ level: "build", silent: true })).version)',
      ),
    ).toBe('1.0.0+42');
    expect(repo.read('pubspec.yaml')).toBe('version: 1.0.0+42\n');
  });
});

describe('a release', () => {
  test('follows a calendar', () => {
    const repo = project({
      version: '2025.11.3',
      config: { scheme: { type: 'calver', format: 'YYYY.0M.MICRO' } },
    });
    repo.env.SOURCE_DATE_EPOCH = '1770000000';
    repo.change('feat: one').cuts('2026.02.0');
    repo.change('fix: two').cuts('2026.02.1-rc.0', '-p', 'rc');
    repo.cuts('2026.02.1');
    expect(repo.changelog.match(/^## \[.*?\]|\* \w+/gm)).toEqual([
      '## [2026.02.1]',
      '* two',
      '## [2026.02.1-rc.0]',
      '* two',
      '## [2026.02.0]',
      '* one',
    ]);
  });

  test('follows parts of your own', () => {
    const repo = project({
      version: '1.2.3.4',
      config: { scheme: { type: 'parts', parts: ['a', 'b', 'c', 'd'].map((name) => ({ name })) } },
    });
    repo.change('feat: one').cuts('1.3.0.0');
    repo.cuts('1.3.0.1', 'd');
  });

  test('follows a scheme object', () => {
    const config =
      '{ scheme: { parse: (t) => /^\\d+$/.test(t) ? Number(t) : undefined, format: String, compare: (a, b) => a - b, increment: (n) => n + 1 } }';
    const repo = project({ version: '9', config });
    repo.change('fix: one').cuts('10');
    repo.change('fix: two').cuts('11');
    expect(repo.changelog).toMatch(/two.*one/s);
  });

  test('asks whatBump and finalizeVersion', () => {
    const repo = project({
      config:
        '{ whatBump: async (commits) => (commits.some((c) => c.type === "docs") ? "minor" : null), finalizeVersion: (v) => `${v}+ci.5` }',
    });
    repo.change('fix: a').untouched(() => repo.ok());
    repo.change('docs: a').cuts('1.1.0+ci.5');
  });

  test('finds and writes tags by tagFormat', () => {
    const repo = project({ tag: 'kettle/v1.0.0-src', config: { tagFormat: '{{name}}/v{{version}}-src' } });
    repo.change('feat: one').ok();
    repo.change('fix: two').ok();
    expect(repo.tagsHere).toEqual(['kettle/v1.1.1-src']);
    repo.refuses('USAGE', '--tag-format', 'v');
  });

  test('moves alias tags on stable releases, and never down', () => {
    const repo = project({ config: { aliasTags: ['latest', 'v{{major}}'] } });
    repo.ok();
    repo.untouched(() => [
      repo.ok(),
      expect(repo.tagsHere).toEqual(['latest', 'v1', 'v1.0.2']),
      repo.ok('undo'),
    ]);
    repo.cuts('2.0.0-0', 'major', '-p');
    repo.ok('major');
    repo.switch('-c', 'old', 'v1.0.1').ok();
    expect(repo.tagsHere).toEqual(['v1', 'v1.0.2']);
  });

  test('with skip.files goes by the tags and leaves the files', () => {
    const repo = project().change('feat: a');
    repo.ok('--skip.files');
    repo.change('fix: b').ok('--skip.files');
    expect([repo.version, repo.tagsHere]).toEqual(['1.0.0', ['v1.1.1']]);
  });
});

describe('stamps', () => {
  test('are set with the version where their key exists, and rolled back with it', () => {
    const config = `{ stamps: [
      ...Object.entries({ date: "date", build: "counter", absent: "date", code: (old, release) => old + release.version }).map(([key, value]) => ({ files: "package.json", key, value })),
      { files: "a.yaml", key: "at", value: "date", format: "D MMM YY [at] HH:mm ZZ" },
    ] }`;
    const repo = project({
      files: {
        'package.json': '{"version":"1.0.0","date":"","build":41,"code":"a"}',
        'a.yaml': 'at: never # when\n',
      },
      config,
    });
    repo.env.SOURCE_DATE_EPOCH = '1770000000';
    repo.refuses('HOOK_FAILED', '--scripts.pretag=exit 1');
    repo.cuts('1.0.1');
    expect([repo.read('package.json'), repo.status]).toEqual([
      '{"version":"1.0.1","date":"2026-02-02 02:40:00 +00:00","build":42,"code":"a1.0.1"}',
      '',
    ]);
    repo.ok('bump', '--time-zone', 'America/St_Johns');
    expect(repo.read('a.yaml')).toBe('at: 1 Feb 26 at 23:10 -0330 # when\n');
  });

  test('a sequence runs through the files in path order', () => {
    const repo = folder().config({
      stamps: [{ files: 'data/*.json', key: 'id', value: 'sequence', start: 5 }],
    });
    repo
      .write({
        'data/b.json': '[{"id": 999}, {"y": 2, "id": 155}]',
        'data/a.json': '[\n  {\n    "text": "a } b"\n  }\n]\n',
      })
      .ok('stamp');
    expect([repo.read('data/a.json'), repo.read('data/b.json')]).toEqual([
      '[\n  {\n    "id": 5,\n    "text": "a } b"\n  }\n]\n',
      '[{"id": 6}, {"y": 2, "id": 7}]',
    ]);
    repo.untouched(() => repo.ok('stamp'));
    expect(
      repo.write({ 'data/0.json': '{}', 'data/c.json': '{"a"}' }).refuses('FILE_UNREADABLE', 'stamp'),
    ).toContain('data/c.json:1');
  });
});
