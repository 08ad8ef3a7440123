import { publish } from '../../commands/publish.js';
import type { Session } from '../../commands/session.js';
import { giveResult } from '../output.js';

export function run(session: Session): Promise<void> {
  return giveResult(session.settings, publish(session));
}
