import { resolve } from 'node:path';
import type { WhatBump } from '../../config/callbacks.js';
import { isBuiltInPreset } from '../../config/presets.js';
import type { CommitOptions } from '../../config/shapes.js';
import type { Settings } from '../../config/types.js';
import type { WriterOptions } from '../../core/changelog/types.js';
import { callOption, ReleaseError } from '../../core/errors.js';
import type { Preset } from '../../core/facts/history.js';
import { shellWord } from '../../core/text/shell.js';
import { isRecord } from '../../core/text/values.js';
import { importDefault, isPathName, resolveModule, resolvePackage } from '../../system/files/modules.js';

const CALLBACK_PATIENCE_MS = 10_000;

/** What a preset gives, under its current names or those before conventional-changelog 6. */
interface Exported extends Partial<Preset> {
  parserOpts?: Preset['parser'];
  writerOpts?: WriterOptions;
  gitRawCommitsOpts?: CommitOptions;
  recommendedBumpOpts?: { whatBump?: WhatBump };
}

/** The installed preset that the settings name; undefined for the built-in one. */
export async function loadPreset({ preset }: Settings, folder: string): Promise<Preset | undefined> {
  const name = isRecord(preset) ? preset.name : preset;
  if (name === undefined || isBuiltInPreset(name)) return undefined;
  const { path, isGuess, notFound } = locatePreset(name, folder);
  // The level is lowered for every preset alike, so none may do it a second time.
  const config: Record<string, unknown> = isRecord(preset) ? { ...preset } : {};
  delete config.preMajor;
  const unread = new Set(Object.keys(config).filter((key) => key !== 'name'));
  const made = await callOption(`The preset ${name}`, async () => {
    const exported = await importDefault(path);
    const result =
      typeof exported === 'function' ? await create(exported as Factory, config, unread) : exported;
    if (isRecord(result)) return result as Exported;
    throw new Error('it exports neither options nor a function that returns them');
  });
  // Under its bare name, `eslint` finds a package that is no preset at all.
  if (isGuess && !Object.keys(made).some((key) => /^(?:parser|writer|whatBump|recommendedBump)/.test(key)))
    throw notFound();
  // Presets leave merges out, which would lose every change that a forge titles on its merge commit.
  const commits = { ...(made.commits ?? made.gitRawCommitsOpts), merges: null };
  return {
    name,
    unread,
    commits,
    parser: made.parser ?? made.parserOpts,
    writer: made.writer ?? made.writerOpts,
    whatBump: made.whatBump ?? made.recommendedBumpOpts?.whatBump,
  };
}

type Factory = (config: unknown) => unknown;

/** A factory takes a config and returns the preset. The oldest take a callback instead, so one argument serves as both. */
function create(factory: Factory, config: Record<string, unknown>, unread: Set<string>): Promise<unknown> {
  let timer: NodeJS.Timeout | undefined;
  return new Promise((resolve, reject) => {
    const callback = (error: Error | null, made: unknown): void => (error ? reject(error) : resolve(made));
    for (const key of Object.keys(config)) {
      const get = (): unknown => {
        unread.delete(key);
        return config[key];
      };
      const set = (value: unknown): unknown => (config[key] = value);
      Object.defineProperty(callback, key, { get, set, enumerable: true, configurable: true });
    }
    timer = setTimeout(resolve, CALLBACK_PATIENCE_MS);
    Promise.resolve(factory(callback)).then((made) => isRecord(made) && resolve(made), reject);
  }).finally(() => clearTimeout(timer));
}

/** `isGuess` is set where only the bare name, without `conventional-changelog-`, has found a package. */
export function locatePreset(
  name: string,
  folder: string,
): { path: string; isGuess: boolean; notFound: () => ReleaseError } {
  const isPath = isPathName(name);
  const full = name.replace(/^(@[^/]+\/)?(?:conventional-changelog-)?/, '$1conventional-changelog-');
  // A package is looked for from the project, and then from Tagwright's own folder.
  const parents = [folder, undefined];
  const attempts = isPath
    ? [() => resolveModule(resolve(folder, name))]
    : [full, name].flatMap((each) => parents.map((parent) => () => resolvePackage(each, parent)));
  let cause: unknown;
  const hint = isPath ? 'Check the path.' : `Run \`npm install --save-dev ${shellWord(full)}\`.`;
  const notFound = (): ReleaseError =>
    new ReleaseError('PRESET_NOT_FOUND', `The preset "${name}" isn't installed.`, { hint, cause });
  for (const [index, look] of attempts.entries()) {
    try {
      return { path: look(), isGuess: index >= parents.length, notFound };
    } catch (error) {
      cause ??= error;
    }
  }
  throw notFound();
}
