import { init } from '../../commands/init/index.js';
import { openSession } from '../../commands/session.js';
import type { Invocation } from '../commands.js';

export async function run({ options, own }: Invocation): Promise<void> {
  await init(await openSession(options), !own.yes);
}
