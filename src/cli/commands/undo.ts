import { openSession } from '../../project/session.js';
import { undo } from '../../release/undo.js';
import type { Invocation } from '../command.js';

export async function run({ options }: Invocation): Promise<void> {
  await undo(await openSession(options));
}
