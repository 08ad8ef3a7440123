import type { HookContext } from '../../config/callbacks.js';
import { callOption, ReleaseError } from '../../core/errors.js';
import type { Files, StampFiles } from '../../core/facts/files.js';
import type { Project } from '../../core/facts/project.js';
import type { Scalar, ScalarValue } from '../../core/formats/format.js';
import { setScalar } from '../../core/formats/locate.js';
import { numberBlocks, numberedBlocks } from '../../core/stamps/sequence.js';
import type { Stamp } from '../../core/stamps/types.js';
import { countedUp, formatDate } from '../../core/stamps/values.js';
import { scanJson } from '../../core/text/json.js';
import { splice } from '../../core/text/spans.js';
import { toArray } from '../../core/text/values.js';
import type { Change, FileRef } from '../../core/updaters/edit.js';
import { FormatUpdater, inFile } from '../../core/updaters/updater.js';
import { hookContext, scopesOf, type VersionChange } from '../scopes.js';

type File = FileRef & { text: string };

/** The changes that stamps make: the root's once, and each released package's own. */
export function stampChanges(
  project: Project,
  { stamps, texts }: Files,
  releases: readonly VersionChange[],
): Change[] {
  return (releases.length ? scopesOf(project, releases) : []).flatMap((scope) =>
    (stamps.get(scope.settings) ?? []).flatMap((found) => {
      const { stamp } = found;
      const files = withTexts(found, texts);
      if (stamp.value === 'sequence') return sequenceChanges(stamp, files);
      const date = (): string => formatDate(project.now, scope.settings.timeZone, stamp.format ?? undefined);
      return files.map((file) => valueChange(stamp, file, hookContext(scope), date));
    }),
  );
}

function withTexts({ stamp, files }: StampFiles, texts: Files['texts']): File[] {
  const missing = (name: string): ReleaseError =>
    new ReleaseError('FILE_MISSING', `The stamp "${stamp.key}" finds no file ${name}.`, {
      hint: 'Correct its `files`.',
    });
  if (files.length === 0) throw missing(toArray(stamp.files).join(', '));
  return files.map((file) => {
    const text = texts.get(file.path)?.text;
    if (text === undefined) throw missing(file.name);
    return { ...file, text };
  });
}

function sequenceChanges(stamp: Stamp<HookContext>, files: readonly File[]): Change[] {
  let next = stamp.start ?? 0;
  return files.map(({ path, name, text: planned }) => {
    const first = next;
    const checked = (text: string): string => {
      if (/\.jsonc?$/i.test(name)) inFile(name, text, () => scanJson(text, () => false));
      return text;
    };
    next += inFile(name, planned, () => numberedBlocks(checked(planned), stamp).length);
    const numbered = (text: string): string => splice(text, numberBlocks(text, stamp.key, first, stamp));
    return { path, name, rewrite: (text) => checked(inFile(name, text, () => numbered(text))) };
  });
}

function valueChange(
  { key, value, type }: Stamp<HookContext>,
  { path, name }: File,
  release: HookContext,
  date: () => string,
): Change {
  const updater = new FormatUpdater({ filename: name, type });
  // The edit runs in the plan and again at its step, and the user's function should run once.
  const answers = new Map<ScalarValue, ScalarValue | undefined>();
  async function valueFor(scalar: Scalar, text: string): Promise<ScalarValue | undefined> {
    if (typeof value !== 'function')
      return value === 'date' ? date() : inFile(name, text, () => countedUp(scalar, key));
    if (answers.has(scalar.value)) return answers.get(scalar.value);
    return callOption(`The stamp "${key}"`, async () => {
      const answer = await value(scalar.value, release);
      if (typeof answer === 'object' && answer !== null)
        throw new Error('it must return a string, a number or a boolean');
      answers.set(scalar.value, answer);
      return answer;
    });
  }
  async function rewrite(text: string): Promise<string> {
    const scalar = updater.scalar(text, key);
    const next = scalar && (await valueFor(scalar, text));
    if (!scalar || next === undefined) return text;
    const written = splice(text, [setScalar(scalar, next)]);
    // Reading it back proves that the file still parses.
    updater.scalar(written, key);
    return written;
  }
  return { path, name, rewrite };
}
