import { tomlScalars } from '../../../core/formats/syntax/toml.js';
import { parseJson } from '../../../core/text/json.js';
import { parseYaml } from '../../../core/text/yaml.js';

type Tree = Record<string | number, unknown>;

/** A data file as plain values. It throws for a broken one. */
export function parseData(filename: string, text: string): unknown {
  if (filename.endsWith('.toml')) return tomlData(text);
  if (filename.endsWith('.json')) return parseJson(text);
  // A file without an ending may be JSON, which YAML reads too.
  return parseYaml(text)[0]?.toJS() ?? {};
}

/** Tables have no prototype, so that a key such as `__proto__` is one like any other. Empty ones are left out. */
function tomlData(text: string): Tree {
  const root = Object.create(null) as Tree;
  for (const { path, value } of tomlScalars(text)) {
    let parent = root;
    for (const [index, key] of path.entries()) {
      const next = path[index + 1];
      if (next === undefined) parent[key] = value;
      else parent = (parent[key] ??= typeof next === 'number' ? [] : Object.create(null)) as Tree;
    }
  }
  return root;
}
