import { posix } from 'node:path';
import type { Folder } from '../../core/formats/format.js';
import { isBareVersion } from '../../core/formats/plain-text.js';
import { tomlString } from '../../core/formats/syntax/toml.js';
import { attempt } from '../../core/text/values.js';
import type { FoundFile } from '../ecosystem.js';
import { cfgSetting, importName, moduleAt, moduleFile, setting, settingsIn } from './layout.js';
import { inVariable, originOf } from './source.js';

const TAG_READERS =
  /^(?:setuptools[-_]scm|setuptools[-_]git[-_]versioning|versioneer|versioningit|dunamai)\b/i;

/** The file from which the build backend takes a dynamic version. There is none where the tags give it. */
export function dynamicVersionFiles(folder: Folder): FoundFile[] {
  if (setting(folder, 'project.version')) return [];
  const found = ofHatch(folder) ?? ofPdm(folder) ?? ofFlit(folder) ?? ofSetuptools(folder);
  if (!found) return [];
  const { filename, key } = found;
  const readsTags =
    settingsIn(folder, 'build-system.requires').some(([, name]) => TAG_READERS.test(name)) ||
    cfgSetting(folder, 'versioneer', 'vcs') !== undefined;
  // Such a plug-in may be there just to list files, so a literal still counts.
  if (readsTags && key && !attempt(() => folder.read(filename, (text) => inVariable(text, key).length)))
    return [];
  return [{ ...found, filename: posix.normalize(filename), type: 'python' }];
}

function ofHatch(folder: Folder): FoundFile | undefined {
  const option = (key: string): string | undefined =>
    folder.read('hatch.toml', (text) => tomlString(text, 'version', key)) ??
    setting(folder, `tool.hatch.version.${key}`);
  const [filename, source = 'regex'] = [option('path'), option('source')];
  if (!filename) return undefined;
  if (source === 'code') return followed(folder, filename, option('expression') ?? '__version__');
  return source === 'regex' ? matched(folder, filename, option('pattern')) : undefined;
}

function ofPdm(folder: Folder): FoundFile | undefined {
  const option = (key: string): string | undefined => setting(folder, `tool.pdm.version.${key}`);
  const filename = option('source') === 'file' ? option('path') : option('from');
  return filename ? matched(folder, filename, option('pattern')) : undefined;
}

function ofFlit(folder: Folder): FoundFile | undefined {
  if (!/^flit(?:_core)?\./.test(setting(folder, 'build-system.build-backend') ?? '')) return undefined;
  return inModule(folder, importName(folder) ?? '', '__version__');
}

function ofSetuptools(folder: Folder): FoundFile | undefined {
  const [inPyproject] = settingsIn(folder, 'tool.setuptools.dynamic.version');
  const inCfg = (): string[] | undefined =>
    /^(attr|file):\s*(\S+)$/.exec(cfgSetting(folder, 'metadata', 'version') ?? '')?.slice(1);
  const [directive, value] = inPyproject ?? inCfg() ?? [];
  if (!value) return undefined;
  if (directive !== 'attr') return { filename: value };
  const parts = value.split('.');
  return inModule(folder, parts.slice(0, -1).join('.') || '__init__', parts.at(-1) ?? '');
}

/** The variable that a backend's regular expression finds. Only the name in it is used, since its dialect is Python's. */
function matched(folder: Folder, filename: string, pattern: string | undefined): FoundFile {
  const text = folder.read(filename, (whole) => whole) ?? '';
  if (isBareVersion(text) || /\.(?:toml|cfg)$/.test(filename)) return { filename };
  const named = pattern && /(?<![\\\w])([A-Za-z_]\w*)(?:[ *+?]|\\s)*=/.exec(pattern)?.[1];
  return { filename, key: named || (/^(__version__|version) *[=:]/im.exec(text)?.[1] ?? '__version__') };
}

function inModule(folder: Folder, module: string, key: string): FoundFile | undefined {
  const filename = moduleFile(folder, module);
  return filename ? followed(folder, filename, key) : undefined;
}

/** Follows imports and aliases to where the variable gets its value. */
function followed(folder: Folder, filename: string, key: string, seen: string[] = []): FoundFile {
  const here = `${filename}:${key}`;
  const origin = seen.includes(here) ? undefined : folder.read(filename, (text) => originOf(text, key));
  const next = origin && (origin.module ? imported(folder, filename, origin.module) : filename);
  return origin && next ? followed(folder, next, origin.name, [...seen, here]) : { filename, key };
}

function imported(folder: Folder, importer: string, module: string): string | undefined {
  const name = module.replace(/^\.+/, '');
  const dots = module.length - name.length;
  return dots
    ? moduleAt(folder, posix.join(importer, '../'.repeat(dots), ...name.split('.')))
    : moduleFile(folder, name);
}
