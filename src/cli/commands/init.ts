import { init } from '../../commands/init/index.js';
import type { Session } from '../../commands/session.js';
import type { Invocation } from '../commands.js';
import { printJson } from '../output.js';

export async function run(session: Session, { own }: Invocation): Promise<void> {
  const result = await init(session, !own.yes);
  if (session.settings.json) printJson({ dryRun: session.settings.dryRun, ...result });
}
