import { resolve } from 'node:path';
import type { ReleaseFacts } from '../config/callbacks.js';
import type { Settings } from '../config/types.js';
import { callOption, ReleaseError } from '../errors.js';
import { expand, realPath, relativePath } from '../files/paths.js';
import { factsOf, ownersOf, type Move } from '../project/owners.js';
import type { Project } from '../project/project.js';
import { numberBlocks, numberedBlocks } from '../stamps/sequence.js';
import type { Stamp } from '../stamps/types.js';
import { countedUp, formatDate } from '../stamps/values.js';
import { scanJson } from '../text/json.js';
import { splice } from '../text/spans.js';
import { toArray } from '../text/values.js';
import type { Change } from '../updaters/edit.js';
import type { Scalar, ScalarValue } from '../updaters/format.js';
import { setScalar } from '../updaters/locate.js';
import { FormatUpdater, inFile } from '../updaters/updater.js';

type File = Pick<Change, 'path' | 'name'> & { text: string };

/** The changes that stamps make: the root's once, and each moving package's own. */
export async function stampChanges(project: Project, moves: readonly Move[]): Promise<Change[]> {
  const changes = (moves.length ? ownersOf(project, moves) : []).flatMap((owner) => {
    const { settings } = owner;
    return (settings.stamps ?? []).flatMap((stamp) => {
      const files = filesOf(project, settings, stamp);
      if (stamp.value === 'sequence') return sequenceChanges(stamp, files);
      const date = (): string =>
        formatDate(project.session.now, settings.timeZone, stamp.format ?? undefined);
      return files.map((file) => valueChange(stamp, file, factsOf(owner), date));
    });
  });
  await project.tree.load(changes.map(({ path }) => path));
  return changes;
}

function filesOf({ snapshot, session }: Project, { cwd }: Settings, stamp: Stamp<ReleaseFacts>): File[] {
  const missing = (name: string): ReleaseError =>
    new ReleaseError('FILE_MISSING', `The stamp "${stamp.key}" finds no file ${name}.`, {
      hint: 'Correct its `files`.',
    });
  const patterns = toArray(stamp.files);
  const found = expand(patterns, cwd);
  if (found.length === 0) throw missing(patterns.join(', '));
  return found.map((filename) => {
    const path = realPath(resolve(cwd, filename));
    const name = relativePath(session.settings.cwd, resolve(cwd, filename));
    const text = snapshot.text(path, name);
    if (text === undefined) throw missing(name);
    return { path, name, text };
  });
}

function sequenceChanges(stamp: Stamp<ReleaseFacts>, files: readonly File[]): Change[] {
  let next = stamp.start ?? 0;
  return files.map(({ path, name, text: planned }) => {
    const first = next;
    const isJson = /\.jsonc?$/i.test(name);
    const checked = (text: string): string =>
      isJson ? inFile(name, text, () => (scanJson(text, () => false), text)) : text;
    next += inFile(name, planned, () => numberedBlocks(checked(planned), stamp).length);
    return {
      path,
      name,
      rewrite: (text) =>
        checked(inFile(name, text, () => splice(text, numberBlocks(text, stamp.key, first, stamp)))),
    };
  });
}

function valueChange(
  { key, value, type }: Stamp<ReleaseFacts>,
  { path, name }: File,
  release: ReleaseFacts,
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
      return answers.set(scalar.value, answer).get(scalar.value);
    });
  }
  return {
    path,
    name,
    async rewrite(text) {
      const scalar = updater.scalar(text, key);
      const next = scalar && (await valueFor(scalar, text));
      if (!scalar || next === undefined) return text;
      const written = splice(text, [setScalar(scalar, next)]);
      // Reading it back proves that the file still parses.
      updater.scalar(written, key);
      return written;
    },
  };
}
