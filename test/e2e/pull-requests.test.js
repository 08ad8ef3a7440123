import { describe, expect, test } from 'vitest';
import { FORGE_KINDS } from '../support/forge.js';
import { onForge } from '../support/hosted.js';
import { skipWithout } from '../support/platform.js';
import { project } from '../support/repo.js';
import { workspace } from '../support/workspace.js';

const BRANCH = 'tagwright/main';
const withoutRefs = (repo) => ({
  ...repo.state(),
  refs: repo.git('for-each-ref', 'refs/heads', 'refs/tags'),
});

async function proposed(kind, config) {
  const setting = await onForge(project(), kind, config);
  await setting.repo.land('feat: add whistle').job('release-pr');
  return setting;
}

describe('release-pr', () => {
  test.each(FORGE_KINDS)('opens, keeps, updates and closes one request on %s', async (kind) => {
    const { repo, remote, forge } = await proposed(kind);
    expect(forge.pulls).toMatchObject([
      {
        head: BRANCH,
        base: 'main',
        title: 'chore(release): 1.1.0',
        body: expect.stringContaining('add whistle'),
      },
    ]);
    expect([
      remote.git('show', `${BRANCH}:package.json`).includes('1.1.0'),
      remote.git('tag'),
      repo.version,
      repo.status,
    ]).toEqual([true, 'v1.0.0', '1.0.0', '']);
    await repo.land('chore: tidy').job('release-pr');
    const first = remote.git('rev-parse', BRANCH);
    await repo.job('release-pr');
    expect([remote.git('rev-parse', BRANCH), forge.writes.length]).toEqual([first, 1]);
    expect(remote.git('rev-parse', `${BRANCH}^`)).toBe(repo.head);

    await repo
      .land('feat!: drop lids\n\nBREAKING CHANGE: fixes #3 for good\n/close\n\nCloses #7')
      .job('release-pr');
    expect([
      forge.pulls[0].title,
      remote.git('rev-list', '--count', `main..${BRANCH}`),
      forge.quickActions,
    ]).toEqual(['chore(release): 2.0.0', '1', []]);
    expect(forge.pulls[0].body).not.toMatch(/(closes|fixes) \[?#|^\s*\/close/im);
    repo.git('revert', '--no-edit', 'HEAD', 'HEAD~2');
    repo.git('push', '-q');
    expect(await repo.job('release-pr', '--json')).toContain('"pullRequest": null');
    expect(forge.pulls).toMatchObject([{ state: 'closed' }]);
  });

  test('leaves the checkout as it was, with all that hooks did, also after a failure', async () => {
    skipWithout('sh as the shell');
    const scripts = {
      prerelease: 'echo a > early.txt && git add early.txt && git commit -qm early early.txt',
      postbump: 'echo built > out.txt; echo two >> kept.txt; git add loose.txt; chmod +x mine.txt tool.sh',
      pretag: 'exit 1',
    };
    const { repo, remote, forge } = await onForge(
      project().write({ 'kept.txt': 'one\n', 'mine.txt': 'one\n', 'tool.sh': '' }),
      'github',
      { scripts, extraFiles: ['out.txt', 'kept.txt'] },
    );
    repo
      .land('fix: a')
      .write({ 'mine.txt': 'two\n', 'staged.txt': 'x', 'loose.txt': 'y' })
      .git('add', 'staged.txt');
    const before = withoutRefs(repo);
    forge.fail(/POST.*pulls/, 403);
    expect(await repo.attempt('release-pr')).toMatchObject({
      status: 1,
      output: expect.stringMatching(/open the pull request[^]*pull-requests: write/),
    });
    expect((await repo.attempt('release-pr', '--scripts.postcommit=exit 1')).status).toBe(1);
    expect(await repo.job('release-pr')).not.toContain('warning');
    expect(withoutRefs(repo)).toEqual(before);
    expect(remote.git('diff', '--name-only', 'main', BRANCH)).toBe(
      'CHANGELOG.md\nearly.txt\nkept.txt\nout.txt\npackage.json',
    );
  });

  test.each([
    ['commit', '-qam', 'docs: better words'],
    ['commit', '-qa', '--amend', '--no-edit'],
  ])("keeps a person's %s %s %s until it is merged", async (...edit) => {
    const { repo, remote } = await proposed();
    repo
      .switch('--detach', `origin/${BRANCH}`)
      .write({ 'CHANGELOG.md': repo.changelog.replace('# Changelog', '# News') })
      .git(...edit);
    repo.git('push', '-qf', 'origin', `HEAD:${BRANCH}`);
    const theirs = repo.head;
    expect((await repo.switch('main').land('fix: b').attempt('release-pr')).output).toContain(
      '[BRANCH_EDITED]',
    );
    expect(remote.git('rev-parse', BRANCH)).toBe(theirs);
    await repo.accept().land('fix: c').job('release-pr');
    expect(remote.git('show', `${BRANCH}:CHANGELOG.md`)).toMatch(/# News[^]*1\.1\.1/);
  });

  test('a job for an old commit leaves the request alone', async () => {
    const { repo, forge } = await proposed();
    repo.git('reset', '-q', '--hard', 'HEAD~');
    expect(await repo.job('release-pr')).toContain('has moved on');
    expect(forge.pulls).toMatchObject([{ state: 'open' }]);
  });
});

describe('publish after the merge', () => {
  test.each(['squash', 'merge', 'rebase'])('tags the commit of a %s', async (how) => {
    const { repo, remote, forge } = await proposed('github', { aliasTags: ['v{{major}}'] });
    const { head } = repo.accept(how);
    expect(await repo.land('fix: later').job('publish')).not.toContain('warning');
    expect([remote.git('rev-parse', 'v1.1.0^{}', 'v1'), forge.releases.map(({ tag }) => tag)]).toEqual([
      `${head}\n${head}`,
      ['v1.1.0'],
    ]);
    await repo.job('release-pr');
    expect(forge.pulls[1].title).toContain('1.1.1');
  });

  test('names a fix that slipped in', async () => {
    const { repo, remote } = await proposed();
    expect(await repo.land('fix: slipped in').accept().job('publish')).toMatch(/^warning: .*slipped in/m);
    expect(remote.git('tag')).toContain('v1.1.0');
  });

  test('refuses a version that is too low, and the next request takes its place', async () => {
    const { repo, remote } = await proposed();
    expect((await repo.land('feat!: slipped in').accept().attempt('publish')).output).toMatch(
      /VERSION_TOO_LOW.*slipped in/,
    );
    expect(await repo.job('release-pr')).not.toContain('warning');
    await repo.accept().job('publish');
    expect([remote.git('tag'), repo.changelog.match(/1\.1\.0|add whistle/g)]).toEqual([
      'v1.0.0\nv2.0.0',
      ['add whistle'],
    ]);
  });

  test('names a version that a later merge has overtaken, and its hint publishes that', async () => {
    const { repo, forge } = await proposed();
    await repo.accept().land('fix: b').job('release-pr');
    const [, command] = /1\.1\.0 gets its tag but isn't published.*`(git .*)`/.exec(
      await repo.accept().job('publish'),
    );
    await repo.follow(command).job('publish');
    expect(forge.releases.map(({ tag }) => tag)).toEqual(['v1.1.1', 'v1.1.0']);
  });

  test("counts what a person added on the request's own branch", async () => {
    const { repo } = await proposed();
    repo
      .switch('--detach', `origin/${BRANCH}`)
      .change('feat!: drop lids')
      .git('push', '-q', 'origin', `HEAD:${BRANCH}`);
    expect((await repo.switch('main').accept('merge').attempt('publish')).output).toMatch(
      /VERSION_TOO_LOW.*drop lids/,
    );
  });

  test('pushes a merge that was made here', async () => {
    const { repo, remote } = await proposed();
    repo.git('merge', '-q', `origin/${BRANCH}`);
    await repo.job('publish');
    expect(remote.git('tag', '--points-at', 'main')).toBe('v1.1.0');
  });

  test("leaves another branch's release to that branch", async () => {
    const { repo, remote } = await proposed('github', {
      branches: { main: {}, next: { prerelease: 'next' } },
    });
    repo.switch('-c', 'next').change('feat: b').switch('main').accept().switch('next');
    repo.git('merge', '-q', '--no-edit', 'main');
    expect([await repo.job('publish'), remote.git('tag')]).toEqual([
      expect.stringContaining("another branch's channel"),
      'v1.0.0',
    ]);
    await repo.switch('main').job('publish');
    expect(remote.git('tag', '--points-at', 'main')).toBe('v1.1.0');
  });

  test('says when another branch has taken the version', async () => {
    const { repo } = await proposed();
    repo.switch('-c', 'other').released('1.1.0').git('push', '-q', '--tags');
    expect(await repo.switch('main').accept().job('publish')).toContain(
      "v1.1.0 is on a commit that this branch doesn't have",
    );
  });

  test('names an entry that was reverted before the merge', async () => {
    const { repo } = await proposed();
    repo.git('revert', '--no-edit', 'HEAD');
    expect(await repo.accept().job('publish')).toMatch(/reverted before its merge.*add whistle/);
  });

  test("tags nothing from the proposal's own commit, and tags from a listed branch's", async () => {
    const { repo, remote } = await proposed('github', { branches: { main: {} } });
    await repo.switch('--detach', `origin/${BRANCH}`).job('publish');
    expect(remote.git('tag')).toBe('v1.0.0');
    await repo.switch('main').accept().switch('--detach').job('publish');
    expect(remote.git('tag')).toContain('v1.1.0');
  });

  test('says when a clone is too shallow', async () => {
    const { repo } = await proposed();
    repo.accept().land('docs: more').git('clone', '-q', '--depth=1', repo.at('../remote.git').url, '../thin');
    expect(repo.at('../thin').refuses('SHALLOW_CLONE', 'publish')).toContain('1.1.0');
  });

  test('finds a version that only the changelog has, and a first release', async () => {
    const byTags = await onForge(project({ files: { 'package.json': '{}', 'go.mod': 'module k\n' } }));
    await byTags.repo.land('feat: a').job('release-pr');
    await byTags.repo.accept().job('publish');
    const first = await onForge(project({ tag: null }));
    await first.repo.land('feat: a').job('release-pr', '--first-release');
    await first.repo.accept().job('publish');
    expect([byTags, first].map(({ remote }) => remote.git('tag', '--points-at', 'main'))).toEqual([
      'v1.1.0',
      'v1.0.0',
    ]);
  });

  test('tags each package of a workspace', async () => {
    const { repo, remote, forge } = await onForge(workspace(), 'gitlab', { workspaces: true });
    await repo.land('feat: a', 'packages/lid').job('release-pr');
    expect(await repo.land('fix: b', 'packages/cup').accept('merge').job('publish')).not.toContain('warning');
    await repo.job('release-pr');
    expect([remote.git('tag', '--points-at', 'main'), forge.pulls[1].title]).toEqual([
      'lid@1.1.0\npot@1.0.1\ntray@1.0.1',
      'chore(release): cup@1.0.1',
    ]);
  });
});

describe('branches', () => {
  const ruled = () =>
    project({ config: { branches: { main: {}, next: { prerelease: 'next' }, '*.x': {} } } });

  test('give options, and flags still win', () => {
    const repo = ruled().switch('-c', 'next');
    repo.change('feat: a').cuts('1.1.0-next.0');
    repo.change('fix: b').cuts('1.1.0-rc.0', '-p', 'rc');
  });

  test('refuse any other branch, but not its dry run', () => {
    const repo = ruled().switch('-c', 'topic').change('feat: a');
    expect(repo.refuses('WRONG_BRANCH')).toContain('topic');
    expect(repo.ok('--dry-run').stderr).toContain('would be refused');
  });

  test('keep a maintenance line to its range', () => {
    const repo = ruled().switch('-c', '1.0.x');
    repo.change('fix: a').cuts('1.0.1');
    expect(repo.change('feat: b').refuses('WRONG_BRANCH')).toContain('1.0.x');
    repo.git('tag', 'v1.1.0', repo.git('commit-tree', '-p', 'main', '-m', 'feat: c', 'main^{tree}'));
    expect(repo.refuses('WRONG_BRANCH')).not.toContain('git merge');
  });

  test('are named by the CI on a detached HEAD, where a pull request releases nothing', () => {
    const repo = ruled().change('feat: a').switch('--detach');
    repo.refuses('WRONG_BRANCH');
    repo.env = { GITHUB_ACTIONS: 'true', GITHUB_REF: 'refs/pull/4/merge', GITHUB_EVENT_NAME: 'pull_request' };
    for (const command of [[], ['publish'], ['release-pr']])
      expect(repo.untouched(() => repo.ok(...command)).stdout).toContain('nothing is released');
    repo.env = { GITLAB_CI: 'true', CI_COMMIT_BRANCH: 'next' };
    repo.cuts('1.1.0-next.0');
  });
});

test('under pull_request_target, only a merged request releases', () => {
  const repo = project().change('feat: a');
  repo.withRemote();
  repo.env = {
    GITHUB_ACTIONS: 'true',
    GITHUB_EVENT_NAME: 'pull_request_target',
    GITHUB_REF: 'refs/heads/main',
    GITHUB_EVENT_PATH: repo.outside('event'),
  };
  for (const event of ['{ "pull_request": { "state": "closed", "merged": false } }', 'not JSON'])
    expect(repo.write({ '../event': event }).untouched(() => repo.ok('--push')).stdout).toContain(
      'nothing is released',
    );
  repo.write({ '../event': '{ "pull_request": { "merged": true } }' }).cuts('1.1.0', '--push');
});
