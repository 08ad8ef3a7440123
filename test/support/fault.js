// Preloaded into the CLI to make one write fail, or to kill the process there. FAULT is `fail:POINT` or `kill:POINT`,
// where POINT is the name of a file, or `before-`, `during-` or `after-` and a git command.
import childProcess from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { basename } from 'node:path';

const [mode, point] = process.env.FAULT.split(':');
const { renameSync } = fs;
const { spawn } = childProcess;
let struck = false;

function strikes(here) {
  if (struck || here !== point) return false;
  struck = true;
  return true;
}

fs.renameSync = (from, to) => {
  if (!strikes(basename(to))) return renameSync(from, to);
  if (mode === 'kill') process.kill(process.pid, 'SIGKILL');
  throw Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC' });
};

childProcess.spawn = (command, args, options) => {
  const name = command === 'git' && args.find((arg, index) => arg !== '-c' && args[index - 1] !== '-c');
  const end = mode === 'kill' ? 'kill -9 $PPID' : 'echo injected >&2; exit 1';
  if (strikes(`before-${name}`)) return spawn('sh', ['-c', end], options);
  if (strikes(`after-${name}`)) return spawn('sh', ['-c', `git "$@"; ${end}`, 'sh', ...args], options);
  const child = spawn(command, args, options);
  // Git has started, and nothing has been written to it.
  if (strikes(`during-${name}`)) process.kill(process.pid, 'SIGKILL');
  return child;
};

syncBuiltinESMExports();
