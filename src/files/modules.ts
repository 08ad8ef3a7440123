import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isRecord } from '../text/values.js';
import { realPath } from './paths.js';

const require = createRequire(import.meta.url);

/** Loads a user's CommonJS or ES module as it is now, and returns its default export if it has one. */
export async function importDefault(path: string): Promise<unknown> {
  Reflect.deleteProperty(require.cache, realPath(path));
  const { mtimeMs, size } = statSync(path);
  let exported: unknown = await import(`${pathToFileURL(path).href}?${mtimeMs}-${size}`);
  if (isRecord(exported) && 'default' in exported) exported = exported.default;
  // A module that was compiled to CommonJS has its default one level further down.
  if (isRecord(exported) && exported.__esModule && 'default' in exported) exported = exported.default;
  return exported;
}

/** Finds a local module as `require` does, so that its extension may be left out. */
export function resolveModule(path: string): string {
  return require.resolve(path);
}

/** The path of a file that ships in this package. */
export function ownFile(name: string): string {
  return join(dirname(require.resolve('tagwright/package.json')), name);
}
