import { release } from '../../commands/release.js';
import type { Session } from '../../commands/session.js';
import type { Options } from '../../config/types.js';
import { Reporter } from '../../system/terminal/reporter.js';
import { asLevel } from '../../core/versioning/scheme.js';
import { versionsFor } from '../../core/versioning/schemes.js';
import { usage } from '../arguments.js';
import type { Invocation } from '../commands.js';
import { giveResult } from '../output.js';
import { suggestWord } from '../slips.js';

export function implied({ words: [word], options }: Invocation): Options {
  if (word !== undefined && options.releaseAs !== undefined)
    throw usage(`"${word}" and --release-as both name the version.`);
  return { releaseAs: word };
}

export async function run(session: Session, { words: [word] }: Invocation): Promise<void> {
  const { settings, now } = session;
  const versions = versionsFor(settings, now);
  // Another scheme has levels of its own, and says so itself when the word isn't one.
  if (word !== undefined && versions.isSemver && !asLevel(word) && versions.clean(word) === undefined)
    throw usage(`"${word}" is not a command, a level or a version.${suggestWord(word)}`);
  // Scripts capture the coming notes with `--dry-run --silent`.
  await giveResult(
    settings,
    release(session, settings.silent && !settings.json ? new Reporter({}) : undefined),
  );
}
