import { openSession } from '../../project/session.js';
import { stamp } from '../../release/bump.js';
import type { Invocation } from '../command.js';
import { printJson } from '../output.js';

export async function run({ options }: Invocation): Promise<void> {
  const session = await openSession(options);
  const files = await stamp(session);
  if (session.settings.json) printJson({ dryRun: session.settings.dryRun, files });
}
