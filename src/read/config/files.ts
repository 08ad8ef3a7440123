import { extname, join, resolve } from 'node:path';
import type { PublicExplorer } from 'cosmiconfig';
import { canonical } from '../../config/spellings.js';
import type { Layer } from '../../config/types.js';
import { messageOf, ReleaseError, systemCode } from '../../core/errors.js';
import { MAX_CONFIG_BYTES, MAX_FILE_BYTES } from '../../core/limits.js';
import { jsonOffset, parseJson, type JsonPath } from '../../core/text/json.js';
import { lazy } from '../../core/text/lazy.js';
import { placeOf, SyntaxProblem, TooDeep } from '../../core/text/spans.js';
import { isRecord } from '../../core/text/values.js';
import { kebabCase } from '../../core/text/words.js';
import { parseYaml, yamlLibrary } from '../../core/text/yaml.js';
import { inFile } from '../../core/updaters/updater.js';
import { warning, type Warning } from '../../core/warnings.js';
import { PACKAGE_JSON } from '../../ecosystems/npm/files.js';
import { importDefault } from '../../system/files/modules.js';
import { foldersToGitRoot, relativePath } from '../../system/files/paths.js';
import { isFile, readText } from '../../system/files/read.js';
import { readSettingsText } from './settings-text.js';

/**
 * The class that loads a file and follows its `$import`s. cosmiconfig's own entry can't be used: it first looks for
 * settings of its own, which reads package.json and runs the project's `.config/config.js`.
 */
const configLibrary = lazy<{ Explorer: new (options: object) => Pick<PublicExplorer, 'load'> }>(
  'cosmiconfig/dist/Explorer.js',
);

export const CONFIG_NAMES = ['', '.cjs', '.mjs', '.json', '.js', '.yaml', '.yml', '.ts'].map(
  (end) => `.versionrc${end}`,
);
/** Weakest first. */
const MANIFEST_KEYS = ['standard-version', 'commit-and-tag-version', 'tagwright'];

interface Syntax {
  load(path: string, text: string): unknown;
  offsetOf?(text: string, path: JsonPath): number | undefined;
}

const JSON_SYNTAX: Syntax = { load: (_, text) => parseJson(text), offsetOf: jsonOffset };
const YAML_SYNTAX: Syntax = {
  load: (_, text) => parseYaml(text)[0]?.toJS() as unknown,
  offsetOf(text, path) {
    const node = parseYaml(text)[0]?.getIn(path, true);
    return yamlLibrary().isNode(node) ? node.range?.[0] : undefined;
  },
};
const MODULE_SYNTAX: Syntax = {
  async load(path) {
    const exported = await importDefault(path);
    return typeof exported === 'function' ? (exported as () => unknown)() : exported;
  },
};

function syntaxOf(path: string): Syntax {
  if (/\.[cm]?[jt]s$/.test(path)) return MODULE_SYNTAX;
  return /\.ya?ml$/i.test(path) ? YAML_SYNTAX : JSON_SYNTAX;
}

/** The project's config, weakest source first. */
export async function loadLayers(cwd: string, explicit: readonly string[]): Promise<Layer[]> {
  const versionrc = nearestFile(cwd, CONFIG_NAMES);
  const manifest = nearestFile(cwd, [PACKAGE_JSON]);
  const layers = versionrc ? [await fileLayer(versionrc, cwd)] : [];
  if (manifest) layers.push(...manifestLayers(manifest, cwd));
  for (const name of explicit) {
    const path = nearestFile(cwd, [name]);
    if (!path)
      throw new ReleaseError('INVALID_CONFIG', `The config file ${name} doesn't exist.`, {
        hint: 'Check the path after --config.',
      });
    layers.push(await fileLayer(path, cwd));
  }
  return layers;
}

/** The first of these files in the folder, or else in the nearest one above it, up to git's root. */
export function nearestFile(start: string, names: readonly string[]): string | undefined {
  const paths = foldersToGitRoot(start).flatMap((folder) => names.map((name) => resolve(folder, name)));
  return paths.find(isFile);
}

export function configFileIn(folder: string): string | undefined {
  return CONFIG_NAMES.find((name) => isFile(join(folder, name)));
}

export async function fileLayer(path: string, cwd: string): Promise<Layer> {
  const name = relativePath(cwd, path);
  const textOf = (file: string): string => readText(file, relativePath(cwd, file), MAX_CONFIG_BYTES) ?? '';
  const read = readSettingsText(path, name);
  const text = read?.text ?? '';
  if (!text.trim()) return { values: {}, placeOf: () => name };
  const { Explorer } = configLibrary();
  // cosmiconfig passes the text as UTF-8, which not every editor saves.
  const loader = async (file: string): Promise<unknown> => {
    try {
      return (await syntaxOf(file).load(file, textOf(file))) ?? (syntaxOf(file) === YAML_SYNTAX ? {} : null);
    } catch (cause) {
      if (cause instanceof ReleaseError) throw cause;
      throw brokenConfig(relativePath(cwd, file), textOf(file), cause);
    }
  };
  const loaded = await new Explorer({
    moduleName: 'tagwright',
    loaders: { default: loader },
    searchPlaces: [],
    mergeImportArrays: true,
    transform: (result: unknown) => result,
  }).load(path);
  const layer = toLayer(loaded?.config, name, text, syntaxOf(path), []);
  const strings = stringsIn(layer.values);
  const warnings = read?.warnings(strings, 'INVALID_CONFIG');
  if (strings.includes('\ufffd') && !/\ufffd|\\ufffd/i.test(text)) {
    const message = `${name} loads a file that isn't UTF-8, so its text can't be read.`;
    throw new ReleaseError('INVALID_CONFIG', message, { hint: 'Save that file as UTF-8.' });
  }
  return { ...layer, file: path, warnings };
}

export function manifestLayers(path: string, cwd: string): Layer[] {
  const name = relativePath(cwd, path);
  const read = readSettingsText(path, name, MAX_FILE_BYTES);
  const text = read?.text ?? '';
  if (!MANIFEST_KEYS.some((key) => text.includes(`"${key}"`))) return [];
  const manifest = inFile(name, text, () => parseJson(text));
  if (!isRecord(manifest)) return [];
  return MANIFEST_KEYS.filter((key) => key in manifest).map((key) => ({
    ...toLayer(manifest[key], name, text, JSON_SYNTAX, [key]),
    file: path,
    warnings: [
      ...(read?.warnings(stringsIn(manifest[key]), 'INVALID_CONFIG') ?? []),
      ...disagreements(manifest, name),
    ],
  }));
}

/** commit-and-tag-version lets the older key win, and Tagwright the newer. */
function disagreements(manifest: Record<string, unknown>, name: string): Warning[] {
  const [older, newer] = MANIFEST_KEYS.map((key) => manifest[key]);
  const differing = (a: unknown, b: unknown, path: string[]): string[] => {
    if (isRecord(a) && isRecord(b))
      return Object.keys(a).flatMap((key) => differing(a[key], b[key], [...path, key]));
    const agree = a === undefined || b === undefined || JSON.stringify(a) === JSON.stringify(b);
    return agree ? [] : [path.join('.')];
  };
  const keys = isRecord(older) && isRecord(newer) ? differing(canonical(older), canonical(newer), []) : [];
  const message = `${name}: "standard-version" and "commit-and-tag-version" disagree on ${keys.join(', ')}, and the second is used. Keep one of the two.`;
  return keys.length ? [warning('OLD_OPTION', message)] : [];
}

/** All the text in a config. A module's objects may refer to themselves. */
function stringsIn(config: unknown): string {
  const values = new Set([config]);
  for (const value of values)
    if (typeof value === 'object' && value) for (const inner of Object.values(value)) values.add(inner);
  return [...values].filter((value) => typeof value === 'string').join();
}

function toLayer(values: unknown, name: string, text: string, syntax: Syntax, at: JsonPath): Layer {
  const placeIn = ([key, ...rest]: JsonPath): string => {
    const spellings = key === undefined ? [[]] : [[key], [kebabCase(String(key))]];
    const offsets = spellings.flatMap(
      (spelling) => syntax.offsetOf?.(text, [...at, ...spelling, ...rest]) ?? [],
    );
    return offsets.length ? placeOf(name, text, Math.max(...offsets)) : name;
  };
  if (isRecord(values)) return { values, placeOf: placeIn };
  throw new ReleaseError('INVALID_CONFIG', `${placeIn([])}: the config isn't an object.`, {
    hint: 'Give an object of options, such as { "tagPrefix": "v" }. A module may also export a function that returns one.',
  });
}

function brokenConfig(name: string, text: string, cause: unknown): ReleaseError {
  const needsNewerNode = systemCode(cause) === 'ERR_UNKNOWN_FILE_EXTENSION' && extname(name).endsWith('ts');
  const place = cause instanceof SyntaxProblem ? cause.placeIn(name, text) : name + lineIn(name, cause);
  const reason = needsNewerNode ? `Node ${process.version} doesn't run TypeScript` : messageOf(cause);
  const message = `${place}: ${reason}`;
  return new ReleaseError(cause instanceof TooDeep ? 'LIMIT_EXCEEDED' : 'INVALID_CONFIG', message, {
    hint: needsNewerNode ? 'Use Node 22.18 or later, or a .versionrc.mjs.' : 'Correct the config file.',
    cause,
  });
}

/** `:line`, where a module's stack trace tells it. */
function lineIn(name: string, cause: unknown): string {
  const after = (cause instanceof Error ? (cause.stack ?? '') : '').split(name.replace(/^.*\//, ''))[1];
  return /^(?:\?[\d.-]+)?(:\d+)/.exec(after ?? '')?.[1] ?? '';
}
