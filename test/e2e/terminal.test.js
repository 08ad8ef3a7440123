import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { skipWithout } from '../support/platform.js';
import { BIN, PROJECT, project } from '../support/repo.js';
import { testWith } from '../support/tools.js';
import { workspace } from '../support/workspace.js';

const atPty = testWith('python3');
const [UP, DOWN, BACK, ENTER, CTRL_C, CTRL_D] = ['\x1b[A', '\x1b[B', '\x7f', '\r', '\x03', '\x04'];

function atTerminal(repo, steps, ...args) {
  skipWithout('pseudo-terminals');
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
  expect(stdout).toMatch(/ {2}Features\s+• add whistle \(\w{7}\)[^]*Files: package\.json[^]*stays local/);
});

atPty('the picker starts on the recommended version, and offers prereleases', () => {
  const repo = project().change('feat: a');
  const steps = [
    ['Release v1.1.0?', DOWN, ENTER],
    ['Which version?', DOWN, DOWN, DOWN, ENTER],
    ['Release v1.1.0-beta.0?', ENTER],
  ];
  expect(atTerminal(repo, steps, '--interactive').stdout).toContain('● 1.1.0 (minor, recommended)');
  expect(repo.tagsHere).toEqual(['v1.1.0-beta.0']);
});

atPty('after a beta, the picker calls the next version stable', () => {
  const repo = project().change('feat: a').released('1.1.0-beta.0').change('fix: b');
  const steps = [
    ['Release v1.1.0?', DOWN, ENTER],
    ['Which version?', ENTER],
    ['Release v1.1.0?', ENTER],
  ];
  expect(atTerminal(repo, steps, '--interactive').stdout).toContain('● 1.1.0 (stable, recommended)');
});

atPty('a release that would be refused is not the first choice', () => {
  const repo = project().change('feat: a');
  const steps = [
    ['Release v1.1.0?', ENTER],
    ['Which version?', DOWN, ENTER],
    ['Release v2.0.0?', ENTER],
  ];
  repo.git('tag', 'v1.1.0', repo.git('commit-tree', '-m', 'elsewhere', 'HEAD^{tree}'));
  expect([atTerminal(repo, steps, '--interactive').status, repo.tagsHere]).toEqual([0, ['v2.0.0']]);
});

atPty('the end of the input cancels', () => {
  const repo = project().change('feat: a');
  const { status, stdout } = repo.untouched(() =>
    atTerminal(repo, [['Release v1.1.0?', CTRL_D]], '--interactive'),
  );
  expect([status, stdout]).toEqual([1, expect.stringContaining('Cancelled. Nothing was changed.')]);
});

atPty("Ctrl-C is the editor's, and cancels only if it ends that", () => {
  const repo = project().change('feat: a');
  repo.env.GIT_EDITOR = 'echo editing; read key #';
  const { status, stdout } = repo.untouched(() => atTerminal(repo, [['editing', CTRL_C]], '--edit'));
  expect([status, stdout]).toEqual([1, expect.stringContaining('so the release is cancelled')]);
  expect(stdout).not.toContain('error');
  repo.env.GIT_EDITOR = 'trap "" INT; echo editing; read key #';
  atTerminal(repo, [['editing', CTRL_C, ENTER]], '--edit');
  expect(repo.tagsHere).toEqual(['v1.1.0']);
});

atPty("the prompts of git's hooks and of an own command are seen, once", () => {
  const ask = (what) => `printf '${what}? ' >&2; read answer </dev/tty`;
  const repo = project({ config: { targets: { shelf: { run: 'sh ../send' } } } });
  repo.withRemote();
  repo.change('feat: a').write({ '../send': ask('Code') });
  repo.gitHook('pre-commit', ask('Commit')).gitHook('pre-push', ask('Push').replace('>&2', ''));
  const prompts = ['Commit? ', 'Push? ', 'Code? '];
  const { status, stdout } = atTerminal(
    repo,
    prompts.map((text) => [text, ENTER]),
    '--publish',
  );
  expect([status, stdout.match(/[A-Z][a-z]+\? /g)], stdout).toEqual([0, prompts]);
});

atPty('bump and undo ask too', () => {
  const repo = project().change('fix: a');
  repo.ok();
  repo.untouched(() => atTerminal(repo, [['Take back', DOWN, ENTER]], 'undo', '--interactive'));
  repo.refuses('NO_TERMINAL', 'bump', 'major', '--interactive');
  atTerminal(repo, [['Write these', ENTER]], 'bump', 'major', '--interactive');
  expect(repo.version).toBe('2.0.0');
});

atPty('long lines wrap at words, and a command stays whole', () => {
  const lines = atTerminal(project({ tag: null }), [], '--dry-run').stdout.split('\r\n');
  expect(lines.filter((line) => line.length > 80)).toEqual([]);
  expect(lines.join('\n')).toContain('`git fetch --tags`');
});

atPty("a workspace's versions are next to the question, and a long hint has a line for each command", () => {
  const repo = workspace().change('fix: a', 'packages/lid');
  const { stdout } = atTerminal(repo, [['these 3 packages?', ENTER]], '--interactive');
  expect(stdout).toMatch(/ {2}lid 1\.0\.1 [^]* {2}tray 1\.0\.1 [^]*^package +old[^]*Files: /m);
  expect(stdout).toContain(
    'To publish, run:\r\n  git push --follow-tags origin main\r\n  npm publish -w lid -w pot -w tray\r\n',
  );
});

/** What an 80×24 terminal shows once `text` has come. Prompts redraw themselves by moving up and erasing. */
function screenAt(output, text) {
  const end = output.indexOf('\n', output.indexOf(text, text === '└' ? output.lastIndexOf('◆') : 0));
  const rows = [''];
  // eslint-disable-next-line no-control-regex
  for (const [piece, count, code] of output.slice(0, end + 1).matchAll(/\x1b\[\??(\d*)(\w)|[^\r]/gu)) {
    if (code === 'A') rows.splice(-count, Infinity);
    if (code === 'A') rows[rows.length - 1] = '';
    else if (code === 'B') rows.push(...Array(Number(count)).fill(''));
    else if (piece === '\n') rows.push('');
    else if (!code && rows.at(-1).length === 80) rows.push(piece);
    else if (!code) rows[rows.length - 1] += piece;
  }
  return rows.slice(-24).join('\n');
}

/** The screen while the last question of `steps` is open. */
function screenAtQuestion(repo, steps, ...args) {
  const { stdout } = atTerminal(repo, steps.with(-1, [steps.at(-1)[0], CTRL_C]), ...args, '--interactive');
  return screenAt(stdout, '└');
}

const LONG = 'and a long line that goes on '.repeat(4);
const breaking = (count) =>
  `feat!: new lids\n\n${Array.from({ length: count }, (_, n) => `BREAKING CHANGE: lid ${n} is gone, ${LONG}`).join('\n')}`;

atPty('after long notes, the version and the breaking changes are still on the screen', () => {
  const repo = project().commit(breaking(30));
  const screens = [
    screenAt(atTerminal(repo, [], '--dry-run').stdout, 'This was a dry run'),
    screenAt(atTerminal(repo, [], 'release-pr', '--dry-run').stdout, 'This was a dry run'),
    screenAtQuestion(repo, [['Release v2.0.0?']]),
    screenAtQuestion(repo, [['Propose v2.0.0?']], 'release-pr'),
    screenAtQuestion(repo, [['Release v2.0.0?', DOWN, ENTER], ['Which version?']]),
  ];
  for (const screen of screens) {
    expect(screen).toContain('2.0.0');
    expect(screen).toMatch(/30 breaking changes, of which the first 4 are:\n {2}• lid 0 is gone.*…\n/);
  }
});

atPty('so are those of thirty packages', () => {
  const repo = workspace();
  for (let n = 10; n < 37; n++)
    repo.write({ [`packages/cup${n}/package.json`]: `{"name":"@kitchen/cup${n}","version":"1.0.0"}` });
  repo.commit('feat: cups').change(breaking(5), 'packages/lid');
  const screens = [
    screenAt(atTerminal(repo, [], '--dry-run').stdout, 'This was a dry run'),
    screenAtQuestion(repo, [['these 30 packages?']]),
  ];
  for (const screen of screens)
    expect(screen).toMatch(
      /New versions: lid@2\.0\.0, [^]*cup36@1\.0\.0[^]*5 breaking changes[^]*lid 0 is gone/,
    );
  expect(screenAtQuestion(repo, [['these 30 packages?', DOWN, ENTER], ['which package?']])).toContain(
    'lid 0 is gone',
  );
});

atPty('a dry run that fits the screen repeats nothing, and ticks nothing off', () => {
  const { stdout } = atTerminal(project().change('feat!: new lids'), [], '--dry-run');
  expect(stdout).toContain('○ would tag release v2.0.0');
  expect(stdout).not.toMatch(/✔|New version|breaking change:/);
});

atPty('a first release can be picked', () => {
  const repo = project({ tag: null }).change('fix: a');
  const steps = [
    ['Release v1.0.1?', DOWN, ENTER],
    ['Which version?', UP, ENTER],
    ['Release v1.0.0?', ENTER],
  ];
  atTerminal(repo, steps, '--interactive');
  expect(repo.tagsHere).toEqual(['v1.0.0']);
});

test('bash completes a tag with @, of which it replaces only the last part', () => {
  skipWithout('sh as the shell');
  const repo = workspace();
  const line = 'tagwright notes lid@1';
  const script = `${repo.ok('completion', 'bash').stdout}
    COMP_LINE='${line}' COMP_POINT=${line.length} COMP_WORDS=(tagwright notes lid @ 1) COMP_CWORD=4
    _tagwright tagwright @1 @; echo "\${COMPREPLY[@]}"`;
  expect(spawnSync('bash', ['-c', script], { cwd: repo.dir, encoding: 'utf8' }).stdout).toBe('@1.0.0\n');
});

atPty('another version can be picked or typed', () => {
  const repo = project().change('fix: a');
  const steps = [
    ['Release v1.0.1?', DOWN, ENTER],
    ['Which version?', DOWN, DOWN, ENTER],
    ['Release v2.0.0?', DOWN, ENTER],
    ['Which version?', UP, ENTER],
    ['Version', '0.9.0', ENTER],
    ['is below', ...BACK.repeat(5), '3.1', ENTER],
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
  ['Typing n', ['n']],
])('%s changes nothing and runs no hook', (_, keys) => {
  const repo = project({ config: { scripts: { prerelease: 'touch ran' } } }).change('fix: a');
  const { status, stdout } = repo.untouched(() =>
    atTerminal(repo, [['Release v1.0.1?', ...keys]], '--interactive'),
  );
  expect([status, stdout]).toEqual([1, expect.stringMatching(/[^ ]Cancelled\. Nothing was changed\.\s*$/)]);
});

atPty('--interactive --publish asks before it finishes a release', () => {
  const repo = project();
  const remote = repo.withRemote();
  repo.change('fix: a').ok();
  atTerminal(repo, [['Publish the rest?', DOWN, ENTER]], '--interactive', '--publish');
  expect(remote.git('tag')).toBe('v1.0.0');
  atTerminal(repo, [['Publish the rest?', ENTER]], '--interactive', '--publish');
  expect(remote.git('tag')).toBe('v1.0.0\nv1.0.1');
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
  expect(atTerminal(repo, [], '--dry-run').stdout).toContain('\x1b[33m○');
  expect(repo.ok('--dry-run').stdout).not.toContain('\x1b[');
});

atPty('init asks first', () => {
  const repo = project();
  repo.untouched(() => atTerminal(repo, [['script to package.json?', DOWN, ENTER]], 'init'));
  atTerminal(repo, [['script to package.json?', ENTER]], 'init');
  expect(repo.has('.versionrc.json')).toBe(true);
});

atPty('init leaves a manifest without a version if the build takes that from the tag', () => {
  const repo = project({ files: { 'build.gradle': "plugins { id 'java' }\n" }, tag: null });
  const steps = [
    ['Add version 1.0.0 to build.gradle?', DOWN, ENTER],
    ['Create .versionrc.json?', ENTER],
  ];
  atTerminal(repo, steps, 'init');
  expect([repo.status, repo.json('.versionrc.json').skip]).toEqual(['?? .versionrc.json', { files: true }]);
});

test('without a terminal, a question is an error', () => {
  expect(project().refuses('NO_TERMINAL', '--interactive')).toContain('terminal');
  expect(project().refuses('NO_TERMINAL', 'init')).toContain('--yes');
});
