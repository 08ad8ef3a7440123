// eslint-disable-next-line no-restricted-imports -- standard output, where that is a file
import { fstatSync, writeFileSync } from 'node:fs';
import type { Session } from '../commands/session.js';
import { asReleaseError, messageOf, ReleaseError } from '../core/errors.js';
import { membersOf, type Package, type Workspace } from '../core/facts/project.js';
import { attempt } from '../core/text/values.js';
import type { ReleaseResult } from '../plan/result.js';
import { writeExactly } from '../system/terminal/reporter.js';
import { writeJobSummary } from './job-summary.js';
import { writeStepOutputs } from './step-outputs.js';

/** Runs a command to its end, and then fails if its output couldn't be written. A pipe or a terminal may go away. */
export async function withCheckedOutput(work: () => Promise<void>): Promise<void> {
  const { stdout } = process;
  const stats = attempt(() => fstatSync(stdout.fd));
  let cause: unknown;
  // Node's own stream doesn't notice a partial write, such as on a disk that fills up.
  if (!stdout.isTTY && (stats?.isFile() || stats?.isCharacterDevice()))
    stdout._write = (chunk: Buffer, _encoding, done) => {
      try {
        if (chunk.length) writeFileSync(stdout.fd, chunk);
      } catch (error) {
        return done((cause = error) as Error);
      }
      done();
    };
  await work();
  if (cause)
    throw new ReleaseError('WRITE_FAILED', `Can't write to standard output: ${messageOf(cause)}`, {
      hint: 'Check the free disk space. Only the output is lost: a release or any other change stands.',
      cause,
    });
}

/** Prints a command's result, which `--silent` doesn't hold back. */
export function printResult(text: string): void {
  writeExactly(process.stdout, text === '' || text.endsWith('\n') ? text : `${text}\n`);
}

export function printJson(value: unknown): void {
  printResult(JSON.stringify(value, null, 2));
}

/** The bare version, or in a workspace `name version` a line. */
export function printVersions(
  workspace: Workspace | undefined,
  versions: ReadonlyMap<Package, string>,
): void {
  const lines = [...versions].flatMap(([pkg, version]) =>
    workspace ? membersOf(workspace, pkg).map(({ name }) => `${name} ${version}`) : [version],
  );
  printResult(lines.join('\n'));
}

/** For output of any length: waits for a slow reader, and resolves to false once the reader has gone. */
export function printLine(line: string): Promise<boolean> {
  return new Promise((resolve) => writeExactly(process.stdout, `${line}\n`, resolve));
}

/** Gives a run's result as JSON, in the job's summary and as step outputs. A run that fails gives its partial result, if it has one. */
export async function giveResult(
  { settings, reporter }: Session,
  work: Promise<Partial<ReleaseResult>>,
): Promise<void> {
  const give = (result: Partial<ReleaseResult>): void => {
    if (settings.json) printJson(result);
    reporter.warn(...writeJobSummary(result));
    writeStepOutputs(result);
  };
  const whole = await work.catch((error: unknown) => {
    const { result } = asReleaseError(error);
    // A failure to give the result must not hide the run's own error.
    if (result) attempt(() => give(result));
    throw error;
  });
  give(whole);
}
