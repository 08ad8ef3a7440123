import { check } from '../../commands/check.js';
import type { Session } from '../../commands/session.js';
import { ReleaseError } from '../../core/errors.js';
import { counted } from '../../core/text/words.js';
import { usage } from '../arguments.js';
import type { Invocation } from '../commands.js';
import { printJson } from '../output.js';

export async function run(session: Session, { words: [range], own }: Invocation): Promise<void> {
  const { messageFile } = own as { messageFile?: string };
  if (messageFile !== undefined && range !== undefined)
    throw usage('Give a range or --message-file, not both.');
  const { checked, problems } = await check(session, { range, messageFile });
  if (session.settings.json) printJson({ valid: problems.length === 0, checked, problems });
  if (problems.length === 0)
    return messageFile === undefined
      ? session.reporter.step(`${counted(checked, 'message is', 'messages are')} conventional`)
      : undefined;
  const listed = problems.map(
    ({ hash, header, problem }) => `  ${`${hash?.slice(0, 7) ?? ''} ${header}`.trim()}\n    ${problem}`,
  );
  throw new ReleaseError(
    'INVALID_COMMIT',
    `${counted(problems.length, "message isn't", "messages aren't")} conventional:\n${listed.join('\n')}`,
    {
      hint: 'Use the form "fix(lid): stop the drip". To correct a commit that you have pushed, use `overrides`.',
    },
  );
}
