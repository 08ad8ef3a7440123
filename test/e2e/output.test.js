import { spawnSync } from 'node:child_process';

import { beforeEach, describe, expect, test } from 'vitest';
import { js, skipWithout, variable } from '../support/platform.js';
import { BIN, project } from '../support/repo.js';

/** Runs a shell line in which `tagwright` is the command. */
const shell = (repo, line) =>
  spawnSync(
    'sh',
    ['-c', `node=$0 bin=$1; tagwright() { "$node" "$bin" "$@"; }; ${line}`, process.execPath, BIN],
    {
      cwd: repo.dir,
      encoding: 'utf8',
      input: 'fix: a\n',
    },
  );
const LOST = [1, expect.stringMatching(/^error \[WRITE_FAILED\]: Can't write to standard output/)];

describe('on a full disk', () => {
  beforeEach(() => skipWithout('/dev/full'));

  test.each(['notes', 'next --json', 'parse', '--version', '--dry-run --silent'])('%s fails', (args) => {
    const { status, stderr } = shell(project().change('fix: a'), `tagwright ${args} >/dev/full`);
    expect([status, stderr]).toEqual(LOST);
  });

  test('a release stands, and fails unless it has nothing to print', () => {
    const repo = project().change('fix: a');
    const { status, stderr } = shell(repo, 'tagwright >/dev/full');
    expect([status, stderr, repo.tagsHere]).toEqual([...LOST, ['v1.0.1']]);
    expect(shell(repo.change('fix: b'), 'tagwright --silent >/dev/full').status).toBe(0);
  });
});

test('a result that fits only in part is a failure', () => {
  skipWithout('sh as the shell');
  const repo = project().change(`feat!: a\n\nBREAKING CHANGE: ${'word '.repeat(1000)}`);
  const { status, stderr } = shell(repo, 'ulimit -f 1; tagwright notes >../notes.md');
  expect([status, stderr]).toEqual(LOST);
  expect(shell(repo, 'tagwright notes >../notes.md').status).toBe(0);
  expect(repo.read('../notes.md')).toBe(repo.ok('notes').stdout);
});

test('a closed pipe is no failure', async () => {
  const { child, ended } = project().change('fix: a').start('notes');
  child.stdout.destroy();
  expect(await ended).toEqual({ status: 0, output: '' });
});

describe.each(['GITHUB_ACTIONS', 'TF_BUILD'])('with %s set', (variable) => {
  const COMMAND = /^\s*::(?!warning::)|##(?:vso)?\[/m;
  const NOTE = 'replace this:\n::error::lid\n`##[error]lid` `##vso[task.complete]`';
  const inCi = () => {
    const repo = project().change(`feat!: drop \`##[group]\`\n\nBREAKING CHANGE: ${NOTE}`);
    repo.env[variable] = 'true';
    return repo;
  };

  test('commit text is no workflow command in steps, warnings and errors', () => {
    const repo = inCi().change('fix:##[error]a').change('::error::b');
    for (const args of [['--dry-run', '--verbose'], ['--dry-run', '--silent'], ['check', '--verbose'], []]) {
      const { output } = repo.run(...args);
      expect(output).toContain('##\\[');
      expect(output).not.toMatch(COMMAND);
    }
    expect(repo.changelog).toContain('`##[error]lid`');
  });

  test("results and a hook's own commands stay exact", () => {
    const repo = inCi();
    const { stdout } = repo.ok('notes');
    expect(stdout).toMatch(/^\s*::error::lid\n\s*`##\[error\]lid`/m);
    expect(JSON.parse(repo.ok('--dry-run', '--json').stdout).releases[0].notes.trim()).toBe(stdout.trim());
    expect(repo.ok('--scripts.posttag=echo ::notice::done').stdout).toMatch(/^::notice::done/m);
  });
});

describe('in a GitHub job', () => {
  const inJob = (repo) => {
    const files = { GITHUB_OUTPUT: repo.outside('outputs'), GITHUB_STEP_SUMMARY: repo.outside('summary') };
    return Object.assign(repo, { env: { GITHUB_ACTIONS: 'true', ...files } });
  };

  test('the summary and the outputs tell a dry run from a release', () => {
    const repo = inJob(project().change('fix: seal <b>lid'));
    repo.withRemote();
    repo.ok('--dry-run');
    expect(repo.read('../summary')).toMatch(/^This was a dry run[^]+^# Would release v1\.0\.1$/m);
    repo.write({ '../summary': '' }).ok('--publish', '--targets.shelf.run=exit 0');
    expect(repo.read('../summary')).toMatch(
      /^- kettle 1\.0\.1 \(shelf\): done\n\n# Released v1\.0\.1\n[^]+seal/m,
    );
    expect(repo.read('../summary')).not.toMatch(/[^\\]<b>/);
    expect(repo.read('../outputs').match(/^dry-run=.*/gm)).toEqual(['dry-run=true']);
  });

  test("a warning is an annotation on a line of its own, and a summary that can't be written is only a warning", () => {
    const repo = inJob(project().change('fix: a'));
    repo.env.GITHUB_STEP_SUMMARY = repo.outside('100%0A\n::error::##[error]/summary');
    const { stdout, stderr } = repo.ok(
      '--json',
      `--scripts.posttag=${js("process.stdout.write('working')")}`,
    );
    expect(JSON.parse(stdout).released).toBe(true);
    expect(stderr).toMatch(
      /^working\n(?:ℹ.*\n)*::warning::Can't write .*100%250A%0A\\::error::##\\\[error\][\\/]summary'$/m,
    );
    repo.env.GITEA_ACTIONS = 'true';
    expect(repo.ok('--dry-run').stderr).toMatch(/^warning: Can't write/m);
  });
});

test("a hook's output and a git hook's have no token", () => {
  const repo = project().change('fix: a').gitHook('pre-commit', 'echo "git $GH_TOKEN"; test -e ../allowed');
  repo.env.GH_TOKEN = 'open-sesame';
  const loud = `--scripts.prebump=echo out ${variable('GH_TOKEN')} >&2`;
  expect(repo.run(loud, '--verbose').output).toMatch(/out \*\*\*[^]+git \*\*\*/);
  const silent = repo.run(`${loud} && exit 1`, '--silent').output;
  const passed = repo.write({ '../allowed': '' }).ok().output;
  expect([silent, passed]).toEqual([expect.stringContaining('out ***'), expect.stringContaining('git ***')]);
});
