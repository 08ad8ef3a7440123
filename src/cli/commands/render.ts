import type { Session } from '../../commands/session.js';
import { notACommit, renderSection } from '../../commands/streams.js';
import { asCommit } from '../../core/commits/external.js';
import type { Commit } from '../../core/commits/types.js';
import { MAX_FILE_BYTES } from '../../core/limits.js';
import { asLevel } from '../../core/versioning/scheme.js';
import { usage } from '../arguments.js';
import type { Invocation } from '../commands.js';
import { readRecords } from '../input.js';
import { printJson, printResult } from '../output.js';

export async function run(session: Session, { words, options }: Invocation): Promise<void> {
  if (asLevel(options.releaseAs))
    throw usage('render needs an exact version after --release-as, not a level.');
  const notes = await renderSection(session, commitsIn(words, session), options.releaseAs);
  if (options.json) printJson({ notes });
  else printResult(notes);
}

async function* commitsIn(files: readonly string[], session: Session): AsyncGenerator<Commit> {
  for await (const { text, place } of readRecords(files, session, '\n', MAX_FILE_BYTES)) {
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch {
      throw notACommit(`${place}:`, "this isn't valid JSON");
    }
    const commit = asCommit(value);
    if (!commit) throw notACommit(`${place}:`, 'this is not a commit');
    yield commit;
  }
}
