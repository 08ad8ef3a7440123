import type { Options, Settings } from '../config/types.js';
import type { ChangeReader } from '../core/commits/changes.js';
import { asCommit, asRevertible } from '../core/commits/external.js';
import { cancelReverts } from '../core/commits/reverts.js';
import type { Commit } from '../core/commits/types.js';
import { ReleaseError } from '../core/errors.js';
import { isRecord } from '../core/text/values.js';
import { readConfig, settingsOf } from '../read/config/config.js';
import { createReader } from '../read/config/convention.js';
import { loadPreset } from '../read/config/preset.js';
import { importEsModules } from '../system/files/modules.js';
import { conventionOf, type Session } from './session.js';

type Source<T> = Iterable<T> | AsyncIterable<T>;

type FilterOptions = Pick<Options, 'overrides'>;
type SyncOptions = Omit<Options, 'preset' | 'extends'>;

/** One step of a stream: what comes out for an item, and what is left at the end. */
interface Stage<In, Out> {
  next(item: In): Out[];
  end?(): Out[];
}

/** Parses raw messages one by one. It reads none of the project's configs. A preset or a shared config has to be imported, which makes the result async. */
export function parseCommits(messages: readonly string[], options?: SyncOptions): Commit[];
export function parseCommits(messages: Iterable<string>, options?: SyncOptions): Iterable<Commit>;
export function parseCommits(messages: Source<string>, options?: Options): AsyncIterable<Commit>;
export function parseCommits(messages: Source<string>, options: Options = {}): Source<Commit> {
  const settings = settingsOf(options);
  const stage = (reader: ChangeReader): Stage<string, Commit> => ({
    next: (message) => (String(message).trim() ? reader.readOne(String(message)) : []),
  });
  if (!settings.preset && !settings.extends) return pipe(messages, stage(createReader(settings)));
  return (async function* () {
    const all = await withImports(options);
    yield* pipe(messages, stage(createReader(all, await loadPreset(all, all.cwd))));
  })();
}

/** The options over those of the shared configs that they extend. */
async function withImports(options: Options): Promise<Settings> {
  await importEsModules();
  return options.extends ? (await readConfig({ ...options, config: false })).settings : settingsOf(options);
}

/** Drops reverts with their targets, and what `overrides` drops, from commits that are newest first. It streams up to the first revert, unless given an array. */
export function filterCommits(commits: readonly Commit[], options?: FilterOptions): Commit[];
export function filterCommits(commits: Iterable<Commit>, options?: FilterOptions): Iterable<Commit>;
export function filterCommits(commits: AsyncIterable<Commit>, options?: FilterOptions): AsyncIterable<Commit>;
export function filterCommits(
  commits: Source<Commit>,
  options: Pick<Options, 'overrides' | 'extends'>,
): AsyncIterable<Commit>;
export function filterCommits(commits: Source<Commit>, options: Options = {}): Source<Commit> {
  if (!options.extends) return filtered(commits, options);
  return (async function* () {
    yield* filtered(commits, await withImports(options));
  })();
}

function filtered(commits: Source<Commit>, { overrides = {} }: FilterOptions): Source<Commit> {
  const dropped = Object.keys(overrides).filter((hash) => overrides[hash] === false);
  const held: ReturnType<typeof asRevertible>[] = [];
  return pipe(commits, {
    next(commit) {
      if (!isRecord(commit)) throw notACommit('An item');
      if (dropped.some((hash) => commit.hash?.startsWith(hash))) return [];
      const entry = asRevertible(commit);
      // With the whole list at hand, a revert that names a hash finds it in either order.
      if (!entry.revert && held.length === 0 && !Array.isArray(commits)) return [commit];
      held.push(entry);
      return [];
    },
    end: () => cancelReverts(held).map(({ commit }) => commit),
  });
}

/** One section for these commits. A section is sorted, so they are all read first. */
export async function renderSection(
  session: Session,
  commits: Source<unknown>,
  version: string | undefined,
): Promise<string> {
  const { renderer } = await conventionOf(session);
  const all: Commit[] = [];
  for await (const value of commits) {
    const commit = asCommit(value);
    if (!commit) throw notACommit(`Item ${all.length + 1}`);
    all.push(commit);
  }
  return renderer.render({
    version: version ?? 'Unreleased',
    date: session.now,
    commits: filterCommits(all, { overrides: session.settings.overrides }),
  });
}

export function notACommit(place: string, why = 'is not a commit'): ReleaseError {
  return new ReleaseError('INVALID_INPUT', `${place} ${why}.`, {
    hint: 'Give objects with a `header` or `subject`, as `tagwright parse` writes them.',
  });
}

/** An array gives an array, another iterable a lazy one, and an async iterable an async one. */
function pipe<In, Out>(source: Source<In>, stage: Stage<In, Out>): Source<Out> {
  if (Symbol.asyncIterator in Object(source)) {
    return (async function* () {
      for await (const item of source) yield* stage.next(item);
      yield* stage.end?.() ?? [];
    })();
  }
  const items = typeof source === 'string' ? [source as In] : (source as Iterable<In>);
  const results = (function* () {
    for (const item of items) yield* stage.next(item);
    yield* stage.end?.() ?? [];
  })();
  return Array.isArray(items) ? [...results] : results;
}
