import { posix } from 'node:path';
import type { Folder } from '../../core/formats/format.js';
import { expressionAt, type Token } from '../../core/formats/syntax/source.js';
import { attempt } from '../../core/text/values.js';
import type { FoundFile } from '../ecosystem.js';
import { assignedTo, rubyCode, specified, stringOf } from './source.js';

const CONSTANT = /^(?:::)?[A-Z]\w*(?:::[A-Z]\w*)*$/;
const ONLY_READS =
  /^(?:[.,():]|File|IO|Pathname|new|read|readlines|first|join|expand_path|dirname|__dir__|__FILE__|strip|chomp)$/;

/** For each gemspec the file that it takes its version from. Failing that it is the gemspec, which then says what is wrong. */
export function gemVersionFiles(folder: Folder): FoundFile[] {
  return folder
    .glob(['*.gemspec'])
    .map((filename) => attempt(() => namedBy(folder, filename)) ?? { filename });
}

function namedBy(folder: Folder, gemspec: string): FoundFile | undefined {
  const code = folder.read(gemspec, rubyCode) ?? [];
  const [value, other] = specified(code, 'version');
  if (!value || other) return undefined;
  const constant = value.map(({ text }) => text).join('');
  if (!CONSTANT.test(constant)) return fileReadBy(folder, gemspec, value);
  const modules = constant.split('::').filter(Boolean);
  const key = modules.pop() ?? '';
  const filename =
    definerAmong(folder, requiredFiles(code), modules, key) ??
    definerAmong(folder, folder.glob(['lib/**/version.rb', 'lib/*.rb']), modules, key);
  if (!filename) return undefined;
  const [definition = []] = assignedTo(folder.read(filename, rubyCode) ?? [], key);
  return fileReadBy(folder, filename, definition) ?? { filename, ...(key !== 'VERSION' && { key }) };
}

function requiredFiles(code: readonly Token[]): string[] {
  return code.flatMap(({ text }, index) => {
    if (!/^(?:require|require_relative|load)$/.test(text)) return [];
    const path = pathIn(expressionAt(code, index + 1), '.');
    return path ? [path, `lib/${path}`].map((each) => each.replace(/(?:\.rb)?$/, '.rb')) : [];
  });
}

/** The one file that sets the constant in these modules. One that opens further modules may mean a constant of theirs. */
function definerAmong(
  folder: Folder,
  files: readonly string[],
  modules: readonly string[],
  key: string,
): string | undefined {
  const definers = [...new Set(files)].flatMap((filename) => {
    const code = attempt(() => folder.read(filename, rubyCode)) ?? [];
    const opened = modulesIn(code, key);
    const defines = assignedTo(code, key).length > 0 && modules.every((name) => opened.has(name));
    return defines ? [{ filename, isExact: opened.size === new Set(modules).size }] : [];
  });
  const [only, other] = definers.length > 1 ? definers.filter(({ isExact }) => isExact) : definers;
  return other ? undefined : only?.filename;
}

/** The names in `module A::B`, `class A` and `A::KEY = …`. */
function modulesIn(code: readonly Token[], key: string): Set<string> {
  const line = code
    .map(({ kind, text }) => (kind === 'string' ? '""' : text))
    .join(' ')
    .replaceAll(' : : ', '::');
  const paths = line.matchAll(
    new RegExp(String.raw`\b(?:module|class) ([A-Z][\w:]*)|\b([A-Z][\w:]*)::${key} =`, 'g'),
  );
  return new Set([...paths].flatMap(([, opened, qualified]) => (opened ?? qualified ?? '').split('::')));
}

/** The file of an expression that does nothing but read one, such as `File.read("VERSION").strip`. */
function fileReadBy(folder: Folder, reader: string, value: readonly Token[]): FoundFile | undefined {
  const reads =
    value.some(({ text }) => text.startsWith('read')) &&
    value.every(({ kind, text }) => kind === 'string' || ONLY_READS.test(text));
  const filename = reads && pathIn(value, posix.dirname(reader));
  return filename && folder.has(filename) ? { filename, type: 'ruby' } : undefined;
}

/** The path that an expression puts together, in a file that is in the folder `base`. */
function pathIn(value: readonly Token[], base: string): string | undefined {
  const withFolder = (text: string): string =>
    text.replace(/#\{(?:__dir__|File\.dirname\(__FILE__\))\}/, '.');
  const strings = value.filter(({ kind }) => kind === 'string');
  const parts = strings.map((token) => stringOf([{ ...token, text: withFolder(token.text) }])?.value);
  if (parts.length === 0 || parts.includes(undefined)) return undefined;
  const has = (word: string): boolean => value.some(({ text }) => text === word);
  // Seen from __FILE__, the first ".." only leads to the file's own folder.
  const start = has('__FILE__') && !has('dirname') ? `${base}/file` : base;
  return posix.join(start, ...parts.map(String));
}
