import type { Format } from './format.js';
import { atScalars, keyPath } from './locate.js';
import { tomlAt } from './syntax/toml.js';

const USUAL_KEYS = [
  'version',
  'package.version',
  'project.version',
  'tool.poetry.version',
  'workspace.package.version',
];

export const toml: Format<'toml'> = {
  type: 'toml',
  matches: (name) => /\.toml$/i.test(name),
  locate: (text, { key }) =>
    (key ? [key] : USUAL_KEYS).map((each) => atScalars(text, [tomlAt(text, ...keyPath(each))])).find(Boolean),
  scalar: (text, key) => tomlAt(text, ...keyPath(key)),
};
