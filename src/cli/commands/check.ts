import { check } from '../../commands/check.js';
import { openSession } from '../../commands/session.js';
import { usage } from '../arguments.js';
import type { Invocation } from '../commands.js';

export async function run({ words: [range], options, own }: Invocation): Promise<void> {
  const { messageFile } = own as { messageFile?: string };
  if (messageFile !== undefined && range !== undefined)
    throw usage('Give a range or --message-file, not both.');
  await check(await openSession(options, { anywhere: true }), { range, messageFile });
}
