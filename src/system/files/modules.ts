import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, isAbsolute, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { ReleaseError } from '../../core/errors.js';
import { importedLibraries, lazy } from '../../core/text/lazy.js';
import { attempt, isRecord } from '../../core/text/values.js';
import { realPath } from './paths.js';
import { isFile } from './read.js';

const require = createRequire(import.meta.url);

/** A dry run has no use for it, and Node takes a while to load it. */
export const nodeCrypto = lazy<typeof import('node:crypto')>('node:crypto');

const resolver = lazy<typeof import('import-meta-resolve')>('import-meta-resolve');

/** Node keeps a module by its URL for good, so each load gets its own. */
let loads = 0;

/** Loads a user's CommonJS or ES module as it is now, and returns its default export if it has one. */
export async function importDefault(path: string): Promise<unknown> {
  forget(realPath(path));
  let exported: unknown = await import(`${pathToFileURL(path).href}?${++loads}`);
  if (isRecord(exported) && 'default' in exported) exported = exported.default;
  // A module that was compiled to CommonJS has its default one level further down.
  if (isRecord(exported) && exported.__esModule && 'default' in exported) exported = exported.default;
  return exported;
}

/** Drops a CommonJS module from the cache, with the project's own files that it required. */
function forget(path: string): void {
  const children = require.cache[path]?.children ?? [];
  Reflect.deleteProperty(require.cache, path);
  for (const { filename } of children) if (!filename.includes('node_modules')) forget(filename);
}

/** Imports the lazy libraries that are ES modules where `require` may fail on them: under Yarn's PnP, and in Node 22 before 22.12. */
export async function importEsModules(): Promise<void> {
  if (process.features.require_module && !process.versions.pnp) return;
  for (const name of ['@clack/prompts', 'import-meta-resolve', 'js-tokens', 'micromark'])
    importedLibraries.set(name, await import(name));
}

/** The exports of each copy of a CommonJS package that any code in this process has loaded. */
export function loadedCopies(entry: string): unknown[] {
  const ending = join('node_modules', entry);
  return Object.entries(require.cache).flatMap(([path, loaded]) =>
    path.endsWith(ending) ? [loaded?.exports as unknown] : [],
  );
}

/** Finds a local module as `require` does, so that its extension may be left out. */
export function resolveModule(path: string): string {
  return require.resolve(path);
}

/** Whether a module is named by its path, and not by its package. */
export function isPathName(name: string): boolean {
  return name.startsWith('.') || isAbsolute(name);
}

/**
 * Finds a package's module from a folder, by default Tagwright's own. It may be an ES module only, which `require.resolve`
 * doesn't find. Under Yarn's PnP, nothing else finds any.
 */
export function resolvePackage(name: string, folder?: string): string {
  const parent = folder ? pathToFileURL(join(folder, 'index.js')).href : import.meta.url;
  const imported = attempt(() => fileURLToPath(resolver().resolve(name, parent)));
  return imported && isFile(imported) ? imported : createRequire(parent).resolve(name);
}

/** The path of a file that ships in this package. Asking `require.resolve` would load Node's whole module resolver. */
export function ownFile(name: string): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'schema.json')) && dirname(folder) !== folder) folder = dirname(folder);
  if (existsSync(join(folder, name))) return join(folder, name);
  throw new ReleaseError('FILE_MISSING', `Tagwright can't find its own ${name}.`, {
    hint: 'Install it again. If you bundle your script, keep tagwright out of the bundle.',
  });
}
