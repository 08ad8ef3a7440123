import { release } from '../../commands/release.js';
import { openSession } from '../../commands/session.js';
import { Reporter } from '../../terminal/reporter.js';
import { didYouMean } from '../../text/words.js';
import { asLevel, LEVELS } from '../../versioning/scheme.js';
import { versionsFor } from '../../versioning/schemes.js';
import { usage } from '../arguments.js';
import { COMMANDS, type Invocation } from '../commands.js';
import { giveResult } from '../output.js';

export async function run({ words: [word], options }: Invocation): Promise<void> {
  if (word !== undefined && options.releaseAs !== undefined)
    throw usage(`"${word}" and --release-as both name the version.`);
  const session = await openSession({ releaseAs: word, ...options });
  const { settings, now } = session;
  const versions = versionsFor(settings, now);
  // Another scheme has levels of its own, and says so itself when the word isn't one.
  if (word !== undefined && versions.isSemver && !asLevel(word) && versions.clean(word) === undefined) {
    throw usage(
      `"${word}" is no command, level or version.${didYouMean(word, [...COMMANDS.keys(), ...LEVELS])}`,
    );
  }
  // Scripts capture the coming notes with `--dry-run --silent`.
  await giveResult(
    settings,
    release(session, settings.silent && !settings.json ? new Reporter({}) : undefined),
  );
}
