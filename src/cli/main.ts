import { inspect } from 'node:util';
import { asReleaseError, EXIT_STATUS } from '../errors.js';
import { ownFile } from '../files/modules.js';
import { readText } from '../files/read.js';
import { paint, write } from '../terminal/reporter.js';
import { withoutControls } from '../text/words.js';
import { parseCommandLine } from './arguments.js';
import { COMMANDS, type CommandName, type Invocation } from './commands.js';
import { refuseFlagsThatNpmKept } from './npm-flags.js';

/** Each command's code is loaded when it is called. */
const RUNNERS: Record<
  CommandName | 'release',
  () => Promise<{ run: (invocation: Invocation) => Promise<void> }>
> = {
  release: () => import('./commands/release.js'),
  publish: () => import('./commands/publish.js'),
  'release-pr': () => import('./commands/release-pr.js'),
  current: () => import('./commands/current.js'),
  next: () => import('./commands/next.js'),
  notes: () => import('./commands/notes.js'),
  bump: () => import('./commands/bump.js'),
  stamp: () => import('./commands/stamp.js'),
  undo: () => import('./commands/undo.js'),
  check: () => import('./commands/check.js'),
  init: () => import('./commands/init.js'),
  parse: () => import('./commands/parse.js'),
  render: () => import('./commands/render.js'),
  completion: () => import('./commands/completion.js'),
};

/** Runs a command line, and returns the exit status. */
export async function main(args: readonly string[]): Promise<number> {
  try {
    // The words that npm passes on without their flags would be taken for mistakes of another kind.
    if (!COMMANDS.has(args[0] ?? '') || args[0] === 'bump') refuseFlagsThatNpmKept(args, process.env);
    const { name, command, ...invocation } = parseCommandLine(args);
    if (invocation.own.help) write(process.stdout, (await import('./help.js')).helpText(name, command));
    else if (invocation.own.version) write(process.stdout, `${ownVersion()}\n`);
    else await (await RUNNERS[name ?? 'release']()).run(invocation);
    return 0;
  } catch (thrown) {
    const { code, message, hint } = asReleaseError(thrown);
    const { stderr } = process;
    const wipeProgress = stderr.isTTY ? '\r\x1b[K' : '';
    write(
      stderr,
      `${wipeProgress}${paint(stderr, 'red', 'error')} [${code}]: ${withoutControls(message)}\n${paint(stderr, 'cyan', 'hint')}: ${withoutControls(hint)}\n`,
    );
    if (args.includes('--verbose')) write(stderr, `\n${inspect(thrown)}\n`);
    return EXIT_STATUS[code];
  }
}

function ownVersion(): string {
  return (JSON.parse(readText(ownFile('package.json')) ?? '') as { version: string }).version;
}
