import { posix } from 'node:path';
import type { FileHints, Folder, Follower, Format, Located, Scalar } from '../../core/formats/format.js';
import { atScalars, keyPath, spelledAs, type FileSpelling } from '../../core/formats/locate.js';
import { isBareVersion, plainText } from '../../core/formats/plain-text.js';
import { lockedPackages } from '../../core/formats/syntax/lockfiles.js';
import { iniAt } from '../../core/formats/syntax/properties.js';
import { PYTHON, statements } from '../../core/formats/syntax/source.js';
import { tomlAt, tomlList } from '../../core/formats/syntax/toml.js';
import { attempt } from '../../core/text/values.js';
import { dynamicVersionFiles } from './dynamic.js';
import { projectName, PYPROJECT } from './layout.js';
import { fromPep440, toPep440 } from './pep440.js';
import { assigned, inSource, inVariable } from './source.js';

/** How many folders a module with the version may be below its pyproject.toml. */
const DEEPEST_MODULE = 6;

const PEP_440: FileSpelling = {
  read: fromPep440,
  write: toPep440,
  hint: "Python's versions (PEP 440) allow only the prerelease ids alpha, beta, rc and dev. Try --prerelease beta.",
};

export const pythonFile: Format<'python'> = {
  type: 'python',
  matches: (name) => /^(?:pyproject\.toml|uv\.lock|setup\.cfg)$|\.pyi?$/.test(name),
  locate: (text, file) => spelledAs(asWritten(text, file), PEP_440),

  scalar(text, key, { name }) {
    if (/\.(?:toml|lock)$/.test(name)) return tomlAt(text, ...keyPath(key));
    const dot = key.lastIndexOf('.');
    return name.endsWith('.cfg')
      ? iniAt(text, key.slice(0, dot), key.slice(dot + 1))
      : assigned(statements(text, PYTHON), key)[0];
  },

  describe(text, { name }) {
    if (name.endsWith('.cfg')) return { name: iniAt(text, 'metadata', 'name')?.value?.toString() };
    return { name: name.endsWith('.toml') ? projectName(text) : undefined };
  },

  followers(text, file, folder) {
    const project = wayToProject(text, file, folder);
    if (project === undefined) return [];
    const rewrite: Follower['rewrite'] = (lock, version, member) =>
      spelledAs(inUvLock(lock, posix.join(member, project)), PEP_440)?.rewrite(version) ?? [];
    return [{ filename: 'uv.lock', upward: true, rewrite }];
  },
};

/** The way up to the pyproject.toml whose version this file gives. */
function wayToProject(text: string, { name, key }: FileHints, folder: Folder): string | undefined {
  if (name === PYPROJECT) return (key ?? 'project.version') === 'project.version' ? '.' : undefined;
  const ways = Array.from({ length: DEEPEST_MODULE + 1 }, (_, depth) =>
    posix.normalize(`${'../'.repeat(depth)}.`),
  );
  const way = ways.find((each) => folder.from(each).has(PYPROJECT));
  if (way === undefined) return undefined;
  const project = folder.from(way);
  const isNamed = attempt(() => dynamicVersionFiles(project))?.some(
    ({ filename }) => posix.basename(filename) === name && project.read(filename, (other) => other === text),
  );
  return isNamed ? way : undefined;
}

function asWritten(text: string, file: FileHints): Located | undefined {
  const { name, key } = file;
  if (key && !/\.(?:toml|lock|cfg)$/.test(name)) return atScalars(text, inVariable(text, key));
  if (isBareVersion(text)) return plainText.locate(text, file);
  if (key) return atScalars(text, [pythonFile.scalar?.(text, key, file)]);
  if (name.endsWith('.lock')) return inUvLock(text, '.');
  if (name.endsWith('.toml')) return atScalars(text, inPyproject(text));
  const scalars = name.endsWith('.cfg') ? [iniAt(text, 'metadata', 'version')] : inSource(text, name);
  const versions = scalars.filter((scalar) => /^v?\d/.test(String(scalar?.value)));
  return atScalars(text, versions);
}

function inPyproject(text: string): (Scalar | undefined)[] {
  const poetry = tomlAt(text, 'tool', 'poetry', 'version');
  // With a plug-in that reads the tags, Poetry's version is a placeholder.
  const computed = tomlAt(text, 'tool', 'poetry-dynamic-versioning', 'enable')?.value === true;
  const placeholder =
    computed || (poetry?.value === '0.0.0' && tomlList(text, 'project', 'dynamic').includes('version'));
  return [tomlAt(text, 'project', 'version'), placeholder ? undefined : poetry];
}

const entriesAt = lockedPackages(/^source *= *\{ *(?:editable|virtual|directory) *= *["']([^"'\n]*)/gm);

function inUvLock(text: string, member: string): Located | undefined {
  const isOwn = (entry: Map<string, Scalar>): boolean =>
    ['editable', 'virtual', 'directory'].some((kind) => entry.get(`source.${kind}`)?.value === member);
  return atScalars(text, [entriesAt(text, member).find(isOwn)?.get('version')]);
}
