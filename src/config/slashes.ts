import { isRecord } from '../core/text/values.js';
import { alternatives, keysOf } from './introspect.js';
import { path, type Shape } from './shapes.js';
import { DEFINITIONS } from './spellings.js';
import type { Options } from './types.js';

/** The options with `/` for each backslash in a path or glob. That is right on Windows only: elsewhere a backslash escapes. */
export function withSlashes(options: Options): Options {
  const entries = Object.entries(options);
  return Object.fromEntries(
    entries.map(([name, value]) => [name, slashed(DEFINITIONS.get(name)?.shape, value)]),
  );
}

function slashed(shape: Shape | undefined, value: unknown): unknown {
  if (!shape) return value;
  const nodes = alternatives(shape);
  if (typeof value === 'string') return nodes.includes(path) ? value.replaceAll('\\', '/') : value;
  if (Array.isArray(value)) return value.map((each) => slashed(nodes.find(({ item }) => item)?.item, each));
  if (!isRecord(value)) return value;
  const key = nodes.find((node) => node.key)?.key;
  const entries = Object.entries(value).map(
    ([name, inner]) => [slashed(key, name), slashed(keysOf(shape)[name], inner)] as const,
  );
  // What has no backslash stays the same object, since it may be an instance of the user's own class.
  return entries.every(([name, inner]) => value[name as string] === inner)
    ? value
    : Object.fromEntries(entries as [string, unknown][]);
}
