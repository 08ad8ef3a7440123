import { openSession } from '../../project/session.js';
import { bump } from '../../release/bump.js';
import type { Invocation } from '../command.js';
import { printJson } from '../output.js';

export async function run({ words: [word], options, own }: Invocation): Promise<void> {
  const session = await openSession(options);
  const result = await bump(session, { ...own, level: word ?? options.releaseAs });
  if (session.settings.json) printJson(result);
}
