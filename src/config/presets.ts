import { PRESET_TYPES } from '../core/commits/classify.js';
import { isRecord } from '../core/text/values.js';
import { warning, type Warning } from '../core/warnings.js';
import { DEFINITIONS } from './spellings.js';
import type { Options } from './types.js';

/** The options of the conventionalcommits preset that aren't options of Tagwright's own. */
interface BuiltInPresetOptions {
  scope?: string | string[];
  scopeOnly?: boolean;
  ignoreCommits?: string | RegExp;
  bumpStrict?: boolean;
}

const OWN_OPTIONS = ['name', 'scope', 'scopeOnly', 'ignoreCommits', 'bumpStrict'];

/** commit-and-tag-version takes these from a preset object, and not from beside it. */
const PRESET_WINS = /^(?:types|issuePrefixes|preMajor|\w+UrlFormat)$/;

export function isBuiltInPreset(name: unknown): boolean {
  return typeof name === 'string' && /^(?:conventional-changelog-)?conventionalcommits$/i.test(name);
}

/** A preset that is given as a name follows its own rule for the level. The full name of the default counts as no preset. */
export function isPresetByName(preset: Options['preset']): boolean {
  return typeof preset === 'string' && preset !== 'conventional-changelog-conventionalcommits';
}

export function builtInPresetOptions(preset: unknown): BuiltInPresetOptions {
  return isRecord(preset) && isBuiltInPreset(preset.name) ? preset : {};
}

/** Naming the built-in preset brings its own defaults, as it does under commit-and-tag-version. */
export function presetDefaults(preset: Options['preset']): Options {
  if (isPresetByName(preset) && isBuiltInPreset(preset))
    return { types: PRESET_TYPES, noBumpWhenEmptyChanges: true };
  if (!isRecord(preset) || !isBuiltInPreset(preset.name)) return {};
  return { types: PRESET_TYPES, noBumpWhenEmptyChanges: builtInPresetOptions(preset).bumpStrict === true };
}

/** The built-in preset's options are ordinary ones, and so is any preset's `preMajor`. */
export function withPresetOptions(options: Options): Options {
  const { preset } = options;
  if (!isRecord(preset)) return options;
  const own = isBuiltInPreset(preset.name) ? preset : { preMajor: preset.preMajor as Options['preMajor'] };
  const stronger = Object.entries(own).filter(([key, value]) => PRESET_WINS.test(key) && value !== undefined);
  return { ...own, ...options, ...Object.fromEntries(stronger) };
}

export function aboutBuiltInPreset(preset: unknown): Warning[] {
  const keys = Object.keys(builtInPresetOptions(preset));
  const unknown = keys.filter((key) => !OWN_OPTIONS.includes(key) && !DEFINITIONS.has(key));
  return aboutUnusedOptions('conventionalcommits', unknown);
}

export function aboutUnusedOptions(preset: string, keys: readonly string[]): Warning[] {
  const message = `The preset ${preset} doesn't use ${keys.join(', ')}. Take ${keys.length > 1 ? 'them' : 'it'} out of \`preset\`.`;
  return keys.length ? [warning('UNUSED_OPTION', message)] : [];
}
