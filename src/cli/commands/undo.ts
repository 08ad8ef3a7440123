import { openSession } from '../../commands/session.js';
import { undo } from '../../commands/undo.js';
import type { Invocation } from '../commands.js';

export async function run({ options }: Invocation): Promise<void> {
  await undo(await openSession(options, { anywhere: true }));
}
