import type { HookName } from '../config/callbacks.js';
import { messageOf, ReleaseError } from '../core/errors.js';
import { MAX_MESSAGE_BYTES } from '../core/limits.js';
import type { HookCall } from '../plan/hooks.js';
import { hookContext, hookVariables } from '../plan/scopes.js';
import { startIn, type Start } from '../system/programs.js';
import { relayWithoutTokens, withoutTokens } from '../system/secrets.js';
import type { Reporter } from '../system/terminal/reporter.js';
import type { Supervision, Transaction } from './transaction/transaction.js';

const STDERR_KEPT = 4000;

/** Runs a hook, and returns what it printed or returned. */
export async function runHook(call: HookCall, transaction: Transaction, reporter: Reporter): Promise<string> {
  const { step: name, hook } = call;
  const context = hookContext(call);
  reporter.info(`Running lifecycle script "${name}"${call.name ? ` of ${call.name}` : ''}`);
  if (typeof hook === 'string') {
    reporter.info(`- execute command: "${withoutTokens(hook)}"`);
    const start = await startIn(context.cwd, hook);
    const variables = hookVariables(context, transaction.scratchFile('notes.md', context.notes));
    return transaction.supervise('hook', (supervision) =>
      runCommand(name, hook, start, { ...supervision, env: { ...supervision.env, ...variables } }, reporter),
    );
  }
  return transaction.supervise('hook', async () => {
    try {
      const result = await hook(context);
      return typeof result === 'string' ? result : '';
    } catch (cause) {
      throw hookFailed(name, `failed: ${messageOf(cause)}`, cause);
    }
  });
}

async function runCommand(
  name: HookName,
  command: string,
  { execa, file, args }: Start,
  { env, onSpawn }: Supervision,
  reporter: Reporter,
): Promise<string> {
  const child = execa(file, args, {
    env,
    preferLocal: true,
    buffer: false,
    stdin: process.stdin.isTTY ? 'inherit' : 'ignore',
  });
  onSpawn(child);
  const printed: Buffer[] = [];
  let size = 0;
  let stderr = '';
  relayWithoutTokens(child.stdout, (chunk) => reporter.relay('stdout', chunk));
  child.stdout.on('data', (chunk: Buffer) => {
    if (size < MAX_MESSAGE_BYTES) printed.push(chunk);
    size += chunk.length;
  });
  relayWithoutTokens(child.stderr, (chunk) => {
    reporter.relay('stderr', chunk);
    if (reporter.isSilent) stderr = (stderr + chunk.toString()).slice(-STDERR_KEPT);
  });
  const { failed, exitCode, signal, shortMessage } = await child;
  if (!failed) return Buffer.concat(printed).toString();
  const how = signal
    ? `was ended by ${signal}`
    : exitCode === undefined
      ? `didn't start (${shortMessage})`
      : `exited with status ${exitCode}`;
  throw hookFailed(name, `${how}: ${command}\n${stderr}`.trimEnd());
}

export function hookFailed(name: HookName, how: string, cause?: unknown): ReleaseError {
  return new ReleaseError('HOOK_FAILED', `The ${name} hook ${withoutTokens(how)}`, {
    hint: `Fix scripts.${name}, or what it checks.`,
    cause,
  });
}
