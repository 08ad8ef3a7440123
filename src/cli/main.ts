import { inspect } from 'node:util';
import { openSession } from '../commands/session.js';
import { asReleaseError, EXIT_STATUS } from '../core/errors.js';
import { holdEnvironment } from '../system/files/environment.js';
import { ownFile } from '../system/files/modules.js';
import { readText } from '../system/files/read.js';
import { paint, Reporter, write } from '../system/terminal/reporter.js';
import { fitted } from '../system/terminal/table.js';
import { withoutControls } from '../core/text/words.js';
import { PACKAGE_JSON } from '../ecosystems/npm/files.js';
import { parseCommandLine, type CommandLine } from './arguments.js';
import { COMMANDS, type CommandName, type Runner } from './commands.js';
import { refuseFlagsThatNpmKept } from './npm-flags.js';
import { printJson, printResult, withCheckedOutput } from './output.js';
import { aboutFlags, aboutForeignFlags } from './slips.js';

/** Each command's code is loaded when it is called. */
const RUNNERS: Record<Exclude<CommandName, 'help' | 'completion'> | 'release', () => Promise<Runner>> = {
  release: () => import('./commands/release.js'),
  publish: () => import('./commands/publish.js'),
  'release-pr': () => import('./commands/release-pr.js'),
  status: () => import('./commands/status.js'),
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
};

/** Runs a command line, and returns the exit status. */
export async function main(args: readonly string[]): Promise<number> {
  holdEnvironment(true);
  try {
    // The words that npm passes on without their flags would be taken for mistakes of another kind.
    if (!COMMANDS.has(args[0] ?? '') || ['bump', 'publish', 'release-pr'].includes(args[0] ?? ''))
      refuseFlagsThatNpmKept(args, process.env);
    await withCheckedOutput(() => runCommand(parseCommandLine(args), args.includes('--help')));
    return 0;
  } catch (thrown) {
    const { code, message, hint } = asReleaseError(thrown);
    const { stderr } = process;
    const wipeProgress = stderr.isTTY ? '\r\x1b[K' : '';
    const [said, advice] = [message, hint].map(withoutControls);
    // Someone who cancels has made no mistake.
    const text =
      code === 'CANCELLED'
        ? said
        : `${paint(stderr, 'red', 'error')} [${code}]: ${said}\n${paint(stderr, 'cyan', 'hint')}: ${advice}`;
    write(stderr, `${wipeProgress}${fitted(stderr, text ?? '')}\n`);
    if (args.includes('--verbose')) write(stderr, `\n${inspect(thrown)}\n`);
    return EXIT_STATUS[code];
  }
}

async function runCommand(line: CommandLine, wantsAll: boolean): Promise<void> {
  const { name, command, words, options, own } = line;
  const print = (key: string, text: string): void =>
    options.json ? printJson({ [key]: text }) : printResult(text);
  // These open no session, and so miss the warnings of `aboutFlags`.
  if (command.isText) new Reporter({}).warn(...aboutForeignFlags(line));
  if (own.help || name === 'help') {
    const { helpFor } = await import('./help.js');
    return print('help', helpFor(name === 'help' ? words[0] : name, wantsAll));
  }
  if (own.version)
    return print(
      'version',
      (JSON.parse(readText(ownFile(PACKAGE_JSON)) ?? '') as { version: string }).version,
    );
  if (name === 'completion')
    return print('script', (await import('./completion.js')).completionScript(words[0]));
  const runner = await RUNNERS[name ?? 'release']();
  const session = await openSession({ ...runner.implied?.(line), ...options }, command);
  session.reporter.warn(...aboutFlags(line, session.settings));
  await runner.run(session, line);
  session.reporter.end();
}
