import { ReleaseError } from '../errors.js';
import { customUpdater, isCustomUpdater } from './custom.js';
import {
  FormatUpdater,
  versionNotFound,
  type CustomUpdater,
  type FileEntry,
  type Updater,
} from './updater.js';

/** A file's name, or an entry as in `bumpFiles`. */
type BuiltIn = string | Partial<Omit<FileEntry, 'updater'>>;
type Custom = { filename?: string; updater: CustomUpdater };

const BYTE_ORDER_MARK = '\ufeff';

/** The version in a file's text. Only an updater of your own makes this async. */
export function readVersion(text: string, file: Custom): Promise<string>;
export function readVersion(text: string, file: BuiltIn): string;
export function readVersion(text: string, file: BuiltIn | Custom): string | Promise<string> {
  const entry = entryOf(file);
  return then(updaterOf(entry).read(withoutMark(text)), (version) => {
    if (version === undefined) throw versionNotFound(entry.filename, entry.key);
    return version;
  });
}

/** The text with another version, and no other change but to a build counter. */
export function writeVersion(text: string, version: string, file: Custom): Promise<string>;
export function writeVersion(text: string, version: string, file: BuiltIn): string;
export function writeVersion(
  text: string,
  version: string,
  file: BuiltIn | Custom,
): string | Promise<string> {
  const mark = text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : '';
  return then(
    updaterOf(entryOf(file)).write(withoutMark(text), version.replace(/^v(?=\d)/, '')),
    (written) => mark + written,
  );
}

function entryOf(file: BuiltIn | Custom): FileEntry {
  return typeof file === 'string' ? { filename: file } : { filename: 'the text', ...file };
}

function updaterOf(entry: FileEntry): Updater {
  if (entry.updater === undefined) return new FormatUpdater(entry);
  if (isCustomUpdater(entry.updater)) return customUpdater(entry.updater, entry.filename);
  throw new ReleaseError('USAGE', `The updater for ${entry.filename} isn't an object.`, {
    hint: 'Import the updater, and pass it as it is.',
  });
}

function withoutMark(text: string): string {
  return text.startsWith(BYTE_ORDER_MARK) ? text.slice(1) : text;
}

function then<T>(value: T | Promise<T>, next: (value: T) => string): string | Promise<string> {
  return value instanceof Promise ? value.then(next) : next(value);
}
