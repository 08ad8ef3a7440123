import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { holds, js, variable } from '../support/platform.js';
import { project } from '../support/repo.js';
import { workspace } from '../support/workspace.js';

const tagsOf = (remote) => remote.git('tag').split('\n').join(' ');
const statuses = ({ stdout }) =>
  JSON.parse(stdout).items.map(({ name, target, status }) => `${name} ${target} ${status}`);

function withFix(options) {
  const repo = project(options);
  return [repo, repo.withRemote(), repo.change('fix: a')];
}

describe('--push', () => {
  test('sends an earlier release that was declined, with or without a new one', () => {
    const [repo, remote] = withFix();
    expect(repo.gitHook('pre-push', 'exit 1').fails('PUSH_FAILED', '--push')).toContain('Nothing was pushed');
    repo.gitHook('pre-push', 'exit 0').ok('--push', '--no-bump-when-empty-changes');
    expect([tagsOf(remote), remote.head]).toEqual(['v1.0.0 v1.0.1', repo.head]);
    repo.change('fix: b').ok();
    repo.tag('private').change('fix: c').ok('--push');
    expect(tagsOf(remote)).toBe('v1.0.0 v1.0.1 v1.0.2 v1.0.3');
  });

  test('leaves out an old tag that the remote has dropped', () => {
    const [repo, remote] = withFix();
    repo.ok('--push');
    remote.git('tag', '-d', 'v1.0.0');
    repo.change('fix: b').ok('--push');
    expect(tagsOf(remote)).toBe('v1.0.1 v1.0.2');
  });

  test('says that a release whose posttag failed was not pushed, and gives its outputs', () => {
    const [repo] = withFix();
    repo.env.GITHUB_OUTPUT = repo.outside('outputs');
    expect(repo.fails('HOOK_FAILED', '--push', '--scripts.posttag=exit 1')).toMatch(
      /stands\.\nIt was not pushed/,
    );
    expect(readFileSync(repo.outside('outputs'), 'utf8')).toContain('released=true\nversion=1.0.1\n');
  });

  test('goes where git push would', () => {
    const [repo, remote] = withFix();
    repo.switch('-c', 'work').git('branch', '-q', '-u', 'origin/main');
    repo.follow(/`(git config .*?)`/.exec(repo.refuses('PUSH_FAILED', '--push'))[1]).ok('--push');
    expect(remote.git('for-each-ref', '--format=%(refname) %(objectname)', 'refs/heads')).toBe(
      `refs/heads/main ${repo.head}`,
    );
    repo.git('init', '-q', '--bare', '../fork.git');
    repo.git('push', '-q', '-u', repo.outside('fork.git'), 'work');
    repo.change('fix: b').ok('--push');
    expect([tagsOf(remote), tagsOf(repo.at('../fork.git'))]).toEqual(['v1.0.0 v1.0.1', 'v1.0.2']);
    repo.refuses('CANNOT_UNDO', 'undo');
  });

  test.each(['HEAD:refs/heads/staging', '+main:staging'])("follows the remote's refspec %s", (refspec) => {
    const [repo, remote] = withFix();
    repo.git('config', 'remote.origin.push', refspec);
    repo.ok('--push');
    expect(remote.git('branch', '--points-at', repo.head)).toBe('  staging');
  });

  test("doesn't take a local upstream for the remote's branch of that name", () => {
    const [repo, remote] = withFix();
    const main = remote.head;
    repo.switch('-c', 'work', '-t', 'main').git('config', 'push.default', 'upstream');
    repo.ok('--push');
    expect([remote.head, remote.git('rev-parse', 'work')]).toEqual([main, repo.head]);
  });

  test('sends the release to a mirror', () => {
    const [repo, remote] = withFix();
    repo.git('config', 'remote.origin.mirror', 'true');
    repo.ok('--push');
    expect([remote.head, tagsOf(remote)]).toEqual([repo.head, 'v1.0.0 v1.0.1']);
  });

  test("is what the hint does too, by a refspec and beside a tag of the branch's name", () => {
    const [repo, remote] = withFix();
    repo.git('config', 'remote.origin.push', 'HEAD:refs/heads/staging');
    repo.git('tag', 'main', 'v1.0.0');
    repo.follow(/`(git push .*?) &&/.exec(repo.ok().stdout)[1]);
    expect(remote.git('branch', '--points-at', repo.head)).toBe('  staging');
  });

  test('follows remote.pushDefault from a detached HEAD', () => {
    const [repo, remote] = withFix();
    repo.git('init', '-q', '--bare', '../fork.git');
    repo.git('remote', 'add', 'fork', repo.outside('fork.git'));
    repo.switch('--detach').git('config', 'remote.pushDefault', 'fork');
    repo.env = { GITLAB_CI: 'true', CI_COMMIT_BRANCH: 'main' };
    repo.ok('--push');
    expect([tagsOf(remote), tagsOf(repo.at('../fork.git'))]).toEqual(['v1.0.0', 'v1.0.0 v1.0.1']);
  });

  test('sends the branch first where the server has no atomic push, and tells what arrived', () => {
    const [repo, remote] = withFix();
    remote.git('config', 'receive.advertiseAtomic', 'false');
    remote.write({ 'refs/tags/v1.0.1.lock': '' });
    expect(repo.fails('PUSH_FAILED', '--push')).toContain('has the branch.');
    remote.remove('refs/tags/v1.0.1.lock');
    repo.ok('publish');
    expect(tagsOf(remote)).toBe('v1.0.0 v1.0.1');
  });

  test('tells which of two addresses took the release', () => {
    const [repo] = withFix();
    for (const name of ['remote', 'gone'])
      repo.git('remote', 'set-url', '--add', '--push', 'origin', repo.outside(`${name}.git`));
    expect(repo.fails('PUSH_FAILED', '--push')).toMatch(
      /remote\.git has the branch.* v1\.0\.1\.\n.*gone\.git doesn't answer/,
    );
  });

  test.each([
    ['github', '1 3 1'],
    ['gitlab', '5'],
  ])('sends four tags to %s in pushes of %s refs', (forge, sizes) => {
    const repo = workspace({ config: { forge } });
    repo.withRemote();
    repo
      .gitHook('pre-push', 'grep -c . >> ../sizes')
      .change('feat: a', 'packages/lid')
      .change('fix: b', 'packages/cup')
      .ok('--push');
    expect(repo.read('../sizes').trim().split('\n').join(' ')).toBe(sizes);
  });

  test("goes to the CI's branch from a detached HEAD", () => {
    const [repo, remote] = withFix();
    repo.switch('--detach').refuses('PUSH_FAILED', '--push');
    repo.env = { GITLAB_CI: 'true', CI_COMMIT_BRANCH: 'main' };
    repo.ok('--push');
    expect(remote.git('tag', '--points-at', 'main')).toBe('v1.0.1');
  });
});

describe('publish', () => {
  const shelf = {
    run: js(String.raw`const { FAIL, TAGWRIGHT_PACKAGE, TAGWRIGHT_TAG } = process.env;
      if (fs.existsSync(path.join(FAIL, TAGWRIGHT_PACKAGE))) process.exit(1);
      fs.appendFileSync(path.join(FAIL, 'shelf'), TAGWRIGHT_TAG + '\n')`),
    check: holds(`${variable('FAIL')}/shelf`, 'TAGWRIGHT_TAG'),
  };

  test('a plain release stays local, a dry run changes nothing, and a second run finds all there', () => {
    const [repo, remote] = withFix({ config: { targets: { shelf } } });
    repo.env.FAIL = repo.top;
    expect(repo.ok().stdout).toContain('Run `tagwright publish`');
    expect(statuses(repo.untouched(() => repo.ok('publish', '--dry-run', '--json')))).toEqual([
      'kettle push pending',
      'kettle shelf pending',
    ]);
    expect([tagsOf(remote), repo.has('../shelf')]).toEqual(['v1.0.0', false]);
    expect(
      repo.program(
        "import { publishRelease } from 'tagwright'; console.log((await publishRelease({ silent: true })).published)",
      ),
    ).toBe('true');
    expect(repo.ok('publish').stdout).toContain('Nothing is missing');
    expect([tagsOf(remote), repo.read('../shelf')]).toEqual(['v1.0.0 v1.0.1', 'v1.0.1\n']);
  });

  test("a failure holds back the package's dependents, and the rest goes on", () => {
    const repo = workspace({ config: { targets: { shelf } } });
    repo.withRemote();
    repo.env.FAIL = repo.top;
    const failed = repo.write({ '../lid': '' }).change('feat: a', 'packages/lid').run('--publish', '--json');
    expect([failed.status, JSON.parse(failed.stdout).released]).toEqual([1, true]);
    expect(statuses(failed).slice(4)).toEqual([
      'cup shelf done',
      'lid shelf failed',
      'pot shelf skipped',
      'tray shelf skipped',
    ]);
    expect(failed.stderr).toMatch(/^Not out: lid 1\.1\.0 \(shelf\)[^]*again finishes/m);
    repo.remove('../lid').ok('publish');
    expect(repo.read('../shelf')).toBe('cup@1.0.0\nlid@1.1.0\npot@1.0.1\ntray@1.0.1\n');
  });

  test("a catalog entry that has changed since the tag is a difference from the tag's files", () => {
    const catalog = (range) => ({ 'pnpm-workspace.yaml': `catalog:\n  steam: ${range}\n` });
    const prepare = (each) =>
      each.write(catalog('^1.0.0')).member('cup', { dependencies: { steam: 'catalog:' } });
    const copy = {
      run: js(
        "fs.appendFileSync(process.env.TOP + '/catalogs', fs.readFileSync('../../pnpm-workspace.yaml'))",
      ),
      check: 'exit 1',
    };
    const repo = workspace({ config: { targets: { copy } }, prepare });
    repo.withRemote();
    repo.write(catalog('^2.0.0')).commit('chore: steam').env.TOP = repo.top;
    repo.ok('publish', '--package=cup');
    expect(repo.read('../catalogs')).toBe('catalog:\n  steam: ^1.0.0\n');
  });

  test("a command without a check doesn't fail each later job", () => {
    const [repo] = withFix({ config: { targets: { shelf: { run: 'echo x >> ../shelf' } } } });
    repo.ok('--publish');
    const later = repo.change('docs: b').ok('publish', '--json');
    expect([statuses(later)[1], later.stderr, repo.lines('../shelf')]).toEqual([
      'kettle shelf skipped',
      expect.stringContaining('Give it a `check`'),
      ['x'],
    ]);
    expect(repo.ok('publish').stdout).toMatch(
      /Not checked: targets\.shelf has no check\n.*Nothing else is missing/,
    );
  });

  test("--publish checks the packages that it doesn't release before it cuts the others", () => {
    const packages = { 'packages/cup': { targets: { forge: true } } };
    const repo = workspace({ config: { targets: { shelf }, packages } });
    repo.withRemote();
    repo.change('fix: b', 'packages/tray').refuses('INVALID_CONFIG', '--publish');
  });

  test('an old clone neither pushes its branch nor moves a tag back', () => {
    const [repo, remote] = withFix({ config: { aliasTags: ['latest'] } });
    repo.ok('--publish');
    repo.git('clone', '-q', '../remote.git', '../old');
    repo.change('fix: b').ok('--publish');
    expect(statuses(repo.at('../old').ok('publish', '--json'))).toEqual(['kettle push already']);
    expect(remote.git('rev-parse', 'latest')).toBe(repo.head);
  });

  test('a release that was amended after its tag stops all, until the hint is followed', () => {
    const [repo, remote] = withFix();
    repo.ok();
    repo.git('commit', '-q', '--amend', '-m', 'Release it');
    repo.follow(/`(git .*?)`/.exec(repo.refuses('TAG_NOT_ANCESTOR', 'publish'))[1]).ok('publish');
    expect(remote.git('tag', '--points-at', 'main')).toBe('v1.0.1');
  });

  test('a tag that the remote has on another commit stops all', () => {
    const [repo, remote] = withFix();
    remote.git('tag', 'v1.0.1', 'main');
    repo.ok();
    expect(repo.refuses('PUSH_FAILED', 'publish')).toContain('on another commit');
  });

  test("a check that can't run is an error, in a pipeline too, and any other failure means missing", () => {
    const [repo] = withFix();
    const checking = (check) =>
      repo.config({ targets: { shelf: { run: 'echo x >> ../shelf', check } } }).commit('chore: check');
    for (const check of ['no-such-tool', `no-such-tool | ${js('process.exit(1)')}`])
      expect(checking(check).refuses('PUBLISH_FAILED', '--publish')).toContain('no-such-tool');
    checking('echo version not found >&2 && exit 22').ok('--publish');
    expect(repo.lines('../shelf')).toEqual(['x']);
  });

  test.each([
    ['pyproject.toml', '[project]\nname = "kettle"\nversion = "1.0.0"\n', '1.0.1rc0'],
    ['kettle.gemspec', 'Gem::Specification.new do |s|\n  s.version = "1.0.0"\nend\n', '1.0.1.rc.0'],
    ['package.json', '{ "name": "kettle", "version": "1.0.0" }', '1.0.1-rc.0'],
  ])(
    "a `run` under a registry's name is a command, and gets the version as %s has it",
    (file, text, native) => {
      const config = {
        targets: { pypi: { run: `echo ${variable('TAGWRIGHT_NATIVE_VERSION')} > ../native` } },
      };
      const [repo] = withFix({ files: { 'pyproject.toml': '[tool.ruff]\n', [file]: text }, config });
      repo.ok('--publish', '-p', 'rc');
      expect(repo.lines('../native')).toEqual([native]);
    },
  );

  test('a target that is neither built in nor a command is refused', () => {
    expect(project({ config: { targets: { nuget: true } } }).refuses('INVALID_CONFIG', 'publish')).toContain(
      '"run"',
    );
  });
});

test('step outputs fit an environment variable', () => {
  const repo = project().change(`feat: a\n\nBREAKING CHANGE: ${'the lid is new\n'.repeat(12_000)}`);
  repo.env.GITHUB_OUTPUT = repo.outside('outputs');
  repo.ok();
  const outputs = repo.read('../outputs');
  expect(outputs.length).toBeLessThan(120_000);
  expect(JSON.parse(/^json=(.*)/m.exec(outputs)[1])).toMatchObject({
    truncated: true,
    releases: [{ tag: 'v2.0.0' }],
  });
});
