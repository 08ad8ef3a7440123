import { posix } from 'node:path';
import type { Folder } from '../../core/formats/format.js';
import { samePath } from '../../core/formats/locate.js';
import { iniAt } from '../../core/formats/syntax/properties.js';
import { tomlScalars, tomlString } from '../../core/formats/syntax/toml.js';

export const PYPROJECT = 'pyproject.toml';

/** A string in pyproject.toml, by its dotted path. */
export function setting(folder: Folder, key: string): string | undefined {
  return folder.read(PYPROJECT, (text) => tomlString(text, ...key.split('.')));
}

/** The values in a table or an array of pyproject.toml, each with its key or index. */
export function settingsIn(folder: Folder, key: string): [string, string][] {
  const path = key.split('.');
  return (folder.read(PYPROJECT, tomlScalars) ?? [])
    .filter((scalar) => samePath(scalar.path.slice(0, path.length), path))
    .map((scalar) => [scalar.path.slice(path.length).join('.'), String(scalar.value)]);
}

export function projectName(pyproject: string): string | undefined {
  return tomlString(pyproject, 'project', 'name') ?? tomlString(pyproject, 'tool', 'poetry', 'name');
}

export function cfgSetting(folder: Folder, section: string, key: string): string | undefined {
  return folder.read('setup.cfg', (text) => iniAt(text, section, key)?.value?.toString());
}

/** The name under which the project is imported, by its settings or else by custom. */
export function importName(folder: Folder): string | undefined {
  const keys = ['tool.flit.module.name', 'tool.flit.metadata.module', 'tool.uv.build-backend.module-name'];
  const name =
    keys.map((key) => setting(folder, key)).find(Boolean) ??
    folder.read(PYPROJECT, projectName) ??
    cfgSetting(folder, 'metadata', 'name');
  return name?.replaceAll('-', '_');
}

/** The file of a module such as `kettle.version`. */
export function moduleFile(folder: Folder, module: string): string | undefined {
  const parts = module.split('.');
  const mapped = packageDirs(folder)
    .map(([name, path]) => ({ prefix: name ? name.split('.') : [], path }))
    .filter(({ prefix }) => samePath(parts.slice(0, prefix.length), prefix))
    .sort((a, b) => b.prefix.length - a.prefix.length)
    .map(({ prefix, path }) => posix.join(path, ...parts.slice(prefix.length)));
  const searched = settingsIn(folder, 'tool.setuptools.packages.find.where').map(([, path]) => path);
  const usual = [...searched, 'src', '.'].map((root) => posix.join(root, ...parts));
  return [...mapped, ...usual].map((path) => moduleAt(folder, path)).find(Boolean);
}

/** The package or the single file at a path without its ending. */
export function moduleAt(folder: Folder, path: string): string | undefined {
  return [posix.join(path, '__init__.py'), `${path}.py`].find((file) => folder.has(file));
}

/** setuptools' folders for packages. The empty name stands for all of them. */
function packageDirs(folder: Folder): [string, string][] {
  // The value goes on over all indented lines.
  const lines = folder.read(
    'setup.cfg',
    (text) => /^package[_-]dir[ \t]*[=:](.*(?:\r?\n[ \t].*)*)/m.exec(text)?.[1],
  );
  return [
    ...settingsIn(folder, 'tool.setuptools.package-dir'),
    ...Array.from(
      (lines ?? '').matchAll(/(?:^|,)[ \t]*([\w.]*)[ \t]*=[ \t]*([^\s,]+)/gm),
      ([, name = '', path = '']): [string, string] => [name, path],
    ),
  ];
}
