import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { js } from '../support/platform.js';
import { folder, project, WEB } from '../support/repo.js';
import { testWith } from '../support/tools.js';

test('a release bumps, writes the changelog, commits and tags', () => {
  const repo = project().change('feat(lid): add hinge (#4)');
  const feat = repo.head;
  const fix = repo.change('fix: stop drip\n\nCloses #7').head;
  repo.change('docs: explain').env.SOURCE_DATE_EPOCH = '1770000000';
  const { stdout } = repo.cuts('1.1.0', '--header', '# Changelog\n');
  expect(repo.changelog).toBe(`# Changelog

## [1.1.0](${WEB}/compare/v1.0.0...v1.1.0) (2026-02-02)

### Features

* **lid:** add hinge ([#4](${WEB}/issues/4)) ([${feat.slice(0, 7)}](${WEB}/commit/${feat}))

### Bug Fixes

* stop drip ([${fix.slice(0, 7)}](${WEB}/commit/${fix})), closes [#7](${WEB}/issues/7)
`);
  expect(repo.git('log', '-1', '--format=%B')).toBe('chore(release): 1.1.0');
  expect(repo.git('tag', '-l', '--format=%(objecttype) %(subject)', 'v1.1.0')).toBe(
    'tag chore(release): 1.1.0',
  );
  expect(repo.status).toBe('');
  expect(stdout).toBe(`ℹ 1.0.0 → 1.1.0 (minor: 1 feature)
✔ bumping version in package.json from 1.0.0 to 1.1.0
✔ created CHANGELOG.md
✔ outputting changes to CHANGELOG.md
✔ committing package.json and CHANGELOG.md
✔ tagging release v1.1.0
ℹ Run \`git push --follow-tags origin main && npm publish\` to publish
`);
});

test('a dry run shows the version, the reason and the notes, and runs no hook', () => {
  const repo = project({ config: { scripts: { prebump: 'echo x > ran' } } }).change('feat: add whistle');
  const { stdout } = repo.untouched(() => repo.ok('--dry-run'));
  expect(stdout).toContain('1.0.0 → 1.1.0 (minor: 1 feature)');
  expect(stdout).toContain('* add whistle');
  expect(stdout).toContain('prebump hook could change');
});

describe('the version', () => {
  test('a breaking change is a major, and its note ends at the next trailer', () => {
    const repo = project().change(
      'fix: x\n\nBREAKING CHANGE: lids are gone\n\nSigned-off-by: Test Author <author@example.com>',
    );
    repo.cuts('2.0.0');
    expect(repo.newest).toContain('### ⚠ BREAKING CHANGES\n\n* lids are gone\n\n### Bug Fixes');
  });

  test('hidden types give a patch, or nothing with noBumpWhenEmptyChanges', () => {
    const repo = project().change('chore: tidy');
    repo.untouched(() => repo.ok('--noBumpWhenEmptyChanges'));
    repo.cuts('1.0.1');
    expect(repo.changelog).not.toContain('tidy');
    repo.change('fix: a').cuts('1.0.2', '--no-bump-when-empty-changes');
  });

  test('a first release keeps it, or takes an exact one', () => {
    const repo = project({ version: '0.1.0', tag: null }).change('feat: add whistle');
    repo.cuts('0.1.0', '--first-release');
    expect(repo.newest).toMatch(/^## 0\.1\.0 \(.*add whistle/s);
    project({ tag: null }).cuts('2.0.0', '-f', '-r', '2.0.0');
    const bare = project({ files: {}, tag: null });
    expect(bare.ok('next').stderr).toContain('1.0.0 is assumed');
    bare.ok('-f', '-r', '0.1.0');
    expect(bare.tagsHere).toEqual(['v0.1.0']);
  });

  test('releaseAs takes a level or a version', () => {
    const repo = project().change('fix: a');
    repo.cuts('1.1.0', '-r', 'minor');
    repo.cuts('2.0.0', '-r', 'Major');
    repo.cuts('2.1.0', 'minor');
    repo.cuts('3.0.0+b.7', '--release-as', '3.0.0+b.7');
    repo.cuts('4.0.0-beta.0', '-r', '4.0.0', '-p', 'beta');
    repo.cuts('4.0.0-beta.1', '-r', '4.0.0', '-p', 'beta');
    expect(repo.refuses('USAGE', '-r', '4.0.0-rc.0', '-p', 'beta')).toContain('conflicts');
    expect(repo.refuses('USAGE', '-r', 'mayor')).toContain('Did you mean major?');
  });

  test('prereleases list what is new in their channel, and the stable release lists all', () => {
    const repo = project();
    repo.change('fix: one').cuts('1.0.1-alpha.0', '--prerelease', 'alpha');
    expect(repo.change('fix: two').cuts('1.0.1-alpha.1', '-p', 'alpha').stdout).toContain(
      'npm publish --tag alpha',
    );
    expect(repo.newest).toContain('* two');
    expect(repo.newest).not.toContain('* one');
    repo.change('feat: three').cuts('1.1.0-rc.0', '-p', 'rc');
    repo.cuts('1.1.0');
    expect(repo.newest).toMatch(/v1\.0\.0\.\.\.v1\.1\.0.*three.*one.*two/s);
    repo.cuts('1.1.1-0', '--prerelease');
  });

  test('comes from tags when no file has one', () => {
    const repo = project({ files: {}, tag: 'v2.3.0' }).change('feat: a');
    repo.refuses('VERSION_NOT_FOUND', '--no-git-tag-fallback');
    repo.ok();
    expect(repo.tagsHere).toEqual(['v2.4.0']);
  });

  test('path narrows the commits', () => {
    const repo = project().change('feat: outside', 'other').change('fix: inside', 'lid');
    repo.cuts('1.0.1', '--path', 'lid');
    expect(repo.changelog).not.toContain('outside');
  });
});

describe('the commit and the tag', () => {
  test.each(['kettle@', '', 'c++/v'])('the prefix %j is plain text', (prefix) => {
    const repo = project({ tag: `${prefix}1.0.0` }).change('fix: a');
    repo.ok('-t', prefix);
    expect(repo.tagsHere).toEqual([`${prefix}1.0.1`]);
    expect(repo.newest).toContain(`compare/${prefix}1.0.0...${prefix}1.0.1`);
  });

  test('steps can be skipped', () => {
    const repo = project().change('fix: a');
    repo.ok('--skip.changelog', '--skip.tag');
    expect([repo.version, repo.tagsHere, repo.git('show', '--name-only', '--format=')]).toEqual([
      '1.0.1',
      [],
      'package.json',
    ]);
  });

  test('tagForce moves the tag, and writes no second section', () => {
    const repo = project().change('fix: a');
    repo.cuts('1.0.0', '--skip.bump', '--tag-force');
    repo.change('fix: b').cuts('1.0.0', '--skip.bump', '--tag-force');
    expect(repo.changelog.match(/^## /gm)).toHaveLength(1);
  });

  test('other staged files stay staged, unless commitAll', () => {
    const repo = project().change('fix: a').write({ extra: 'x' });
    repo.git('add', 'extra');
    repo.ok();
    expect(repo.status).toBe('A  extra');
    repo.ok('-a');
    expect(repo.status).toBe('');
  });

  test('the message is data, and keeps lines that start with #', () => {
    const repo = project().change('fix: {{tag}}').gitHook('pre-commit', 'exit 1');
    repo.ok(
      '-n',
      '--signoff',
      '--releaseCommitMessageFormat',
      'ship {{name}} {{currentTag}} {{tag}} `id` $HOME\n\n{{notes}}',
    );
    expect(repo.git('log', '-1', '--format=%B')).toMatch(
      /^ship kettle 1\.0\.1 v1\.0\.1 `id` \$HOME\n\n## .*\* \{\{tag\}\}.*Signed-off-by/s,
    );
    expect(repo.git('cat-file', 'tag', 'v1.0.1')).toContain('### Bug Fixes');
    repo.ok('--no-verify', '-m', 'old %s');
    expect(repo.git('log', '-1', '--format=%s')).toBe('old 1.0.2');
  });

  test("git's warnings are no failure", () => {
    const repo = project().change('fix: a').gitHook('pre-commit', 'echo careful >&2');
    repo.git('config', 'core.autocrlf', 'true');
    expect(repo.cuts('1.0.1').stderr).toContain('careful');
  });

  testWith('ssh-keygen')('sign signs both, and a tag without a signature is taken back', () => {
    const repo = project().change('fix: a');
    execFileSync('ssh-keygen', ['-qt', 'ed25519', '-N', '', '-f', repo.outside('key')]);
    repo.git('config', 'gpg.format', 'ssh');
    repo.git('config', 'user.signingkey', repo.outside('key'));
    repo.ok('-s');
    expect(repo.git('cat-file', 'tag', 'v1.0.1')).toContain('SSH SIGNATURE');
    expect(repo.git('cat-file', 'commit', 'HEAD')).toContain('SSH SIGNATURE');
    // Some versions of git fail here, and others make a bare tag and exit with 0.
    repo.git('config', 'user.signingkey', repo.outside('no-such-key'));
    repo.refuses('(UNSIGNED_TAG|GIT_FAILED)', '-s', '--skip.commit');
  });

  test('a private package gets no publish hint', () => {
    const repo = project().manifest('1.0.0', { private: true }).commit('fix: a');
    expect(repo.ok().stdout).toContain('Run `git push --follow-tags origin main` to publish');
  });
});

describe('the command line', () => {
  test('--help is grouped, has examples and fits 80 columns', () => {
    const { stdout } = folder().ok('--help');
    expect(stdout).toMatch(/Examples:.*Version:.*--prerelease \[id\].*Changelog:.*--skip\.NAME/s);
    expect(stdout.split('\n').filter((line) => line.length > 80)).toEqual([]);
  });

  test('--version prints the version', () => {
    expect(folder().ok('-v').stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
  });

  test('a closed stdout does not stop a release', async () => {
    const repo = project().change('fix: a');
    const { child, ended } = repo.start(`--scripts.postbump=${js("console.log('steam'.repeat(120_000))")}`);
    child.stdout.destroy();
    expect((await ended).status).toBe(0);
    expect(repo.tagsHere).toEqual(['v1.0.1']);
  });
});
