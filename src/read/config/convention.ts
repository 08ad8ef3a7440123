import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { ParserOptions } from 'conventional-commits-parser';
import { builtInPresetOptions } from '../../config/presets.js';
import type { CommitOptions } from '../../config/shapes.js';
import type { Settings } from '../../config/types.js';
import { Renderer } from '../../core/changelog/render.js';
import { TEMPLATE_FILES, type SharedHandlebars, type TemplateLayer } from '../../core/changelog/templates.js';
import { ChangeReader } from '../../core/commits/changes.js';
import { ReleaseError } from '../../core/errors.js';
import type { Convention, Preset } from '../../core/facts/history.js';
import { parseJson } from '../../core/text/json.js';
import { isRecord, toArray } from '../../core/text/values.js';
import { inFile } from '../../core/updaters/updater.js';
import type { Warning } from '../../core/warnings.js';
import { PACKAGE_JSON } from '../../ecosystems/npm/files.js';
import { expandShorthand, findSite, type Site } from '../../forges/site.js';
import { loadedCopies, ownFile } from '../../system/files/modules.js';
import { relativePath } from '../../system/files/paths.js';
import { readText } from '../../system/files/read.js';
import { nearestFile } from './files.js';
import { loadPreset } from './preset.js';
import { readSettingsText } from './settings-text.js';

/** `folder` is where the run started: presets, templates and the manifest for links are found from there. */
export async function loadConvention(
  settings: Settings,
  folder: string,
  remoteUrls: readonly string[],
): Promise<Convention> {
  const preset = await loadPreset(settings, folder);
  const manifest = nearestManifest(folder);
  const site = findSite([repositoryUrlOf(manifest), ...remoteUrls], settings.forge);
  const reader = createReader(settings, preset, site);
  const own = settings.templates ? userFolderLayer(settings.templates, folder) : undefined;
  const layers: TemplateLayer[] = [
    folderLayer(ownFile('templates'), 'templates', {
      preamblePartial: ({ preamble }) => (typeof preamble === 'string' ? preamble : ''),
    }),
    { options: preset?.writer ?? {}, nameOf: (key) => `${key} of the preset ${preset?.name}` },
    ...toArray(own),
    { options: withoutNulls(settings.writerOpts ?? {}), nameOf: (key) => `writerOpts.${key}` },
  ];
  return {
    preset,
    commits: commitOptions(settings, preset),
    reader,
    warnings: own?.warnings ?? [],
    renderer: new Renderer({
      ...settings,
      site,
      layers,
      issuePrefixes: reader.issuePrefixes,
      hidesScope: builtInPresetOptions(settings.preset).scope !== undefined,
      shared: sharedHandlebars(),
      context: { packageData: manifest, ...settings.context },
    }),
  };
}

function sharedHandlebars(): SharedHandlebars {
  const copies = loadedCopies('handlebars/lib/index.js') as SharedHandlebars[];
  const all = <Key extends keyof SharedHandlebars>(key: Key): SharedHandlebars[Key] =>
    Object.assign({}, ...copies.map((copy) => copy[key])) as SharedHandlebars[Key];
  return { helpers: all('helpers'), partials: all('partials') };
}

export function createReader(settings: Settings, preset?: Preset, site?: Site): ChangeReader {
  const { ignore } = commitOptions(settings, preset);
  const { scope, scopeOnly = false } = builtInPresetOptions(settings.preset);
  const morePrefixes = site?.forge.mergeRequest ? ['!'] : [];
  const forgePrefixes = preset && site?.address ? site.forge.issuePrefixes : undefined;
  const parser = parserOptions({
    ...preset?.parser,
    issuePrefixes: settings.issuePrefixes ?? preset?.parser?.issuePrefixes ?? forgePrefixes,
    ...settings.parserOpts,
  });
  return new ChangeReader({
    parser: { ...parser, issuePrefixes: [...(parser.issuePrefixes ?? ['#']), ...morePrefixes] },
    types: settings.types,
    overrides: settings.overrides ?? {},
    expandSquashed: settings.expandSquashed,
    ignore: ignore ? new RegExp(ignore) : undefined,
    scopes: toArray(scope),
    scopeOnly,
    needsAll:
      (preset ?? settings.whatBump ?? settings.parserOpts ?? settings.writerOpts?.transform) !== undefined,
  });
}

function commitOptions(settings: Settings, preset: Preset | undefined): CommitOptions {
  const ignore = builtInPresetOptions(settings.preset).ignoreCommits;
  return { ignore, ...preset?.commits, ...settings.gitRawCommitsOpts };
}

/** JSON can hold no RegExp, and older parsers took lists as one string. */
function parserOptions(given: Record<string, unknown>): ParserOptions {
  const entries = Object.entries(withoutNulls(given)).map(([key, value]) => {
    if (typeof value !== 'string') return [key, value];
    if (key.endsWith('Pattern')) return [key, new RegExp(value)];
    const isList = /(?:Correspondence|Keywords|Prefixes|Actions)$/.test(key);
    return [key, isList ? value.split(',').map((item) => item.trim()) : value];
  });
  return Object.fromEntries(entries) as ParserOptions;
}

function withoutNulls<T extends object>(options: T): T {
  const kept = Object.entries(options).filter(
    ([key, value]) => value !== undefined && (value !== null || /Sort$|^groupBy$/.test(key)),
  );
  return Object.fromEntries(kept) as T;
}

export function nearestManifest(folder: string): Record<string, unknown> | undefined {
  const path = nearestFile(folder, [PACKAGE_JSON]);
  if (path === undefined) return undefined;
  const name = relativePath(folder, path);
  const text = readText(path, name) ?? '';
  const manifest = inFile(name, text, () => parseJson(text));
  return isRecord(manifest) ? manifest : undefined;
}

export function repositoryUrlOf(manifest: Record<string, unknown> | undefined): string {
  const declared = isRecord(manifest?.repository) ? manifest.repository.url : manifest?.repository;
  return typeof declared === 'string' ? expandShorthand(declared) : '';
}

function userFolderLayer(name: string, folder: string): ReturnType<typeof folderLayer> {
  const path = resolve(folder, name);
  const layer = folderLayer(path, name);
  if (Object.keys(layer.options).length) return layer;
  const problem = existsSync(path) ? 'holds no template' : "doesn't exist";
  throw new ReleaseError('INVALID_TEMPLATE', `The templates folder ${name} ${problem}.`, {
    hint: `Point \`templates\` at a folder with any of ${Object.values(TEMPLATE_FILES).join(', ')}.`,
  });
}

function folderLayer(
  path: string,
  name: string,
  more: TemplateLayer['options'] = {},
): TemplateLayer & { warnings: Warning[] } {
  const files: Record<string, string> = TEMPLATE_FILES;
  const nameOf = (key: string): string => `${name}/${files[key]}`;
  const warnings: Warning[] = [];
  const texts = Object.entries(files).map(([key, file]) => {
    const read = readSettingsText(join(path, file), nameOf(key));
    warnings.push(...(read?.warnings(read.text, 'INVALID_TEMPLATE') ?? []));
    return [key, read?.text];
  });
  return { options: withoutNulls({ ...more, ...(Object.fromEntries(texts) as object) }), nameOf, warnings };
}
