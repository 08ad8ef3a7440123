import { rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { KILL, skipWithout } from '../support/platform.js';
import { BIN, folder, project, WEB } from '../support/repo.js';
import { testWith, testWithGit } from '../support/tools.js';
import { workspace } from '../support/workspace.js';

describe('files that git hides', () => {
  test.each([
    ['package.json', ['--no-cone', '/ci'], []],
    ['docs/NEWS.md', ['--cone', 'ci'], ['-i', 'docs/NEWS.md']],
    ['docs/v.json', ['--cone', 'ci'], ['--bump-files', '*/v.json']],
  ])('a sparse checkout without %s is refused', (name, sparse, flags) => {
    const repo = project()
      .write({ 'docs/NEWS.md': '# News\n', 'docs/v.json': '{"version":"1.0.0"}' })
      .change('fix: a', 'ci');
    repo.git('sparse-checkout', 'set', ...sparse);
    const said = repo.refuses('FILE_HIDDEN', ...flags);
    expect(said).toContain(name);
    repo.follow(/`(git .*?)`/.exec(said)[1]).cuts('1.0.1', ...flags);
  });

  test('so is one that hides a member, but not one that hides nothing of the release', () => {
    const repo = workspace().change('fix: a', 'packages/cup').change('docs: b', 'docs');
    repo.git('sparse-checkout', 'set', 'packages/cup');
    expect(repo.refuses('FILE_HIDDEN')).toContain('packages/lid/package.json');
    repo.git('sparse-checkout', 'set', 'packages');
    expect([repo.ok().stderr, repo.tagsHere]).toEqual(['', ['cup@1.0.1']]);
  });

  test.each([['--sparse-index'], ['--no-sparse-index']])(
    'a new changelog may be outside it (%s)',
    (index) => {
      const repo = project().change('docs: a', 'docs').change('fix: b', 'ci');
      repo.git('sparse-checkout', 'set', index, 'ci');
      repo.refuses('HOOK_FAILED', '-i', 'docs/NEWS.md', '--scripts.pretag=exit 1');
      repo.cuts('1.0.1', '-i', 'docs/NEWS.md');
      expect([repo.git('ls-tree', '--name-only', 'HEAD:docs'), repo.status]).toEqual([
        expect.stringMatching(/^NEWS.md\nfile-\d+.txt$/),
        '',
      ]);
    },
  );

  test.each(['assume-unchanged', 'skip-worktree'])('a version file that is marked %s is refused', (mark) => {
    const repo = project().change('fix: a');
    repo.git('update-index', `--${mark}`, 'package.json');
    repo.follow(/`(git .*?)`/.exec(repo.refuses('FILE_HIDDEN'))[1]).cuts('1.0.1');
  });

  test('a rollback restores the marks of what a hook committed', () => {
    const repo = project().write({ local: 'a' }).commit('fix: a');
    repo.git('update-index', '--assume-unchanged', 'local');
    const said = repo.fails(
      'HOOK_FAILED',
      '-a',
      '--scripts.postbump=git update-index --no-assume-unchanged local && echo b > local && git add local',
      '--scripts.pretag=exit 1',
    );
    expect([said, repo.git('ls-files', '-v', 'local')]).toEqual([
      expect.stringContaining('The pretag hook'),
      'h local',
    ]);
  });
});

describe("git's hooks", () => {
  const FORMAT = "sed 's/^\\* /- /' CHANGELOG.md >../tidy && cat ../tidy >CHANGELOG.md";

  test.each([[''], ['A  other']])(
    'may format and stage, and the index agrees with the commit (%j stays)',
    (staged) => {
      const repo = project()
        .change('fix: seal lid')
        .gitHook('pre-commit', `${FORMAT} && git add CHANGELOG.md`);
      if (staged) repo.write({ other: 'x' }).git('add', 'other');
      expect(repo.cuts('1.0.1').stderr).toBe('');
      expect([repo.git('show', 'HEAD:CHANGELOG.md'), repo.status]).toEqual([
        expect.stringContaining('- seal lid'),
        staged,
      ]);
    },
  );

  test("one that formats and doesn't stage is warned of", () => {
    expect(project().change('fix: a').gitHook('pre-commit', FORMAT).cuts('1.0.1').stderr).toContain(
      "changed CHANGELOG.md and didn't stage",
    );
  });

  test('one that keeps a written file out of the commit fails the release', () => {
    const repo = project().change('fix: a').gitHook('pre-commit', 'git rm -q --cached CHANGELOG.md');
    expect(repo.refuses('VERSION_MISMATCH')).toContain('CHANGELOG.md');
  });

  test('a run from one, in a subfolder of a linked worktree, commits the right paths', () => {
    const repo = project({ files: { 'lid/package.json': '{"version":"1.0.0"}' } });
    repo.git('worktree', 'add', '-q', '../tree', '-b', 'work');
    repo.gitHook('post-commit', `[ -n "$BUSY" ] || { cd lid; BUSY=1 "${process.execPath}" "${BIN}"; }`);
    const tree = repo.at('../tree').change('fix: a', 'lid');
    expect([tree.git('ls-tree', '--name-only', 'HEAD'), tree.status, tree.tagsHere]).toEqual([
      'lid',
      '',
      ['v1.0.1'],
    ]);
  });
});

describe("git's settings", () => {
  testWith('ssh-keygen').each(['tag.gpgSign', 'tag.forceSignAnnotated', 'commit.gpgSign'])(
    '%s is checked like --sign',
    (key) => {
      const repo = project().change('fix: a');
      for (const setting of [
        ['gpg.format', 'ssh'],
        ['user.signingkey', repo.outside('no-key')],
        [key, 'true'],
      ])
        repo.git('config', ...setting);
      repo.refuses('(UNSIGNED_TAG|GIT_FAILED)');
    },
  );

  test.each([
    [{ 'core.autocrlf': 'true' }, '', '\r\n'],
    [{}, '*.md eol=crlf', '\r\n'],
    [{ 'core.eol': 'crlf' }, '*.md text=auto', '\r\n'],
    [{ 'core.autocrlf': 'true' }, '*.md eol=lf', '\n'],
  ])('with %j and the attributes %j, a new changelog has %j', (config, attributes, eol) => {
    const repo = project({ files: { '.gitattributes': attributes } }).change('fix: a');
    for (const setting of Object.entries({ ...config, 'core.safecrlf': 'true' }))
      repo.git('config', ...setting);
    repo.ok();
    expect([[...new Set(repo.changelog.match(/\r?\n/g))], repo.status]).toEqual([[eol], '']);
  });

  test.each([
    ['UTF-16', 'é ж 日'],
    ['UTF-16BE', 'é ж 日'],
    ['UTF-16LE-BOM', 'é ж 日'],
    ['ISO-8859-1', 'é &#1078; &#26085;'],
    ['CP1251', '&#233; ж &#26085;'],
    ['SHIFT-JIS', '&#233; &#1078; &#26085;'],
  ])('a changelog is written in the working-tree-encoding %s', (encoding, stored) => {
    const repo = project({ files: { '.gitattributes': `*.md working-tree-encoding=${encoding}` } });
    for (const word of ['new', 'next']) expect(repo.change(`fix: ${word} é ж 日`).ok().stderr).toBe('');
    expect([repo.git('show', 'HEAD:CHANGELOG.md').match(/(?<=^\* ).*(?= \()/gm), repo.status]).toEqual([
      [`next ${stored}`, `new ${stored}`],
      '',
    ]);
  });

  test("one that Tagwright can't write is refused", () => {
    const repo = project({ files: { '.gitattributes': '*.md working-tree-encoding=UTF-32' } }).change(
      'fix: a',
    );
    expect(repo.refuses('FILE_UNREADABLE', '--dry-run')).toContain('UTF-32');
  });

  test('a filter may store other bytes, and the version is still checked', () => {
    skipWithout("sh for git's hooks, filters and editor");
    const repo = folder().init();
    repo.git('config', 'filter.wrap.clean', 'base64');
    repo.git('config', 'filter.wrap.smudge', 'base64 --decode');
    repo
      .write({ '.gitattributes': 'VERSION filter=wrap\n', VERSION: '1.0.0\n' })
      .commit('chore: start')
      .tag('v1.0.0');
    repo.refuses('VERSION_MISMATCH', '--scripts.postbump=git checkout -q VERSION');
    expect(repo.ok() && repo.tagsHere).toEqual(['v1.0.1']);
    expect(repo.ok('undo').stderr).toBe('');
  });

  test('links follow insteadOf, but not to a mirror on disk', () => {
    const repo = project().change('fix: a');
    repo.git('config', 'url./mirror/.insteadOf', 'https://github.com/');
    expect(repo.ok('notes').stdout).toContain(`${WEB}/compare`);
    repo.git('config', 'url.https://gitlab.com/.insteadOf', 'lab:');
    repo.git('config', 'remote.origin.url', 'lab:acme/kettle');
    expect(repo.ok('notes').stdout).toContain('https://gitlab.com/acme/kettle/-/compare');
  });

  test('check goes by the comment character', () => {
    const repo = project().write({
      '../message':
        '; type(scope): subject\nfix: a\n; ------------------------ >8 ------------------------\ndiff',
    });
    repo.fails('INVALID_COMMIT', 'check', '--message-file', '../message');
    repo.git('config', 'core.commentChar', ';');
    repo.ok('check', '--message-file', '../message');
  });

  test("a folder whose owner git distrusts isn't said to need git init", () => {
    const repo = project();
    repo.env.GIT_TEST_ASSUME_DIFFERENT_OWNER = '1';
    const said = repo.fails('NOT_A_REPOSITORY');
    expect([said.includes('safe.directory'), said.includes('git init')]).toEqual([true, false]);
  });

  test('--push goes where git push would', () => {
    const repo = project();
    const remote = repo.withRemote();
    repo.switch('-c', 'work', '--track', 'origin/main').git('config', 'push.default', 'upstream');
    repo.change('fix: a').ok('--push');
    expect(remote.git('for-each-ref', '--format=%(refname) %(objectname)', 'refs/heads')).toBe(
      `refs/heads/main ${repo.head}`,
    );
  });
});

test('a series of cherry-picks is in progress after one was committed by hand', () => {
  const repo = project().switch('-c', 'side').write({ lid: 'a' }).commit('fix: a').change('fix: b');
  repo.switch('main').write({ lid: 'b' }).commit('fix: c');
  expect(() => repo.git('cherry-pick', 'side~1', 'side')).toThrow();
  expect(repo.write({ lid: 'c' }).commit('fix: a').refuses('OPERATION_IN_PROGRESS')).toContain('cherry-pick');
});

describe('reftable', () => {
  const withReftable = testWithGit('2.45');
  const start = () =>
    folder()
      .init('--ref-format=reftable')
      .manifest('1.0.0')
      .commit('chore: start')
      .tag('v1.0.0')
      .change('fix: a');
  const RUN = '$(ps -o ppid= -p $PPID)';

  withReftable('a revert in progress is seen', () => {
    const repo = start();
    repo.git('revert', '-n', 'HEAD');
    expect(repo.refuses('OPERATION_IN_PROGRESS')).toContain('revert');
  });

  withReftable("a signal during git's hooks rolls back", () => {
    skipWithout('signals and ps');
    expect(start().gitHook('pre-commit', `kill -TERM ${RUN}; sleep 5`).refuses('INTERRUPTED')).toContain(
      'Rolled back',
    );
  });

  withReftable('a run that is killed while git holds the lock is recovered', () => {
    skipWithout('signals and ps');
    const repo = start().gitHook(
      'reference-transaction',
      `[ "$1" != prepared ] || { rm "$0"; kill -9 ${RUN} $PPID; }`,
    );
    repo.run();
    repo.cuts('1.0.1');
  });
});

describe('recovery looks at how things stand now', () => {
  function killedAndDiscarded() {
    const repo = project().change('feat: add a hinge');
    repo.killed(`--scripts.postchangelog=${KILL}`);
    expect(repo.version).toBe('1.1.0');
    return repo.follow('git checkout -q . && git clean -qf');
  }

  test('queries read the real files once later releases have buried the run', () => {
    const repo = killedAndDiscarded().released('1.1.0').change('feat: b').released('1.2.0').change('fix: c');
    expect([repo.ok('current').output, repo.ok('next').output]).toEqual(['1.2.0\n', '1.2.1\n']);
    expect(repo.cuts('1.2.1').stderr).toContain('Later work has taken its place');
  });

  test.each([
    ['committed', (repo) => repo.commit('fix: name the licence')],
    ['staged', (repo) => repo.git('add', 'package.json')],
  ])('an edit that was %s after the run was discarded is kept', (_, keep) => {
    const repo = killedAndDiscarded().manifest('1.0.0', { license: 'MIT' });
    keep(repo);
    repo.cuts('1.1.0');
    expect([repo.json('package.json').license, repo.status]).toEqual(['MIT', '']);
  });

  test("a commit that a person made under the release's subject is never taken back", () => {
    skipWithout('signals and ps');
    const repo = project().write({ lid: 'old' }).commit('feat: a');
    repo.gitHook('pre-commit', 'rm "$0"; kill -9 $(ps -o ppid= -p $PPID); exit 1').run();
    const { head } = repo.write({ lid: 'new' }).commit('chore(release): 1.1.0');
    expect(repo.refuses('RECOVERY_FAILED')).toContain(`git tag -a v1.1.0 -m v1.1.0 ${head.slice(0, 12)}`);
  });

  test('undo needs no object that git gc has pruned', () => {
    const repo = project().change('feat: a').manifest('1.0.0', { license: 'MIT' });
    repo.git('add', 'package.json');
    for (const flags of [[], ['--skip.bump', '--tag-force']]) {
      repo.untouched(() => [repo.ok(...flags), repo.git('gc', '-q', '--prune=now'), repo.ok('undo')]);
      expect(repo.git('fsck', '--no-dangling')).toBe('');
    }
    rmSync(repo.path('package.json'));
    repo.git('checkout', 'package.json');
    expect(repo.json('package.json').license).toBe('MIT');
  });
});

describe('what git is not asked in the plain case', () => {
  test('a release in a plain clone starts git fourteen times', () => {
    const repo = project().write({ 'CHANGELOG.md': '' }).released('1.1.0');
    repo.withRemote();
    repo.change('fix: a').env.GIT_TRACE = repo.outside('trace');
    repo.cuts('1.1.1');
    const started = repo.read('../trace').match(/(?<=built-in: git )[\w-]+/g);
    expect(started.toSorted().join(' ')).toBe(
      'add cat-file cat-file commit config diff-index diff-tree log ls-files rev-list rev-parse show-ref status tag',
    );
  });

  test.each([
    ['packed', ['pack-refs', '--all']],
    ['reached through another name', ['symbolic-ref', 'HEAD', 'refs/heads/alias']],
  ])('a branch that is %s is released and taken back', (_, command) => {
    const repo = project().change('fix: a');
    repo.git('symbolic-ref', 'refs/heads/alias', 'refs/heads/main');
    repo.git(...command);
    repo.untouched(() => {
      expect(repo.cuts('1.0.1', '--scripts.postcommit=git pack-refs --all').stdout).toContain('origin main');
      repo.ok('undo');
    });
  });

  test('where tags give the version, a higher one on another branch counts for nothing', () => {
    const repo = project({ files: { 'app.txt': 'app 0.9.0\n' }, tag: 'v0.9.0' });
    repo.write({ 'app.txt': 'app 1.0.0\n' }).commit('chore: 1.0.0').tag('v1.0.0');
    repo.switch('-c', 'next').change('feat!: b').tag('v2.0.0').switch('main').change('fix: a');
    const { stderr } = repo.ok();
    expect(repo.tagsHere).toEqual(['v1.0.1']);
    expect(stderr).toMatch(/app\.txt.*1\.0\.0/);
  });

  test('a tag whose name git could read as a commit is new all the same', () => {
    const repo = project().change('fix: a');
    const version = `1.0.1-1-g${repo.head.slice(0, 8)}`;
    repo.untouched(() => repo.cuts(version, '--release-as', version) && repo.ok('undo'));
  });

  test("git gets the variables that a config's code sets", () => {
    const repo = project({
      config: "{ scripts: { precommit() { process.env.GIT_AUTHOR_NAME = 'Late'; } } }",
    });
    repo.change('fix: a').cuts('1.0.1');
    expect(repo.git('log', '-1', '--format=%an')).toBe('Late');
  });
});

test('a replaced commit counts as git has been told to read it', () => {
  const repo = project().change('feat: a').change('fix: b');
  repo.git('replace', '--graft', 'HEAD', 'v1.0.0');
  expect(repo.ok('next').stdout).toBe('1.0.1\n');
  repo.git('config', 'core.useReplaceRefs', 'false');
  expect(repo.ok('next').stdout).toBe('1.1.0\n');
});
