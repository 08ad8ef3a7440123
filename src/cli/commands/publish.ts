import { publish } from '../../commands/publish.js';
import { openSession } from '../../commands/session.js';
import type { Invocation } from '../commands.js';
import { giveResult } from '../output.js';

export async function run({ options }: Invocation): Promise<void> {
  const session = await openSession(options);
  await giveResult(session.settings, publish(session));
}
