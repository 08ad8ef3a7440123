import { openSession } from '../../project/session.js';
import { versionsFor } from '../../project/package.js';
import { release } from '../../release/release.js';
import { didYouMean } from '../../text/words.js';
import { asLevel, LEVELS } from '../../versioning/scheme.js';
import { usage } from '../arguments.js';
import type { Invocation } from '../command.js';
import { COMMANDS } from '../commands.js';

export async function run({ words: [word], options }: Invocation): Promise<void> {
  if (word !== undefined && options.releaseAs !== undefined)
    throw usage(`"${word}" and --release-as both name the version.`);
  const session = await openSession({ releaseAs: word, ...options });
  if (
    word !== undefined &&
    !asLevel(word) &&
    versionsFor(session.settings, session.now).clean(word) === undefined
  ) {
    throw usage(
      `"${word}" is no command, level or version.${didYouMean(word, [...COMMANDS.keys(), ...LEVELS])}`,
    );
  }
  await release(session);
}
