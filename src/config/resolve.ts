import { sep } from 'node:path';
import { ReleaseError } from '../core/errors.js';
import { isRecord, toArray } from '../core/text/values.js';
import { warning, type Warning } from '../core/warnings.js';
import { aboutBuiltInPreset, presetDefaults, withPresetOptions } from './presets.js';
import { withSlashes } from './slashes.js';
import { canonical, DEFINITIONS } from './spellings.js';
import type { Layer, Options, Settings } from './types.js';
import { validate, type EntryOption, type Finding } from './validate.js';

/** An object for one of these options replaces a weaker source's. Other options' objects are merged key by key. */
const TAKEN_WHOLE = new Set(['preset', 'scheme']);

const OLD_NAMES = {
  message: 'message (-m) is the old form of releaseCommitMessageFormat.',
  changelogHeader: 'changelogHeader is the old name of header.',
};

const DEFAULTS = Object.fromEntries([...DEFINITIONS].map(([name, definition]) => [name, definition.default]));

/** Checks the layers, weakest first, and merges them. All errors are reported at once. */
export function mergeLayers(
  layers: readonly Layer[],
  separator: string = sep,
): { options: Options; warnings: Warning[] } {
  const warnings = layers.flatMap((layer) => layer.warnings ?? []);
  // A shared config may be reached in several ways.
  const errors = new Set<string>();
  let inFiles = false;
  const checkEntry = (
    layer: Layer,
    own: Record<string, unknown>,
    option: EntryOption,
    key: string,
  ): Options => {
    const shared = sharedLayers(layer, own);
    warnings.push(...shared.flatMap((each) => each.warnings ?? []));
    const inherited = shared.map((each) => check(each, each.values, option));
    return [...inherited, check(layer, own, option, [option, key])].reduce(mergeOptions);
  };
  const check = (
    layer: Layer,
    given: Record<string, unknown>,
    within?: EntryOption,
    at: string[] = [],
  ): Options => {
    const values = canonical(given);
    const findings = validate(values, within, at);
    const where = ({ path }: Finding): string => layer.placeOf(path) && `${layer.placeOf(path)}: `;
    for (const finding of findings.unknown) {
      const message = `${where(finding)}unknown option "${finding.path.join('.')}" is ignored.${finding.text}`;
      warnings.push(warning('UNKNOWN_OPTION', message));
    }
    for (const finding of findings.errors)
      errors.add(`${where(finding)}${finding.path.join('.')}: ${finding.text}`);
    inFiles ||= findings.errors.some(where);
    if (isRecord(values.packages))
      values.packages = mapEntries(values.packages, ({ name, ...own }, path) => ({
        ...checkEntry(layer, own, 'packages', path),
        name,
      }));
    if (isRecord(values.branches))
      values.branches = mapEntries(values.branches, (own, name) => checkEntry(layer, own, 'branches', name));
    if (findings.errors.length) return {};
    for (const [name, text] of Object.entries(OLD_NAMES))
      if (values[name]) warnings.push(warning('OLD_OPTION', text));
    warnings.push(...aboutBuiltInPreset(values.preset));
    const named = withoutOldNames(withPresetOptions(values));
    const options = separator === '\\' ? withSlashes(named) : named;
    return layer.anchor?.(options) ?? options;
  };
  const checked = layers.map((layer) => check(layer, layer.values));
  if (errors.size) {
    throw new ReleaseError(inFiles ? 'INVALID_CONFIG' : 'USAGE', [...errors].join('\n'), {
      hint: `Correct ${errors.size > 1 ? 'these values' : 'this value'}. \`tagwright --help\` lists the options.`,
    });
  }
  return { options: checked.reduce(mergeOptions, {}), warnings };
}

/** Changes each entry of `packages` or `branches`, but for those that are `false`. */
function mapEntries(entries: object, change: (own: Record<string, unknown>, key: string) => object): object {
  return Object.fromEntries(
    Object.entries(entries).map(([key, own]) => [
      key,
      own !== false && change(isRecord(own) ? own : {}, key),
    ]),
  );
}

/** The configs that a layer extends, or one of its entries does, weakest first. */
export function sharedLayers(layer: Layer, values = layer.values): Layer[] {
  return toArray(canonical(values).extends)
    .flatMap((name) => layer.shared?.get(name as string) ?? [])
    .flatMap((each) => [...sharedLayers(each), each]);
}

/** Flags, or the options of a library call. */
export function callLayer(options: Options): Layer {
  return { values: { ...options }, placeOf: () => '' };
}

export function mergeOptions(weaker: Options, stronger: Options): Options {
  const merged: Record<string, unknown> = { ...weaker };
  for (const [name, value] of Object.entries(stronger)) {
    const old = merged[name];
    if (!DEFINITIONS.has(name) || value === undefined) continue;
    // `--workspaces` turns on what the config has tuned already.
    if (value === true && isRecord(old)) continue;
    if (!isRecord(old) || !isRecord(value) || TAKEN_WHOLE.has(name)) merged[name] = value;
    else merged[name] = name === 'targets' ? mergeTargets(old, value) : { ...old, ...value };
  }
  // A prefix from a stronger source would otherwise have no effect.
  if (stronger.tagPrefix !== undefined && stronger.tagFormat === undefined) delete merged.tagFormat;
  return merged;
}

/** `--targets.forge` turns on what the config has tuned, and `--targets.npm.tag` adds to it. */
function mergeTargets(
  weaker: Record<string, unknown>,
  stronger: Record<string, unknown>,
): Record<string, unknown> {
  const merged = Object.entries(stronger).map(([name, value]) => {
    const old = weaker[name];
    return [name, isRecord(old) && value ? { ...old, ...(isRecord(value) && value) } : value] as const;
  });
  return { ...weaker, ...Object.fromEntries(merged) };
}

/** Fills in the defaults under the sources, which come weakest first. */
export function toSettings(sources: readonly Options[], cwd: string): Settings {
  const given = sources.reduce<Options>(mergeOptions, {});
  const settings = mergeOptions({ ...DEFAULTS, ...presetDefaults(given.preset) }, given);
  const { prerelease, skip, unreleased } = settings;
  return {
    ...(settings as Settings),
    cwd,
    prerelease: typeof prerelease === 'boolean' ? (prerelease ? '' : undefined) : prerelease,
    skip: { ...skip, ...(unreleased && { bump: true, commit: true, tag: true }) },
  };
}

function withoutOldNames({ message, changelogHeader, parser, writer, commits, ...rest }: Options): Options {
  const weaker = { parserOpts: parser, writerOpts: writer, gitRawCommitsOpts: commits };
  return mergeOptions(mergeOptions(weaker, rest), {
    header: changelogHeader || undefined,
    releaseCommitMessageFormat: message ? message.replaceAll('%s', '{{currentTag}}') : undefined,
  });
}
