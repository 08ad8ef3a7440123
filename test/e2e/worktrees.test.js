import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { holds, js, KILL, temporaryIn, variable } from '../support/platform.js';
import { folder, project } from '../support/repo.js';
import { workspace } from '../support/workspace.js';

/** A target that keeps what `dist` has, under the version. */
const shelf = {
  run: js(String.raw`const names = fs.existsSync('dist') ? fs.readdirSync('dist').sort() : [];
    const words = names.map((name) => fs.readFileSync('dist/' + name, 'utf8').trim());
    fs.appendFileSync(process.env.TOP + '/shelf', [process.env.TAGWRIGHT_TAG, ...words].join(' ') + '\n')`),
  check: holds(`${variable('TOP')}/shelf`, 'TAGWRIGHT_TAG'),
};
const BUILD = js(
  String.raw`fs.cpSync('src', 'dist', { recursive: true }); fs.appendFileSync(process.env.TOP + '/builds', 'built\n')`,
);

/** 1.0.1 is released from `src/a`, and nothing of it has left. */
function released(config = { scripts: { prepublish: BUILD } }) {
  const repo = project({ config: { targets: { shelf }, ...config } });
  repo.withRemote();
  repo.write({ '.gitignore': 'dist\n', 'src/a': 'tagged\n' }).commit('fix: a').ok();
  repo.env = { TOP: repo.top, ...temporaryIn(folder().dir) };
  return repo;
}

function expectNoWorktree(repo) {
  expect(repo.git('worktree', 'list').split('\n')).toHaveLength(1);
  expect(readdirSync(repo.env.TMPDIR).filter((name) => name.includes('worktree'))).toEqual([]);
}

describe("the tag's tree", () => {
  test('is built in the checkout where that has it, and only when something is missing', () => {
    const repo = released().write({ 'dist/b': 'ignored\n' });
    repo.ok('publish', '--dry-run');
    repo.ok('publish');
    repo.ok('publish');
    expect([repo.read('../shelf'), repo.read('../builds')]).toEqual(['v1.0.1 tagged ignored\n', 'built\n']);
  });

  test.each([
    ['a later commit', (repo) => repo.commit('feat: b')],
    ['an uncommitted change', () => undefined],
  ])('is built in a worktree after %s', (_, then) => {
    const repo = released().write({ 'src/a': 'later\n', 'dist/b': 'stale\n' });
    then(repo);
    repo.gitHook('post-checkout', 'touch "$TOP/hooked"');
    const { status } = repo;
    expect(repo.ok('publish').stdout).toContain('temporary worktree, since the checkout differs in src/a');
    expect([repo.read('../shelf'), repo.status, repo.has('dist/a'), repo.has('../hooked')]).toEqual([
      'v1.0.1 tagged\n',
      status,
      false,
      false,
    ]);
    expectNoWorktree(repo);
  });

  test('is built without a file that git has yet to get', () => {
    const repo = released({}).write({ 'src/b': 'untracked\n' });
    expect(repo.ok('publish', `--scripts.prepublish=${BUILD}`).stderr).toBe('');
    expect(repo.read('../shelf')).toBe('v1.0.1 tagged\n');
  });

  test('is whole in the worktree of a sparse checkout', () => {
    const repo = released().change('docs: b');
    repo.git('sparse-checkout', 'set', 'docs');
    repo.ok('publish');
    expect(repo.read('../shelf')).toBe('v1.0.1 tagged\n');
  });

  test('leaves no worktree after a failed build, and after a killed one the next run clears it', () => {
    const repo = released().change('docs: b');
    repo.git('worktree', 'add', '-q', '--detach', '../mine');
    expect(repo.fails('HOOK_FAILED', 'publish', '--scripts.prepublish=exit 3')).toContain('prepublish');
    repo.killed('publish', `--scripts.prepublish=${KILL}`);
    expect(repo.git('worktree', 'list').split('\n')).toHaveLength(3);
    repo.ok('publish');
    repo.git('worktree', 'remove', '../mine');
    expect(repo.read('../shelf')).toBe('v1.0.1 tagged\n');
    expectNoWorktree(repo);
  });

  test("is built once by the root's hook, and then by that of each member that is sent", () => {
    const hook = js(String.raw`const place = path.basename(process.cwd()).slice(0, 9);
      fs.appendFileSync(process.env.TOP + '/builds', process.env.TAGWRIGHT_TAG + ' in ' + place + '\n')`);
    const packages = { 'packages/*': { scripts: { prepublish: hook } } };
    const repo = workspace({ config: { targets: { shelf }, scripts: { prepublish: hook }, packages } });
    repo.withRemote();
    repo.write({ '../shelf': 'cup@1.0.0\nlid@1.0.0\n' }).env.TOP = repo.top;
    repo.change('fix: a', 'packages/pot').ok();
    repo.change('docs: b').ok('publish');
    expect(repo.read('../builds')).toBe(
      'pot@1.0.1 tray@1.0.1 in tagwright\npot@1.0.1 in pot\ntray@1.0.1 in tray\n',
    );
  });
});

describe('a merged release', () => {
  test.each([
    ['a failed build', { scripts: { prepublish: 'exit 1' } }, 'HOOK_FAILED'],
    ["a target that can't be asked", { targets: { forge: true } }, 'INVALID_CONFIG'],
  ])('is tagged in spite of %s', (_, config, code) => {
    const repo = project({ config: { targets: { shelf }, ...config } });
    const remote = repo.withRemote();
    repo.env.TOP = repo.top;
    repo.change('fix: a').ok('--skip.tag');
    const merged = repo.head;
    expect(repo.change('docs: b').fails(code, 'publish')).toContain('is tagged and pushed (v1.0.1)');
    expect(remote.git('rev-parse', 'v1.0.1^{}')).toBe(merged);
  });
});

describe('--publish again', () => {
  test.each([[[]], [['minor']]])('finishes the release, and cuts no empty one (%j)', (args) => {
    const repo = released();
    const dry = JSON.parse(repo.ok(...args, '--publish', '--dry-run', '--json').stdout);
    repo.env.GITHUB_OUTPUT = repo.outside('outputs');
    const real = JSON.parse(repo.ok(...args, '--publish', '--json').stdout);
    expect(repo.read('../outputs')).toContain('published=true\nversion=1.0.1\ntag=v1.0.1\n');
    expect([dry, real]).toMatchObject(
      [true, false].map((dryRun) => ({ released: false, published: true, dryRun })),
    );
    expect([repo.version, repo.read('../shelf')]).toEqual(['1.0.1', 'v1.0.1 tagged\n']);
  });

  test('finishes a prerelease of an exact version', () => {
    const repo = released();
    const args = ['2.0.0', '--prerelease', 'beta'];
    repo.cuts('2.0.0-beta.0', ...args);
    repo.ok(...args, '--publish');
    expect([repo.version, repo.read('../shelf')]).toEqual(['2.0.0-beta.0', 'v2.0.0-beta.0 tagged\n']);
  });

  test('sends only the new release where there is one', () => {
    const repo = released();
    repo.change('fix: b').cuts('1.0.2', '--publish');
    repo.cuts('1.0.3', '--publish');
    expect(repo.read('../shelf')).toBe('v1.0.2 tagged\nv1.0.3 tagged\n');
  });
});

test('a target that fails gets no tick', () => {
  const repo = released({ targets: { shelf: { run: 'exit 1' } } });
  expect(repo.run('publish').stdout.match(/^✔.*/gm)).toEqual([expect.stringContaining('pushing')]);
});
