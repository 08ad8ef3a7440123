import { ReleaseError } from '../../core/errors.js';
import { lazy } from '../../core/text/lazy.js';
import { write } from './reporter.js';

const clack = lazy<typeof import('@clack/prompts')>('@clack/prompts');

/** Questions go to stderr, so that stdout can be piped. */
const output = process.stderr;

/** A longer list scrolls, so that what was said before the question stays on the screen. */
const MOST_CHOICES_SHOWN = 9;

export function requireTerminal(what: string, otherwise: string): void {
  if (process.stdin.isTTY && output.isTTY) return;
  throw new ReleaseError('NO_TERMINAL', `${what} needs a terminal.`, { hint: otherwise });
}

export function cancelled(): ReleaseError {
  return new ReleaseError('CANCELLED', 'Cancelled. Nothing was changed.', {
    hint: 'Run again when you are ready.',
  });
}

export async function choose<Value extends string>(
  message: string,
  labels: readonly (readonly [Value, string])[],
  initialValue?: Value,
): Promise<Value> {
  const { select } = clack();
  const options = labels.map(([value, label]) => ({ value, label }));
  // The list itself ignores letters, so `n` and Enter would pick the yes that it starts on.
  const declined = new AbortController();
  const onKey = (key: string | undefined): void => void (/^n$/i.test(key ?? '') && declined.abort());
  process.stdin.on('keypress', onKey);
  const answer = await untilInputEnds((signal) =>
    select<string>({
      message,
      output,
      initialValue,
      options,
      maxItems: MOST_CHOICES_SHOWN,
      signal: AbortSignal.any([signal, declined.signal]),
    }),
  ).finally(() => process.stdin.off('keypress', onKey));
  // A cancelled prompt shows its last choice struck out, which reads like a yes on some terminals. This erases it.
  if (typeof answer === 'symbol') write(output, '\x1b[2A\x1b[J');
  const no = declined.signal.aborted ? options.find(({ value }) => value === 'no') : undefined;
  return no?.value ?? (answered(answer) as Value);
}

/** Goes on only after a yes. */
export async function confirm(question: string): Promise<void> {
  requireTerminal('--interactive', 'Leave it out, or look first with --dry-run.');
  const answer = await choose(question, Object.entries({ yes: 'Yes', no: 'No' }));
  if (answer === 'no') throw cancelled();
}

/** `problemWith` says what is wrong with an answer, if anything. */
export async function ask(
  message: string,
  problemWith: (answer: string) => string | undefined,
): Promise<string> {
  const { text } = clack();
  const validate = (answer: string | undefined): string | undefined => problemWith(answer ?? '');
  return answered(await untilInputEnds((signal) => text({ message, output, validate, signal })));
}

/** After Ctrl-D a prompt waits for good, and Node, with nothing left to do, would end as if all had gone well. */
async function untilInputEnds<T>(prompt: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const ended = new AbortController();
  const cancel = (): void => ended.abort();
  process.once('beforeExit', cancel);
  return prompt(ended.signal).finally(() => process.off('beforeExit', cancel));
}

function answered(answer: string | symbol): string {
  if (typeof answer === 'symbol') throw cancelled();
  return answer;
}
