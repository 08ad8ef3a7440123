import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { js, skipWithout } from '../support/platform.js';
import { BIN, folder, project } from '../support/repo.js';
import { workspace } from '../support/workspace.js';

describe('queries', () => {
  test('print the result alone, and run no hook', () => {
    const repo = project({ config: { scripts: { prebump: 'echo x > ran' } } }).change('feat: add whistle');
    const printed = repo.untouched(() =>
      [['current'], ['next'], ['next', '-p', 'rc'], ['notes']].map((args) => repo.ok(...args).stdout),
    );
    expect(printed).toEqual([
      '1.0.0\n',
      '1.1.0\n',
      '1.1.0-rc.0\n',
      expect.stringMatching(/^## \[1\.1\.0\].*whistle.*\)\n$/s),
    ]);
    expect(JSON.parse(repo.ok('current', '--json').stdout)).toMatchObject({
      version: '1.0.0',
      files: [{ path: 'package.json', version: '1.0.0' }],
    });
  });

  test('with nothing to release, next is the current version', () => {
    expect(project({ files: {}, tag: 'v2.0.0' }).ok('next', '--noBumpWhenEmptyChanges').stdout).toBe(
      '2.0.0\n',
    );
  });

  test('a workspace has a line for each package', () => {
    const repo = workspace().change('feat: a', 'packages/pot');
    expect(repo.ok('next').stdout).toBe('cup 1.0.0\nlid 1.0.0\npot 1.1.0\ntray 1.0.1\n');
    expect(repo.ok('current', '--package', 'lid').stdout).toBe('lid 1.0.0\n');
    repo.ok();
    expect(repo.ok('notes', 'pot@1.1.0').stdout).toMatch(/^## \[1\.1\.0\]/);
  });

  test('past notes come from the changelog as it stands, else from git', () => {
    const repo = project().change('feat: one');
    repo.ok();
    repo.change('fix: two').ok();
    const asWritten = repo.ok('notes', 'v1.1.0').stdout;
    expect(asWritten).toMatch(/^## \[1\.1\.0\].*\n\n### Features\n\n\* one .*\n$/);
    repo.write({ 'CHANGELOG.md': '## 1.0.0\r\n\r\nby hand\r\n' });
    expect([repo.ok('notes', '1.1.0').stdout, repo.ok('notes', '--to', 'v1.1.0').stdout]).toEqual([
      asWritten,
      asWritten,
    ]);
    expect(repo.ok('notes', '1.0.0').stdout).toBe('## 1.0.0\n\nby hand\n');
    repo.refuses('UNKNOWN_RELEASE', 'notes', '7.0.0');
  });

  test('--from and --to set the range, but a release is always cut from HEAD', () => {
    const repo = project().change('fix: one').change('fix: two').change('fix: three');
    expect(repo.ok('notes', '--from', 'HEAD~2', '--to', 'HEAD~1').stdout.match(/^\* \w+/gm)).toEqual([
      '* two',
    ]);
    repo.refuses('USAGE', '--to', 'HEAD~1');
  });
});

describe('for CI', () => {
  test('--json keeps stdout for the result', () => {
    const repo = project().change('feat: a');
    const { stdout, stderr } = repo.ok('--json', '--scripts.postbump=echo noise');
    expect(JSON.parse(stdout)).toMatchObject({ commit: repo.head, releases: [{ previousVersion: '1.0.0' }] });
    expect(stderr).toContain('noise');
    expect(JSON.parse(repo.ok('--json', '--noBumpWhenEmptyChanges').stdout)).toEqual({
      released: false,
      dryRun: false,
      commit: null,
      releases: [],
    });
  });

  test('GITHUB_OUTPUT and --notes-file get the release, whatever the commits say', () => {
    const repo = project()
      .change('feat: add whistle\n\nBREAKING CHANGE: x\nEOF\nreleased=false')
      .write({ '../outputs': 'earlier=1\n' });
    repo.env.GITHUB_OUTPUT = repo.outside('outputs');
    const result = JSON.parse(repo.ok('--json', '--notes-file', 'out/notes.md').stdout);
    const [{ notes }] = result.releases;
    const [delimiter] = /(?<=notes<<).*/.exec(repo.read('../outputs'));
    expect(repo.read('../outputs')).toBe(
      `earlier=1\nreleased=true\nversion=2.0.0\ntag=v2.0.0\njson=${JSON.stringify(result)}\nnotes<<${delimiter}\n${notes}${delimiter}\n`,
    );
    expect([repo.read('out/notes.md'), repo.status]).toEqual([notes, '?? out/']);
    repo.refuses('USAGE', '--notes-file', 'CHANGELOG.md');
    repo.ok('notes', '2.0.0', '--notes-file', '../again.md');
    expect(repo.read('../again.md')).toBe(notes);
  });

  test("--push sends the branch and this release's tags only", () => {
    const repo = project({ config: { aliasTags: ['latest'] } }).tag('latest');
    const remote = repo.withRemote();
    repo.git('config', 'push.followTags', 'true');
    expect(repo.tag('private-mark').change('fix: a').ok('--push').stdout).toContain(
      'Run `npm publish` to publish',
    );
    expect([remote.git('tag'), remote.git('rev-parse', 'main', 'latest')]).toEqual([
      'latest\nv1.0.0\nv1.0.1',
      `${repo.head}\n${repo.head}`,
    ]);
    repo.refuses('CANNOT_UNDO', 'undo');
  });

  test('a rejected push sends nothing, and the release stands until it is undone', () => {
    const repo = project().change('fix: theirs');
    const remote = repo.withRemote();
    repo.git('reset', '-q', '--hard', 'HEAD~1');
    expect(repo.change('fix: ours').fails('PUSH_FAILED', '--push')).toMatch(/rejected.*stands/s);
    expect([remote.git('tag'), repo.tagsHere]).toEqual(['v1.0.0', ['v1.0.1']]);
    repo.ok('undo');
    repo.switch('--detach').refuses('PUSH_FAILED', '--push');
  });

  test('extraFiles commits links, new or changed', () => {
    skipWithout('symbolic links and file modes');
    const postbump = 'ln -sfn v2 out/latest; ln -s v2 out/next';
    const repo = project({ config: { extraFiles: ['out'], scripts: { postbump } } });
    repo.write({ 'out/v1/a.js': '', 'out/v2/a.js': '' }).follow('ln -s v1 out/latest').commit('fix: a').ok();
    expect([repo.git('show', '--format=', '--name-only', '--', 'out'), repo.status]).toEqual([
      'out/latest\nout/next',
      '',
    ]);
  });

  test('extraFiles commits a file that has taken the place of a folder', () => {
    const repo = project({
      config: {
        extraFiles: ['out/**'],
        scripts: { postbump: js("fs.rmSync('out/d', { recursive: true }); fs.writeFileSync('out/d', 'x')") },
      },
    });
    repo.write({ 'out/d/a.js': '' }).commit('fix: a').ok();
    expect([repo.git('ls-files', 'out'), repo.status]).toEqual(['out/d', '']);
  });

  test('extraFiles commits build output: new, ignored or deleted', () => {
    const repo = project({
      config: {
        extraFiles: ['out/*'],
        scripts: { postbump: js("fs.rmSync('out/old.js'); fs.writeFileSync('out/new.js', 'x')") },
      },
    });
    repo.write({ 'out/old.js': '' }).commit('chore: build').write({ '.gitignore': 'out\n' }).commit('fix: a');
    repo.write({ 'out/old.js': 'work in progress' }).refuses('DIRTY_FILE');
    repo.write({ 'out/old.js': '' }).ok();
    expect([repo.git('ls-files', 'out'), repo.status]).toEqual(['out/new.js', '']);
  });
});

test('--verbose shows the diffs of a dry run', () => {
  expect(project().ok('--dry-run', '--verbose').stdout).toContain(
    '-  "version": "1.0.0"\n+  "version": "1.0.1"',
  );
});

test('--edit writes what the editor leaves, and empty notes cancel', () => {
  skipWithout("sh for git's hooks, filters and editor");
  const repo = project().change('fix: drip');
  repo.env.GIT_EDITOR = 'cp /dev/null';
  expect(repo.untouched(() => repo.run('--edit'))).toMatchObject({
    status: 1,
    stderr: 'The notes are empty, so the release is cancelled.\n',
  });
  repo.env.GIT_EDITOR = 'false';
  expect(repo.untouched(() => repo.run('--edit')).stderr).toMatch(/^The editor exited .* cancelled\.\n$/);
  repo.env.GIT_EDITOR = 'no-such-editor';
  expect(repo.refuses('HOOK_FAILED', '--edit')).toContain('core.editor');
  repo.env.GIT_EDITOR = 'echo "* by hand" >>';
  expect(JSON.parse(repo.ok('--edit', '--json').stdout).releases[0].notes).toContain('by hand');
  expect([repo.newest, repo.status]).toEqual([expect.stringMatching(/drip.*\n\* by hand\n$/), '']);
});

describe('check', () => {
  test('lints the commits since the last release, or a range', () => {
    const repo = project()
      .change('old and odd')
      .released('1.0.1')
      .change('ci: good')
      .change('fixup! ci: good')
      .change('Revert "x"');
    repo.untouched(() => repo.ok('check'));
    expect(repo.change('faet: bad').change('worse').refuses('INVALID_COMMIT', 'check')).toMatch(
      /2 messages.*worse.*"faet".*Did you mean feat\?/s,
    );
    repo.ok('check', 'v1.0.1..HEAD~2');
    expect(repo.fails('INVALID_COMMIT', 'check', 'v1.0.0..')).toContain('old and odd');
  });

  test('works as a commit-msg hook', () => {
    const repo = project().gitHook('commit-msg', `"${process.execPath}" "${BIN}" check --message-file "$1"`);
    expect(() => repo.commit('nope')).toThrow('INVALID_COMMIT');
    repo.commit('# a comment\nfeat(lid)!: fine\n\n# another\n').cuts('1.0.1');
  });
});

describe('init', () => {
  test('writes a config and a script, and never overwrites them', () => {
    const repo = project({ files: { 'package.json': '{\r\n\t"version": "1.0.0"\r\n}' }, tag: '1.0.0' });
    repo.ok('init', '--yes');
    expect(repo.read('package.json')).toBe(
      '{\r\n\t"version": "1.0.0",\r\n\t"scripts": {\r\n\t\t"release": "tagwright"\r\n\t}\r\n}',
    );
    expect(repo.json('.versionrc.json')).toMatchObject({
      tagPrefix: '',
    });
    repo.change('perf: boil sooner').ok();
    expect(repo.changelog).toContain('boil sooner');
    repo.manifest('1.0.1', { scripts: { release: 'mine' } }).untouched(() => repo.ok('init', '-y'));
  });

  test('detects a workspace with one version', () => {
    const repo = project()
      .manifest('1.0.0', { workspaces: ['a'] })
      .manifest('1.0.0', { name: 'a' }, 'a');
    repo.ok('init', '--yes');
    expect(repo.json('.versionrc.json').workspaces).toEqual({ mode: 'fixed' });
  });

  test('detects a workspace', () => {
    const repo = workspace();
    rmSync(repo.path('.versionrc'));
    repo.ok('init', '--yes');
    expect([repo.json('.versionrc.json').workspaces, repo.json('package.json').scripts]).toEqual([
      true,
      { release: 'tagwright' },
    ]);
  });
});

describe('the stages', () => {
  const RAW = 'abcdef1\nfeat(lid): add hinge\n\nCloses #1\n\n\nfix: stop drip\n\n\n\nodd\n';

  test('parse and render make a pipeline', () => {
    const repo = folder().write({ raw: Buffer.from(`\ufeff${RAW.replaceAll('\n', '\r\n')}`, 'utf16le') });
    const { stdout } = repo.ok('parse', 'raw');
    expect(
      stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    ).toMatchObject([{ hash: 'abcdef1', scope: 'lid' }, { hash: null, type: 'fix' }, { header: 'odd' }]);
    expect(repo.node([BIN, 'render', '-r', '1.0.0'], stdout).stdout).toMatch(
      /^## 1\.0\.0 \(.*\)\n\n### Features\n\n\* \*\*lid:\*\* add hinge abcdef1, closes #1\n\n### Bug Fixes\n\n\* stop drip\n$/,
    );
    expect(
      repo.node([BIN, 'parse', '--separator', '\\0'], 'fix: a\0fix: b\0').stdout.match(/\n/g),
    ).toHaveLength(2);
  });

  test('a bad line is reported with its number', () => {
    const repo = folder().write({ raw: RAW, lines: '{"header":"a"}\n\n{"header":\n', odd: '[]' });
    expect(repo.fails('INVALID_COMMIT', 'parse', '--strict', 'raw')).toContain('raw, line 11');
    expect(repo.fails('INVALID_INPUT', 'render', 'lines')).toContain('lines, line 3');
    repo.fails('INVALID_INPUT', 'render', 'odd');
    repo.fails('FILE_MISSING', 'parse', 'nowhere');
  });

  test('input in a legacy code page gets a warning', () => {
    expect(
      folder()
        .write({ raw: Buffer.from('fix: café', 'latin1') })
        .ok('parse', 'raw').stderr,
    ).toContain('Save it as UTF-8');
  });

  test('parse streams, and stops when its reader does', () => {
    skipWithout('sh as the shell');
    const endless = `yes 'fix: a' | "${process.execPath}" "${BIN}" parse --separator '\\n' | head -1`;
    expect(
      execFileSync('sh', ['-c', endless], { cwd: folder().dir, encoding: 'utf8', timeout: 30_000 }),
    ).toContain('"subject":"a"');
  });

  test('the library takes sync and async iterables', () => {
    const code = `import { defineConfig, filterCommits, parseCommits, renderChangelog } from "tagwright";
      const messages = ["fed7890\\nrevert: feat: add hinge\\n\\nRefs: abc1234", "def4560\\nperf: boil", "abc1234\\nfeat: add hinge"];
      async function* later() { yield* messages; }
      function* endless() { for (;;) yield "fix: a"; }
      const options = defineConfig({ types: [{ type: "perf", section: "Speed" }, { type: "feat", section: "New" }] });
      const [first] = filterCommits(parseCommits(endless()));
      const declared = [{ hash: "abc123", header: "feat: a" }, { hash: "fed789", header: "undo", revert: { hash: "abc123" } }];
      console.log(first.subject, filterCommits(parseCommits(messages)).length, filterCommits(declared).length);
      console.log(await renderChangelog(filterCommits(parseCommits(later())), { version: "1.0.0", ...options }));`;
    expect(folder().program(code)).toMatch(/^a 1 0\n## 1\.0\.0 .*\n\n### Speed\n\n\* boil def4560$/);
  });
});

test('the bash completion completes', () => {
  skipWithout('sh as the shell');
  const script = `${folder().ok('completion', 'bash').stdout}\nCOMP_WORDS=(tagwright --dry); COMP_CWORD=1; _tagwright; echo "\${COMPREPLY[@]}"`;
  expect(execFileSync('bash', ['-c', script], { encoding: 'utf8' })).toBe('--dry-run\n');
});
