import { notes } from '../../commands/notes.js';
import type { Session } from '../../commands/session.js';
import { joinedNotes } from '../../plan/scopes.js';
import type { Invocation } from '../commands.js';
import { printJson, printResult } from '../output.js';

export async function run(session: Session, { words: [word] }: Invocation): Promise<void> {
  const found = await notes(session, word);
  if (!session.settings.json) return printResult(joinedNotes(found));
  const releases = found.map(({ pkg: { name, path }, version, notes }) => ({ name, path, version, notes }));
  printJson({ releases });
}
