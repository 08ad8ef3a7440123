// The scratch repository of the demo and of the README's picture.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const BIN = fileURLToPath(new URL('../bin/tagwright.js', import.meta.url));
const SECONDS = Date.UTC(2026, 11, 20, 12) / 1000;

/** Fixed dates give the same hashes each time. Of the caller's environment, only what starts a program is kept. */
const ENV = {
  PATH: process.env.PATH,
  SystemRoot: process.env.SystemRoot,
  // Git takes this name on Windows too.
  GIT_CONFIG_GLOBAL: '/dev/null',
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_AUTHOR_DATE: `${SECONDS} +0000`,
  GIT_COMMITTER_DATE: `${SECONDS} +0000`,
  SOURCE_DATE_EPOCH: String(SECONDS),
};

/**
 * Runs command lines in a project that has three commits since v1.0.0, and then deletes the project.
 * Returns each command with what it printed. Words are split at spaces; there is no shell.
 */
export function inScratchProject(commands, { colour }) {
  const cwd = mkdtempSync(join(tmpdir(), 'tagwright-demo-'));
  const env = { ...ENV, FORCE_COLOR: colour ? '1' : '0' };
  const run = (program, ...args) =>
    program === 'tagwright'
      ? run(process.execPath, BIN, ...args)
      : execFileSync(program, args, { cwd, env, encoding: 'utf8' });
  try {
    run('git', 'init', '-q', '-b', 'main');
    run('git', 'config', 'user.name', 'Demo');
    run('git', 'config', 'user.email', 'demo@example.com');
    run('git', 'config', 'color.ui', colour ? 'always' : 'never');
    writeFileSync(join(cwd, 'package.json'), '{\n  "name": "kettle",\n  "version": "1.0.0"\n}\n');
    run('git', 'add', '.');
    run('git', 'commit', '-qm', 'chore: start');
    run('git', 'tag', 'v1.0.0');
    for (const message of ['feat(lid): add a hinge', 'fix: stop the drip', 'docs: explain descaling'])
      run('git', 'commit', '--allow-empty', '-qm', message);
    return commands.map((command) => ({ command, output: run(...command.split(' ')).trimEnd() }));
  } finally {
    rmSync(cwd, { recursive: true, force: true, maxRetries: 10 });
  }
}
