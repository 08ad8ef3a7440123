import { conventionOf, type Session } from '../../commands/session.js';
import { ReleaseError } from '../../core/errors.js';
import { MAX_MESSAGE_BYTES } from '../../core/limits.js';
import { usage } from '../arguments.js';
import type { Invocation } from '../commands.js';
import { readRecords } from '../input.js';
import { printLine } from '../output.js';

const ESCAPES: Record<string, string> = { '\\n': '\n', '\\t': '\t', '\\0': '\0' };

export async function run(session: Session, { words, own }: Invocation): Promise<void> {
  const { separator = '\n\n\n', strict } = own as { separator?: string; strict?: boolean };
  if (separator === '') throw usage('--separator needs a value.');

  const { reader } = await conventionOf(session);
  const between = separator.replace(/\\[nt0]/g, (escape) => ESCAPES[escape] ?? escape);
  for await (const { text, place } of readRecords(words, session, between, MAX_MESSAGE_BYTES)) {
    for (const commit of reader.readOne(text)) {
      if (strict && !(commit.type && commit.subject) && !commit.revert) {
        throw new ReleaseError(
          'INVALID_COMMIT',
          `${place}: "${commit.header?.slice(0, 100)}" isn't a conventional message.`,
          { hint: 'Expected "type: subject". Without --strict it is passed on with no type.' },
        );
      }
      if (!(await printLine(JSON.stringify(commit)))) return;
    }
  }
}
