/** Alone in its file, since the command's bundle leaves it out: code from V8's cache can't use `import()`. */
export function importModule(url: string): Promise<unknown> {
  return import(url);
}
