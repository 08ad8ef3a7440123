import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

/** The libraries that were imported ahead of their use, by name. */
export const importedLibraries = new Map<string, unknown>();

/** A library that loads on first use, without making its callers async. */
export function lazy<Module>(name: string): () => Module {
  let loaded: Module | undefined;
  return () => (loaded ??= (importedLibraries.get(name) ?? require(name)) as Module);
}

/** Remembers the last parse, since many edits may look into one large lockfile. */
export function rememberLast<T>(parse: (text: string) => T): (text: string) => T {
  let last: { text: string; parsed: T } | undefined;
  return (text) => {
    if (last?.text !== text) last = { text, parsed: parse(text) };
    return last.parsed;
  };
}

/** Works out a value once for each object. */
export function rememberEach<Key extends object, Value>(work: (key: Key) => Value): (key: Key) => Value {
  const known = new WeakMap<Key, Value>();
  return (key) => (known.has(key) ? known : known.set(key, work(key))).get(key) as Value;
}

/** Works out a value once for each of a few texts, such as the config's formats or globs. */
export function rememberTexts<Value>(work: (text: string) => Value): (text: string) => Value {
  const known = new Map<string, Value>();
  return (text) => known.get(text) ?? (known.set(text, work(text)).get(text) as Value);
}
