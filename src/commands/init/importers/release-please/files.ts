import { posix } from 'node:path';
import { xmlScalar } from '../../../../core/formats/syntax/xml.js';
import { attempt, toArray } from '../../../../core/text/values.js';
import { fromPackage, nonEmpty, type ImportedFile } from '../imported.js';
import type { Reading } from '../reading.js';
import type { Table } from '../table.js';

const USUAL_VERSION_FILES = new Map([
  ['simple', 'version.txt'],
  ['bazel', 'MODULE.bazel'],
]);
const VERSION_MARKER = /x-release-please-(?:start-)?version(?!-date)/;
const OTHER_MARKER = /x-release-please-(?:start-)?(?:major|minor|patch|date|version-date)/;

/** A path is relative to the package, or with a leading slash to the root. */
export function fromRoot(folder: string, path: string): string {
  return path.startsWith('/') ? path.replace(/^\/+/, '') : posix.join(folder, path);
}

export function versionFiles(reading: Reading, folder: string, own: Table): ImportedFile[] | undefined {
  const usual = USUAL_VERSION_FILES.get(own.text('release-type') ?? '');
  const named = own.text('version-file') || (usual && reading.folder.has(fromRoot(folder, usual)) && usual);
  const versionFile = named ? reading.inProject(fromRoot(folder, named)) : undefined;
  const extra = own.tables('extra-files', 'path').flatMap((entry) => {
    const path = entry.text('path');
    if (!path) return entry.leave('an entry of extra-files that has no path') ?? [];
    const filenames = entry.flag('glob')
      ? reading.expand([fromRoot(folder, path)])
      : toArray(reading.inProject(fromRoot(folder, path)));
    return filenames.flatMap((filename) => placesIn(reading, filename, entry));
  });
  const files = [...(versionFile ? [{ filename: versionFile }] : []), ...extra];
  return nonEmpty(files.map((file) => ({ ...file, filename: fromPackage(folder, file.filename) })));
}

function placesIn(reading: Reading, filename: string, entry: Table): ImportedFile[] {
  const type = entry.text('type');
  const text = reading.text(filename) ?? '';
  if (type === 'pom') return [{ filename, type: 'maven' }];
  if (type === 'json' || type === 'yaml' || type === 'toml' || type === 'xml') {
    const key = type === 'xml' ? xmlKey(entry.text('xpath'), text) : dottedKey(entry.text('jsonpath'));
    // A query that no key can spell leaves the place to be found by the version that is in it.
    return [key ? { filename, type, key } : { filename }];
  }
  if (type !== undefined && type !== 'generic')
    return entry.leave(`the extra file ${filename}, of the type ${type}`) ?? [];
  if (OTHER_MARKER.test(text)) entry.leave(`the markers for a date or a part of the version in ${filename}`);
  const marked = { filename, type: 'marker' };
  if (type === 'generic' || !/\.(?:json|ya?ml|toml|xml)$/.test(filename)) return [marked];
  // Named by its path alone, a data file gets the version both at its top and on the marked lines.
  const top = filename.endsWith('.xml') ? { filename } : { filename, key: 'version' };
  return VERSION_MARKER.test(text) ? [top, marked] : [top];
}

/** A JSONPath that leads to one place by names and indexes, as a dotted key. */
function dottedKey(query = ''): string | undefined {
  const step = /\.([\w@-]+)|\.?\[(?:(\d+)|'([^']+)'|"([^"]+)")\]/g;
  const path = query.startsWith('$') ? query.slice(1) : `.${query}`;
  if (path === '' || path.replace(step, '') !== '') return undefined;
  return Array.from(path.matchAll(step), (match) => match.slice(1).join('').replaceAll('.', '\\.')).join('.');
}

/** `//a/b` may start at any depth, so the key is tried on the file. */
function xmlKey(query: string | undefined, text: string): string | undefined {
  if (!query || !/^\/?(?:\/@?[\w:.-]+)+$/.test(query)) return undefined;
  const key = query.replace(/^\/+/, '').replaceAll('.', '\\.').replaceAll('/', '.');
  return attempt(() => xmlScalar(text, key)) ? key : undefined;
}
