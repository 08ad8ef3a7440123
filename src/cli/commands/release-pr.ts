import { releasePullRequest } from '../../commands/release-pr.js';
import { openSession } from '../../commands/session.js';
import type { Invocation } from '../commands.js';
import { giveResult } from '../output.js';

export async function run({ words: [word], options }: Invocation): Promise<void> {
  const session = await openSession({ releaseAs: word, ...options });
  await giveResult(session.settings, releasePullRequest(session));
}
