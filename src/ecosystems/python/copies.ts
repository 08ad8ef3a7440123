import { posix } from 'node:path';
import type { Folder } from '../../core/formats/format.js';
import type { FoundFile } from '../ecosystem.js';
import { importName, moduleFile, setting, settingsIn } from './layout.js';

const VERSION_MODULES = ['__init__.py', '_version.py', 'version.py', '__version__.py', '__about__.py'];
const NOT_SHIPPED = /^(?:tests?|testing|docs?|examples?|scripts|tools|benchmarks|_?vendor|third_party)\//;

/** The files in which the project's own packages may repeat its version. */
export function versionCopies(folder: Folder): FoundFile[] {
  return ownModules(folder)
    .flatMap((file) =>
      posix.basename(file) === '__init__.py'
        ? VERSION_MODULES.map((name) => posix.join(file, '..', name))
        : [file],
    )
    .map((filename) => ({ filename, key: '__version__' }));
}

function ownModules(folder: Folder): string[] {
  const name = importName(folder) ?? '';
  const spellings = name ? [name, name.toLowerCase(), name.toLowerCase().replaceAll('.', '_')] : [];
  const named = spellings.map((each) => moduleFile(folder, each)).find(Boolean);
  const known = new Set([...(named ? [named] : []), ...listedPackages(folder)]);
  if (known.size) return [...known];
  // A package may be named otherwise than its project. Among several, there is no telling which is meant.
  const packages = folder
    .glob(['src/*/__init__.py', '*/__init__.py'])
    .filter((file) => !NOT_SHIPPED.test(file));
  return packages.length === 1 ? packages : [];
}

function listedPackages(folder: Folder): string[] {
  const ofPoetry = settingsIn(folder, 'tool.poetry.packages')
    .filter(([key]) => key.endsWith('.include'))
    .map(([key, path]) =>
      posix.join(setting(folder, `tool.poetry.packages.${key.replace('include', 'from')}`) ?? '', path),
    );
  const ofHatch = settingsIn(folder, 'tool.hatch.build.targets.wheel.packages').map(([, path]) => path);
  return [...ofPoetry, ...ofHatch]
    .map((path) => posix.join(path, '__init__.py'))
    .filter((file) => folder.has(file));
}
