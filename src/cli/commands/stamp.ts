import { stamp } from '../../commands/bump.js';
import { openSession } from '../../commands/session.js';
import type { Invocation } from '../commands.js';
import { printJson } from '../output.js';

export async function run({ options }: Invocation): Promise<void> {
  const session = await openSession(options);
  const files = await stamp(session);
  if (session.settings.json) printJson({ dryRun: session.settings.dryRun, files });
}
