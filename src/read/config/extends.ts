import { basename, dirname, resolve } from 'node:path';
import { isBuiltInPreset } from '../../config/presets.js';
import { canonical } from '../../config/spellings.js';
import type { Layer, Options } from '../../config/types.js';
import { ReleaseError } from '../../core/errors.js';
import { shellWord } from '../../core/text/shell.js';
import { attempt, isRecord, toArray } from '../../core/text/values.js';
import { PACKAGE_JSON } from '../../ecosystems/npm/files.js';
import { isPathName, resolveModule, resolvePackage } from '../../system/files/modules.js';
import { realPath, relativePath } from '../../system/files/paths.js';
import { isFile } from '../../system/files/read.js';
import { fileLayer, manifestLayers } from './files.js';
import { locatePreset } from './preset.js';

/** The layer with the configs that it extends, at its top or in an entry of `packages` or `branches`. */
export async function withShared(layer: Layer, cwd: string, above: readonly string[] = []): Promise<Layer> {
  const { file } = layer;
  const chain = [...above, ...toArray(file).map(realPath)];
  const shared = new Map<string, Layer[]>();
  for (const [name, at] of namesIn(layer.values)) {
    const refuse = (problem: string, hint: string): never => {
      const place = layer.placeOf(at);
      const message = `${place && `${place}: `}the shared config "${name}" ${problem}.`;
      throw new ReleaseError('INVALID_CONFIG', message, { hint });
    };
    const path = locate(name, file ? dirname(file) : cwd) ?? refuse("can't be found", hintFor(name));
    if (chain.includes(path)) {
      const circle = [...chain.slice(chain.indexOf(path)), path].map((each) => relativePath(cwd, each));
      refuse(`makes a circle: ${circle.join(' extends ')}`, 'Take one of these out of `extends`.');
    }
    const layers = basename(path) === PACKAGE_JSON ? manifestLayers(path, cwd) : [await fileLayer(path, cwd)];
    if (layers.length === 0) refuse('has no "tagwright" key', 'Name a config file, or add that key.');
    const anchor = (options: Options): Options => anchored(options, dirname(path), cwd);
    shared.set(name, await Promise.all(layers.map((each) => withShared({ ...each, anchor }, cwd, chain))));
  }
  return { ...layer, shared };
}

/** Each name under `extends`, with the keys that lead to it. Validation reports a value of another type. */
function namesIn(given: unknown, at: string[] = []): [string, string[]][] {
  const values = isRecord(given) ? canonical(given) : {};
  const names = toArray(values.extends).filter((name) => typeof name === 'string' && name !== '') as string[];
  const inEntries = (at.length ? [] : ['packages', 'branches']).flatMap((option) =>
    Object.entries(values[option] ?? {}).flatMap(([key, own]) => namesIn(own, [option, key])),
  );
  return [...names.map((name): [string, string[]] => [name, [...at, 'extends']]), ...inEntries];
}

/** A name that no package has may be a path without its `./`. */
function locate(name: string, folder: string): string | undefined {
  const ofPackage = isPathName(name) ? undefined : attempt(() => resolvePackage(name, folder));
  const ofPath = attempt(() => resolveModule(resolve(folder, name)));
  const path = [ofPackage, ofPath].find((each) => each && isFile(each));
  return path && realPath(path);
}

function hintFor(name: string): string {
  const owner = /^(?:@[\w.-]+\/)?\w[\w.-]*/.exec(name)?.[0];
  if (isPathName(name) || !owner) return 'Give the path from the file that names it.';
  return `If it is a package, run \`npm install --save-dev ${shellWord(owner)}\`, and check that it exports that config. If it is a file, give its path from the file that names it.`;
}

/** A shared config brings its own preset, templates and updaters. All its other paths are the project's. */
function anchored(options: Options, folder: string, cwd: string): Options {
  const { preset, templates, packageFiles, bumpFiles } = options;
  const presetAt = (name: string): string => {
    if (isBuiltInPreset(name)) return name;
    if (isPathName(name)) return resolve(folder, name);
    const own = attempt(() => locatePreset(name, folder).path);
    // The name stays where the project finds the same preset, so that messages don't show a path.
    return own && own !== attempt(() => locatePreset(name, cwd).path) ? own : name;
  };
  const withUpdaters = (files: Options['bumpFiles']): Options['bumpFiles'] =>
    files &&
    toArray(files).map((entry) =>
      typeof entry === 'object' && typeof entry.updater === 'string'
        ? { ...entry, updater: resolve(folder, entry.updater) }
        : entry,
    );
  return {
    ...options,
    preset:
      typeof preset === 'object' ? { ...preset, name: presetAt(preset.name) } : preset && presetAt(preset),
    templates: templates && resolve(folder, templates),
    packageFiles: withUpdaters(packageFiles),
    bumpFiles: withUpdaters(bumpFiles),
  };
}
