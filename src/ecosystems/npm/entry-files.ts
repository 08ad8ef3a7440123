import { posix } from 'node:path';
import { isRecord } from '../../core/text/values.js';
import { escapeRegExp } from '../../core/text/words.js';
import type { Manifest } from './package.js';

/** Other conditions, such as `source`, often name files that are left out on purpose. */
const EXPORTED = /^(?:\..*|import|require|default|node|browser|module|module-sync|types)$/;
const EXTENSIONS = ['.js', '.json', '.node'];
const MAIN_ENDINGS = ['', '/package.json', ...EXTENSIONS, ...EXTENSIONS.map((each) => `/index${each}`)];

/** The files that a manifest's `main`, `bin` and `exports` name, and that aren't among the packed ones. */
export function missingEntryFiles({ main, bin, exports }: Manifest, packed: readonly string[]): string[] {
  const has = (path: string): boolean => packed.includes(posix.join('.', path.replaceAll('\\', '/')));
  const hasExport = (path: string): boolean => {
    const parts = posix.normalize(path).replace(/\/$/, '/*').split('*');
    const pattern = new RegExp(`^${parts.map(escapeRegExp).join('.+')}$`);
    return packed.some((file) => pattern.test(file));
  };
  const missing = [
    ...paths(main).filter((path) => !MAIN_ENDINGS.some((ending) => has(path + ending))),
    ...paths(isRecord(bin) ? Object.values(bin) : bin).filter((path) => !has(path)),
    ...exported(exports).filter((path) => !hasExport(path)),
  ];
  return [...new Set(missing.map((path) => posix.normalize(path)))];
}

function paths(value: unknown): string[] {
  return [value].flat().filter((each): each is string => typeof each === 'string' && each !== '');
}

function exported(value: unknown): string[] {
  // Of several fallbacks, Node takes the first that is a path.
  if (Array.isArray(value)) return value.map(exported).find((found) => found.length > 0) ?? [];
  if (!isRecord(value)) return paths(value).filter((path) => path.startsWith('./'));
  return Object.entries(value).flatMap(([key, each]) => (EXPORTED.test(key) ? exported(each) : []));
}
