import { inspect } from 'node:util';
import { openSession } from '../commands/session.js';
import { asReleaseError, EXIT_STATUS } from '../core/errors.js';
import { shellOf, spellHintsFor } from '../core/text/shell.js';
import { withoutControls } from '../core/text/words.js';
import { PACKAGE_JSON } from '../ecosystems/npm/files.js';
import { ownFile } from '../system/files/modules.js';
import { readText } from '../system/files/read.js';
import { withoutTokens } from '../system/secrets.js';
import { paint, Reporter, write } from '../system/terminal/reporter.js';
import { fitted } from '../system/terminal/table.js';
import { parseCommandLine, usage } from './arguments.js';
import { COMMANDS, type CommandLine } from './commands.js';
import { refuseFlagsThatNpmKept } from './npm-flags.js';
import { printJson, printResult, withCheckedOutput } from './output.js';
import { RUNNERS } from './runners.js';
import { aboutFlags, aboutForeignFlags } from './slips.js';

/** Runs a command line, and returns the exit status. */
export async function main(args: readonly string[]): Promise<number> {
  spellHintsFor(shellOf(process.platform, process.env));
  try {
    // This comes before parsing, which would misreport the value of a flag that npm kept as an unexpected word.
    if (!COMMANDS.has(args[0] ?? '') || ['bump', 'publish', 'release-pr'].includes(args[0] ?? ''))
      refuseFlagsThatNpmKept(args, process.env);
    await withCheckedOutput(() => runCommand(parseCommandLine(args), args.includes('--help')));
    return 0;
  } catch (thrown) {
    const { code, message, hint } = asReleaseError(thrown);
    const { stderr } = process;
    const wipeProgress = stderr.isTTY ? '\r\x1b[K' : '';
    const [said, advice] = [withoutTokens(message), hint].map(withoutControls);
    // Someone who cancels has made no mistake.
    const text =
      code === 'CANCELLED'
        ? said
        : `${paint(stderr, 'red', 'error')} [${code}]: ${said}\n${paint(stderr, 'cyan', 'hint')}: ${advice}`;
    write(stderr, `${wipeProgress}${fitted(stderr, text ?? '')}\n`);
    if (args.includes('--verbose'))
      write(stderr, `\n${withoutTokens(inspect(thrown, { maxStringLength: null }))}\n`);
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
  if (own.version) {
    const { version } = JSON.parse(readText(ownFile(PACKAGE_JSON)) ?? '') as { version: string };
    return print('version', version);
  }
  if (name === 'completion')
    return print('script', (await import('./completion.js')).completionScript(words[0]));
  if (command.wordIsVersion && words.length && options.releaseAs !== undefined)
    throw usage(`"${words[0]}" and --release-as both name the version.`);
  const implied = command.wordIsVersion && { releaseAs: words[0] };
  const session = await openSession({ ...implied, ...options }, command);
  session.reporter.warn(...aboutFlags(line, session.settings));
  await RUNNERS[name ?? 'release'](session, line);
  session.reporter.end();
}
