import { conventionOf, type Session } from '../commands/session.js';
import { notACommit, renderSection } from '../commands/streams.js';
import { asCommit } from '../core/commits/external.js';
import type { Commit } from '../core/commits/types.js';
import { ReleaseError } from '../core/errors.js';
import { MAX_FILE_BYTES, MAX_MESSAGE_BYTES } from '../core/limits.js';
import { attempt } from '../core/text/values.js';
import { asLevel } from '../core/versioning/scheme.js';
import { usage } from './arguments.js';
import type { CommandLine } from './commands.js';
import { readRecords } from './input.js';
import { printJson, printLine, printResult } from './output.js';

const ESCAPES: Record<string, string> = { '\\n': '\n', '\\t': '\t', '\\0': '\0' };

export async function parse(session: Session, { words, own }: CommandLine): Promise<void> {
  const { separator = '\n\n\n', strict } = own as { separator?: string; strict?: boolean };
  if (separator === '') throw usage('--separator needs a value.');

  const { reader } = await conventionOf(session);
  const between = separator.replace(/\\[nt0]/g, (escape) => ESCAPES[escape] ?? escape);
  for await (const { text, place } of readRecords(words, session, between, MAX_MESSAGE_BYTES)) {
    for (const commit of reader.readOne(text)) {
      if (strict && !(commit.type && commit.subject) && !commit.revert) {
        const message = `${place}: "${commit.header?.slice(0, 100)}" isn't a conventional message.`;
        throw new ReleaseError('INVALID_COMMIT', message, {
          hint: 'Expected "type: subject". Without --strict it is passed on with no type.',
        });
      }
      if (!(await printLine(JSON.stringify(commit)))) return;
    }
  }
}

export async function render(session: Session, { words, options }: CommandLine): Promise<void> {
  if (asLevel(options.releaseAs))
    throw usage('render needs an exact version after --release-as, not a level.');
  const notes = await renderSection(session, commitsIn(words, session), options.releaseAs);
  if (options.json) printJson({ notes });
  else printResult(notes);
}

async function* commitsIn(files: readonly string[], session: Session): AsyncGenerator<Commit> {
  for await (const { text, place } of readRecords(files, session, '\n', MAX_FILE_BYTES)) {
    const value = attempt(() => JSON.parse(text) as unknown);
    if (value === undefined) throw notACommit(`${place}:`, "this isn't valid JSON");
    const commit = asCommit(value);
    if (!commit) throw notACommit(`${place}:`, 'this is not a commit');
    yield commit;
  }
}
