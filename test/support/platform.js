// What differs between Linux, macOS and Windows, for the tests.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { TestRunner } from 'vitest';

export const WINDOWS = process.platform === 'win32';

/** What a test may need, and whether this system has it. Linux has all of it. */
const FEATURES = {
  'sh as the shell': !WINDOWS,
  // Git for Windows brings its own.
  "sh for git's hooks, filters and editor":
    !WINDOWS || spawnSync('git', ['-c', 'alias.probe=!true && true', 'probe']).status === 0,
  'signals and ps': !WINDOWS,
  'symbolic links and file modes': !WINDOWS,
  'pseudo-terminals': !WINDOWS,
  'variables whose names differ only in case': !WINDOWS,
  '/dev/full': existsSync('/dev/full'),
};

/** Skips the running test, with the reason, where the system lacks a feature. With REQUIRE_TOOLS set, that is an error. */
export function skipWithout(feature) {
  if (!(feature in FEATURES)) throw new Error(`No such feature: ${feature}`);
  if (FEATURES[feature]) return;
  if (process.env.REQUIRE_TOOLS) throw new Error(`This system lacks ${feature}`);
  TestRunner.getCurrentTest().context.skip(`needs ${feature}`);
}

/** A command that runs JavaScript, in sh as in cmd.exe. Node's modules, such as `fs`, are globals there. */
export function js(code) {
  if (/["`$%]|\\\\/.test(code)) throw new Error(`A shell would change this code: ${code}`);
  return `node -e "${code.replace(/\s*\n\s*/g, ' ')}"`;
}

/** An environment variable, as a hook's command names it. */
export const variable = (name) => (WINDOWS ? `%${name}%` : `$${name}`);

/** Resolves paths on a made-up disk that starts at `/`, though the code under test joins them with backslashes on Windows. */
export const madeUpPath = (...paths) => posix.resolve(...paths.map((path) => path.replaceAll(sep, '/')));

/** The variables that make `path` the temporary folder. */
export const temporaryIn = (path) => ({ TMPDIR: path, TEMP: path, TMP: path });

/** A hook command that kills the run of `repo.killed`. */
export const KILL = WINDOWS ? js('process.kill(Number(process.env.RUN_PID))') : 'kill -9 $PPID';

/** A command that succeeds if a file has the value of an environment variable. */
export function holds(file, name) {
  const search = WINDOWS
    ? js('process.exit(+!String(fs.readFileSync(process.argv[2])).includes(process.argv[1]))')
    : 'grep -qsF';
  return `${search} "${variable(name)}" "${file}"`;
}
