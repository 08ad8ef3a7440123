import { relative, sep } from 'node:path';

/** A path without `.`, `..` or an empty name in it. */
const PLAIN_PATH = /^(?:\.?[^./\\][^/\\]*(?:[/\\](?!$)|$))+$/;

/** A relative path with forward slashes, as git and people write it. */
export function relativePath(from: string, to: string): string {
  // `relative` is slow, and most paths are plainly below the folder.
  const rest = to.startsWith(from + sep) ? to.slice(from.length + 1) : '';
  return (PLAIN_PATH.test(rest) ? rest : relative(from, to)).replaceAll(sep, '/');
}

/** What a file system overlooks in a name. */
export interface Likeness {
  ignoresCase: boolean;
  ignoresUnicodeForm: boolean;
}

/** Git's spelling of each tracked file and folder, by any name that opens it. Paths are from git's root. */
export class TrackedPaths {
  readonly likeness: Likeness;
  readonly #spellings = new Map<string, string>();

  constructor(files: readonly string[], likeness: Likeness) {
    this.likeness = likeness;
    for (let path of files)
      while (path && !this.find(path)) {
        this.#spellings.set(this.fold(path), path);
        path = path.slice(0, Math.max(0, path.lastIndexOf('/')));
      }
  }

  find(path: string): string | undefined {
    return this.#spellings.get(this.fold(path));
  }

  /** The one spelling that all names of a file have in common. */
  fold(path: string): string {
    const composed = this.likeness.ignoresUnicodeForm ? path.normalize('NFC') : path;
    return this.likeness.ignoresCase ? composed.toLowerCase() : composed;
  }
}

/** A pathspec that was written for `folder`, as git takes it at its root. */
export function pathspecAtRoot(pathspec: string, folder: string, ignoresCase: boolean): string {
  const [, long = '', short = '', path = ''] = /^(?::\(([^)]*)\)|:([/!^]*):?)?(.*)$/s.exec(pathspec) ?? [];
  const magic = [
    ...long.split(',').filter(Boolean),
    ...Array.from(short, (sign) => (sign === '/' ? 'top' : 'exclude')),
    ...(ignoresCase ? ['icase'] : []),
  ];
  const isFromRoot = !folder || magic.includes('top') || /^(?:[a-z]:)?\//i.test(path);
  // A class of one character escapes it on every system, and a backslash doesn't.
  const prefix = magic.includes('literal') ? folder : folder.replace(/[*?[]/g, '[$&]');
  const whole = isFromRoot ? path : `${prefix}/${path}`;
  return magic.length || whole.startsWith(':') ? `:(${magic.join(',')})${whole}` : whole || '.';
}
