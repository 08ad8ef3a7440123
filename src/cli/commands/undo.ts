import type { Session } from '../../commands/session.js';
import { undo } from '../../commands/undo.js';
import { printJson } from '../output.js';

export async function run(session: Session): Promise<void> {
  const tags = await undo(session);
  if (session.settings.json) printJson({ undone: true, dryRun: session.settings.dryRun, tags });
}
