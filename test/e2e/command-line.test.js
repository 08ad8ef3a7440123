import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { skipWithout } from '../support/platform.js';
import { BIN, folder, project } from '../support/repo.js';
import { testWith } from '../support/tools.js';
import { workspace } from '../support/workspace.js';

const hintOf = ({ stdout }) => /Run `(.*)` to publish/.exec(stdout)?.[1];

test('a dry run of any command says so last, and gives JSON', () => {
  const repo = project().change('fix: a');
  repo.withRemote();
  repo.ok();
  for (const words of [[], ['bump'], ['init'], ['undo'], ['publish'], ['check'], ['render'], ['current']]) {
    const { stdout, stderr } = repo.untouched(() => repo.ok(...words, '--dry-run', '--json'));
    expect([typeof JSON.parse(stdout), stderr.trimEnd().split('\n').at(-1)]).toEqual([
      'object',
      'ℹ This was a dry run: nothing was changed',
    ]);
  }
  const failed = repo.change('oops').run('check', '--json');
  expect([failed.status, JSON.parse(failed.stdout)]).toMatchObject([
    1,
    { valid: false, problems: [{ header: 'oops' }] },
  ]);
});

test('a real release shows its version and the reason', () => {
  expect(project().change('feat: a').ok().stdout).toMatch(
    /^ℹ 1\.0\.0 → 1\.1\.0 \(minor: 1 feature\)\n✔ bumping/,
  );
});

test('-h fits one screen, and help takes a command', () => {
  const repo = folder();
  const lines = repo.ok('-h').stdout.trimEnd().split('\n');
  expect([
    lines.length < 24,
    lines.every((line) => line.length <= 80),
    repo.ok('help').stdout.trimEnd(),
  ]).toEqual([true, true, lines.join('\n')]);
  expect(repo.ok('help', 'bump').stdout).toContain('--build-id');
  expect(repo.fails('USAGE', 'help', 'bmup')).toContain('mean bump?');
  expect(repo.fails('USAGE', 'relase')).toContain('give no command');
  expect(repo.ok('help', 'completion').stdout).toContain('It also takes --json.');
});

test.each([
  ['--skip-tag', '--skip.tag'],
  ['--no-tag', '--skip.tag'],
  ['--preid', '--prerelease ID'],
  ['prerelease', '--prerelease'],
  ['-d', '--dry-run'],
  ['--ci', undefined],
  ['-x', undefined],
])('%s gets the suggestion %s', (typed, meant) =>
  expect(/Did you mean (.*)\?/.exec(folder().fails('USAGE', typed))?.[1]).toBe(meant),
);

test.each([
  [['--unreleased', '--push', '--sign'], '--push, --sign have no effect with --unreleased'],
  [['--unreleased', '-p', 'beta'], '--prerelease has no effect with --unreleased'],
  [['--unreleased', 'major'], 'The level major has no effect with --unreleased'],
  [['--skip.commit', '--signoff'], '--signoff has no effect with the commit skipped'],
  [['current', '--sign', '--push'], '--sign, --push have no effect on `tagwright current`'],
  [['--dry-run', '--targets.npm'], 'without --publish'],
  [['--dry-run', '--prerelease', 'minor'], '`tagwright minor --prerelease`'],
])('%j is warned of', (args, said) => expect(project().ok(...args).stderr).toContain(said));

describe('the publish hint', () => {
  test('works from a detached HEAD', () => {
    const repo = project().manifest('1.0.0', { private: true }).commit('fix: a');
    const remote = repo.withRemote();
    repo.follow(hintOf(repo.switch('--detach').ok()));
    expect(remote.git('rev-parse', 'v1.0.1^{}')).toBe(repo.head);
  });

  test.each([
    ['package-lock.json', 'npm publish -w cup --tag beta && npm publish -w tray'],
    ['bun.lock', 'bun publish --cwd packages/cup --tag beta && bun publish --cwd packages/tray'],
    ['.yarnrc.yml', 'yarn workspace cup npm publish --tag beta && yarn workspace tray npm publish'],
  ])("with %s has each package's own name and dist-tag", (file, expected) => {
    const config = {
      packages: { 'packages/cup': { prerelease: 'beta', name: 'mug', tagFormat: 'cup@{{version}}' } },
    };
    const repo = workspace({ config, prepare: (each) => each.write({ [file]: '{}' }) });
    expect(hintOf(repo.change('fix: a', 'packages/cup').change('fix: b', 'packages/tray').ok())).toBe(
      `git push --follow-tags origin main && ${expected}`,
    );
  });

  test('keeps a backport away from latest', () => {
    expect(hintOf(project().released('2.0.0').switch('-c', 'old', 'v1.0.0').change('fix: a').ok())).toContain(
      '--tag release-1.x',
    );
  });
});

describe('completion', () => {
  const CASES = [
    ['bump mi', 'minor'],
    ['bump --bui', '--build-id'],
    ['current --sig', ''],
    ['--package cu', 'cup'],
    ['notes li', 'lid@1.0.0'],
  ];
  const inShell = (shell, script) => {
    skipWithout('sh as the shell');
    const repo = workspace();
    const lines = [
      shell === 'fish'
        ? `function tagwright; "$NODE" "$BIN" $argv; end; tagwright completion fish | source`
        : `tagwright() { "$NODE" "$BIN" "$@"; }; eval "$(tagwright completion bash)"`,
    ];
    const env = { ...process.env, NODE: process.execPath, BIN, HOME: repo.top };
    return execFileSync(shell, ['-c', [...lines, ...CASES.map(([line]) => script(line))].join('\n')], {
      cwd: repo.dir,
      env,
      encoding: 'utf8',
    });
  };
  const expected = CASES.map(([, word]) => `${word}\n`).join('');

  test("in bash knows each command's flags, levels, packages and tags", () => {
    const script = (line) =>
      `COMP_WORDS=(tagwright ${line}); COMP_CWORD=2; _tagwright; echo "\${COMPREPLY[*]}"`;
    expect(inShell('bash', script)).toBe(expected);
  });

  testWith('fish')('and in fish', () => {
    expect(
      inShell(
        'fish',
        (line) => `echo (complete -C 'tagwright ${line}' | cut -f1 | grep -e '^${line.split(' ')[1]}')`,
      ),
    ).toBe(expected);
  });

  test('describes a --no- flag truly', () =>
    expect(folder().ok('completion', 'zsh').stdout).toContain("--no-link-mentions[Don'\\''t link"));
});
