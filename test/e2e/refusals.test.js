import { truncateSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { BIN, folder, project } from '../support/repo.js';

function shallowCopy(repo, depth) {
  repo.git('clone', '-q', '--depth', `${depth}`, repo.url, '../copy');
  return repo.at('../copy').identify();
}

test('no repository, and no commits', () => {
  const repo = folder().manifest('1.0.0');
  repo.refuses('NOT_A_REPOSITORY');
  repo.init().refuses('NO_COMMITS');
});

test('a tag that exists, in dry runs too, unless a hook picks another version', () => {
  const repo = project().switch('-c', 'side').change('fix: b').tag('v1.0.1').switch('main').change('fix: a');
  expect(repo.refuses('TAG_EXISTS', '--scripts.postbump=echo x > ran')).toContain('v1.0.1');
  repo.refuses('TAG_EXISTS', '--dry-run');
  repo.refuses('TAG_EXISTS', '--scripts.prebump=exit 0');
  repo.cuts('1.0.2', '--scripts.prebump=echo 1.0.2');
});

test.each(['a b', '-x', 'a..', 'latest/'])('the tag prefix %j', (prefix) => {
  project({ tag: 'latest' }).refuses(
    'INVALID_TAG',
    `--tag-prefix=${prefix}`,
    '--scripts.prerelease=echo x > ran',
  );
});

test('a shallow clone, unless it reaches the release or a hook deepens it', () => {
  const repo = project().change('feat: a').change('docs: b');
  const copy = shallowCopy(repo, 1);
  copy.refuses('SHALLOW_CLONE');
  copy.refuses('SHALLOW_CLONE', '--path', 'nowhere', '--dry-run');
  copy.cuts('1.1.0', '--scripts.prerelease=git fetch -q --unshallow --tags');
  const deepEnough = shallowCopy(project().change('fix: a').released('1.0.1').change('feat: b'), 2);
  deepEnough.refuses('SHALLOW_CLONE', '--release-count', '0');
  deepEnough.cuts('1.1.0');
});

test('a shallow clone that cuts the tag off from a root that a merged branch reaches', () => {
  const repo = project({ tag: null });
  repo.git('branch', 'side');
  repo
    .change('chore: a')
    .change('chore: b')
    .change('chore: c')
    .tag('v1.0.0')
    .switch('side')
    .change('fix: d')
    .switch('main');
  repo.git('merge', 'side', '-m', 'Merge side');
  shallowCopy(repo, 3).refuses('SHALLOW_CLONE');
});

test('a release that was squashed into the branch, until --from says where', () => {
  const repo = project().change('feat: a').switch('-c', 'rel').released('1.1.0').switch('main');
  repo.git('merge', '-q', '--squash', 'rel');
  repo.commit('chore: release').change('fix: b');
  expect(repo.refuses('TAG_NOT_ANCESTOR')).toMatch(/v1\.1\.0.*--from/s);
  repo.refuses('UNKNOWN_REVISION', '--from=--all');
  repo.cuts('1.1.1', '--from', 'HEAD~1');
});

test('tags with another prefix', () => {
  expect(project({ tag: '1.0.0' }).refuses('TAG_PREFIX_MISMATCH')).toContain('--tag-prefix ""');
});

test('a downgrade, but not a lower prerelease channel', () => {
  const repo = project({ version: '2.0.0' });
  repo.refuses('DOWNGRADE', '-r', '1.5.0');
  repo.cuts('2.0.1-rc.0', '-p', 'rc');
  expect(repo.cuts('2.0.1-alpha.0', '-p', 'alpha').stderr).toContain('sorts below');
  repo.cuts('1.5.0', '-r', '1.5.0', '--allow-downgrade');
});

test('a merge in progress', () => {
  const repo = project().switch('-c', 'side').change('fix: b').switch('main').change('fix: a');
  repo.git('merge', '--no-commit', 'side');
  repo.refuses('OPERATION_IN_PROGRESS', '--dry-run');
});

test('a manifest that is broken or has no valid version', () => {
  const repo = project().write({ 'package.json': '{"version": "1.0.0" "name"' }).commit('fix: a');
  expect(repo.refuses('FILE_UNREADABLE')).toContain('package.json:1:21');
  expect(repo.manifest('one').refuses('INVALID_VERSION')).toContain('package.json has "one"');
});

describe('refused for real, and a warning in a dry run', () => {
  test('unstaged changes in a release file', () => {
    const repo = project().change('fix: a').manifest('1.0.0', { name: 'renamed' });
    expect(repo.refuses('DIRTY_FILE')).toContain('package.json');
    expect(repo.ok('--dry-run').stderr).toContain('unstaged');
    repo.cuts('1.0.1', '--allow-dirty');
  });

  test('no identity', () => {
    const repo = project();
    repo.git('config', '--remove-section', 'user');
    repo.git('config', 'user.useConfigOnly', 'true');
    repo.refuses('NO_IDENTITY');
    expect(repo.ok('--dry-run').stderr).toContain('identity');
  });

  test('a stale index.lock', () => {
    const repo = project().write({ '.git/index.lock': '' });
    expect(repo.refuses('INDEX_LOCKED')).toContain('index.lock');
    expect(repo.has('.git/index.lock')).toBe(true);
  });
});

describe('the tag and the files agree', () => {
  test('a release in two steps commits the staged bump first', () => {
    const repo = project().change('feat: a');
    repo.ok('--skip.commit', '--skip.tag');
    repo.refuses('DIRTY_FILE', '--skip.bump', '--skip.changelog');
    repo.git('add', '-A');
    repo.cuts('1.1.0', '--skip.bump', '--skip.changelog');
    expect(repo.git('show', 'v1.1.0:package.json')).toContain('1.1.0');
    expect(repo.status).toBe('');
  });

  test('a hook that takes the bump back fails the release', () => {
    project().change('fix: a').refuses('VERSION_MISMATCH', '--scripts.postbump=git checkout -q package.json');
  });
});

describe('limits hold in 64 MiB of heap', () => {
  const capped = (repo) => repo.node(['--max-old-space-size=64', BIN, '--dry-run']);

  test.each([
    ['CHANGELOG.md', 65],
    ['package.json', 65],
    ['.versionrc', 2],
  ])('%s of %d MiB', (name, mebibytes) => {
    const repo = project().write({ [name]: '' });
    truncateSync(repo.path(name), mebibytes * 2 ** 20);
    expect(capped(repo).stderr).toContain(`[LIMIT_EXCEEDED]: ${name} is larger`);
  });

  test.each(['package.json', '.versionrc', '.versionrc.yaml'])('deep nesting in %s', (name) => {
    expect(capped(project().write({ [name]: '['.repeat(500_000) })).stderr).toMatch(
      /LIMIT_EXCEEDED.*256 levels/,
    );
  });

  test('a message of 40 MiB is read in part', () => {
    const { status, stdout, stderr } = capped(
      project().commit(`feat: big\n\n${'word '.repeat(8 * 2 ** 20)}`),
    );
    expect([status, stdout, stderr]).toEqual([
      0,
      expect.stringContaining('1.1.0'),
      expect.stringContaining('first 1 MiB'),
    ]);
  });
});
