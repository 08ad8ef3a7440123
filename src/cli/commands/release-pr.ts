import { releasePullRequest } from '../../commands/release-pr.js';
import type { Session } from '../../commands/session.js';
import { giveResult } from '../output.js';

export { implied } from './release.js';

export function run(session: Session): Promise<void> {
  return giveResult(session.settings, releasePullRequest(session));
}
