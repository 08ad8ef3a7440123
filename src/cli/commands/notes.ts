import { notesFileEdit } from '../../plan/notes-file.js';
import { joinedNotes } from '../../project/owners.js';
import { openSession } from '../../project/session.js';
import { notesOf, readProject, unreleasedNotes } from '../../release/queries.js';
import { Transaction } from '../../transaction/transaction.js';
import type { Invocation } from '../command.js';
import { printJson, printResult } from '../output.js';

export async function run({ words: [word], options }: Invocation): Promise<void> {
  const session = await openSession(options, { resultOnly: true });
  const { settings } = session;
  const project = await readProject(session);
  const found = await (word === undefined ? unreleasedNotes(project) : notesOf(project, word));
  // The config's notesFile is meant for releases, and a query writes only what its own flag asks for.
  if (options.notesFile && !settings.dryRun) {
    await Transaction.run(undefined, settings.cwd, 'the notes file', (transaction) =>
      transaction.write(notesFileEdit(project, found)),
    );
  }
  if (settings.json)
    printJson({
      releases: found.map(({ pkg: { name, path }, version, notes }) => ({ name, path, version, notes })),
    });
  else printResult(joinedNotes(found));
}
