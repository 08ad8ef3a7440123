import { stamp } from '../../commands/bump.js';
import type { Session } from '../../commands/session.js';
import { printJson } from '../output.js';

export async function run(session: Session): Promise<void> {
  const files = await stamp(session);
  if (session.settings.json) printJson({ dryRun: session.settings.dryRun, files });
}
