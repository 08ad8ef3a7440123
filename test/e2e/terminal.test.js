import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BIN, PROJECT, project } from '../support/repo.js';
import { testWith } from '../support/tools.js';
import { workspace } from '../support/workspace.js';

const atPty = testWith('python3');
const [DOWN, ENTER, CTRL_C] = ['\x1b[B', '\r', '\x03'];

function atTerminal(repo, steps, ...args) {
  const driver = [
    join(PROJECT, 'test/support/terminal.py'),
    JSON.stringify(steps),
    process.execPath,
    BIN,
    ...args,
  ];
  return spawnSync('python3', driver, {
    cwd: repo.dir,
    env: { ...process.env, TERM: 'xterm', ...repo.env },
    encoding: 'utf8',
  });
}

atPty('--interactive shows the plan and releases when it is accepted', () => {
  const repo = project().change('feat: add whistle');
  const { status, stdout } = atTerminal(repo, [['Release v1.1.0?', ENTER]], '--interactive');
  expect([status, repo.tagsHere]).toEqual([0, ['v1.1.0']]);
  expect(stdout).toContain('* add whistle');
});

atPty('another version can be picked or typed', () => {
  const repo = project().change('fix: a');
  const steps = [
    ['Release v1.0.1?', DOWN, ENTER],
    ['Which version?', DOWN, DOWN, ENTER],
    ['Release v2.0.0?', DOWN, ENTER],
    ['Which version?', DOWN, DOWN, DOWN, ENTER],
    ['Version', '3.1', ENTER],
    ['Expected', '.4', ENTER],
    ['Release v3.1.4?', ENTER],
  ];
  expect(atTerminal(repo, steps, '--interactive').status).toBe(0);
  expect([repo.version, repo.newest]).toEqual(['3.1.4', expect.stringContaining('v1.0.0...v3.1.4')]);
});

atPty("in a workspace, one package's version can be picked", () => {
  const repo = workspace().change('fix: a', 'packages/pot');
  const steps = [
    ['these 2 packages?', DOWN, ENTER],
    ['which package?', DOWN, ENTER],
    ['Which version?', DOWN, ENTER],
    ['these 2 packages?', ENTER],
  ];
  atTerminal(repo, steps, '--interactive');
  expect(repo.tagsHere).toEqual(['pot@1.0.1', 'tray@1.1.0']);
});

atPty.each([
  ['Cancel', [DOWN, DOWN, ENTER]],
  ['Ctrl-C', [CTRL_C]],
])('%s changes nothing and runs no hook', (_, keys) => {
  const repo = project({ config: { scripts: { prerelease: 'touch ran' } } }).change('fix: a');
  const { status, stdout } = repo.untouched(() =>
    atTerminal(repo, [['Release v1.0.1?', ...keys]], '--interactive'),
  );
  expect([status, stdout]).toEqual([1, expect.stringContaining('[CANCELLED]')]);
});

atPty('Ctrl-C during a hook rolls back', () => {
  const repo = project().change('fix: a');
  const { stdout } = repo.untouched(() =>
    atTerminal(repo, [['waiting', CTRL_C]], '--scripts.postcommit=echo wait"ing"; sleep 30'),
  );
  expect(stdout).toContain('Rolled back');
});

atPty('colour is for terminals, unless NO_COLOR is set', () => {
  const repo = project().change('fix: a');
  expect(atTerminal(repo, [], '--dry-run').stdout).not.toContain('\x1b[');
  repo.env.NO_COLOR = '';
  expect(atTerminal(repo, [], '--dry-run').stdout).toContain('\x1b[33m✔');
  expect(repo.ok('--dry-run').stdout).not.toContain('\x1b[');
});

atPty('init asks first', () => {
  const repo = project();
  repo.untouched(() => atTerminal(repo, [['Go on', DOWN, ENTER]], 'init'));
  atTerminal(repo, [['Go on', ENTER]], 'init');
  expect(repo.has('.versionrc.json')).toBe(true);
});

test('without a terminal, a question is an error', () => {
  expect(project().refuses('NO_TERMINAL', '--interactive')).toContain('terminal');
  expect(project().refuses('NO_TERMINAL', 'init')).toContain('--yes');
});
