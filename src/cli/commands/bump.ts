import { bump } from '../../commands/bump.js';
import type { Session } from '../../commands/session.js';
import type { Invocation } from '../commands.js';
import { printJson } from '../output.js';

export async function run(session: Session, { words: [word], options, own }: Invocation): Promise<void> {
  const result = await bump(session, { ...own, level: word ?? options.releaseAs });
  if (session.settings.json) printJson(result);
}
