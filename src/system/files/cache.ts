import { existsSync, readdirSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import type { FileText } from '../../core/facts/files.js';
import { decode } from '../../core/text/encoding.js';
import { picomatch, splitNegated } from '../../core/text/globs.js';
import { rememberTexts } from '../../core/text/lazy.js';
import type { FileRef } from '../../core/updaters/edit.js';
import { expand, realPath, relativePath } from './paths.js';
import { isFile, readBytes } from './read.js';

/** Reads each file once, and remembers what was looked for. `replacements` take the place of what is on disk. */
export class FileCache {
  readonly #replacements: Map<string, Buffer | undefined>;
  readonly #texts = new Map<string, FileText | undefined>();
  readonly #namesIn = rememberTexts((folder) => (existsSync(folder) ? readdirSync(folder).sort() : []));
  readonly #matches = new Map<string, string[]>();
  readonly #missed = new Set<string>();
  readonly #present = new Map<string, string>();
  readonly #searches: { folder: string; patterns: readonly string[] }[] = [];

  constructor(replacements: Iterable<[string, Buffer | undefined]> = []) {
    this.#replacements = new Map(replacements);
  }

  isReplaced(path: string): boolean {
    return this.#replacements.has(path);
  }

  read({ path, name, encoding }: FileRef): FileText | undefined {
    if (!this.#texts.has(path) || encoding) {
      const bytes = this.isReplaced(path) ? this.#replacements.get(path) : readBytes(path, name);
      const decoded = bytes && decode(bytes, encoding);
      this.#texts.set(path, decoded && { text: decoded.text, legacy: decoded.legacy });
      if (!bytes && !this.isReplaced(path)) this.#missed.add(path);
    }
    return this.#texts.get(path);
  }

  has(path: string): boolean {
    return this.locate(path) !== undefined;
  }

  /** The file's path with links followed; undefined if there is no such file. */
  locate(path: string): string | undefined {
    if (this.#present.has(path) || this.#missed.has(path)) return this.#present.get(path);
    if (isFile(path)) return this.#present.set(path, realPath(path)).get(path);
    this.#missed.add(path);
    return undefined;
  }

  /** Those of `names` that are files in the folder, in that order. A leading `*` stands for any name. */
  find(folder: string, names: readonly string[]): string[] {
    const present = this.#namesIn(folder);
    this.noteSearch(folder, names);
    const withEnding = (name: string): string[] => present.filter((each) => each.endsWith(name.slice(1)));
    return names
      .filter((name) => name.startsWith('*') || name.includes('/') || present.includes(name))
      .flatMap((name) => (name.startsWith('*') ? withEnding(name) : name))
      .filter((name) => present.includes(name.split('/')[0] ?? '') && this.has(resolve(folder, name)));
  }

  /** The files that the globs match. A plain path stands for itself, whether or not it exists. */
  expand(folder: string, patterns: readonly string[]): string[] {
    this.noteSearch(folder, patterns);
    const key = [folder, ...patterns].join('\0');
    const matches = this.#matches.get(key) ?? expand(patterns, folder);
    this.#matches.set(key, matches);
    return [...matches];
  }

  noteSearch(folder: string, patterns: readonly string[]): void {
    this.#searches.push({ folder, patterns });
  }

  /** Those of the absent files that a read or a search so far would have found, had they been there. */
  wouldHaveFound(absent: readonly string[]): string[] {
    if (absent.length === 0) return [];
    const matchers = this.#searches.map(({ folder, patterns }) => {
      const { included, excluded } = splitNegated(patterns);
      const isMatch = picomatch()(included, { ignore: excluded });
      return (path: string) => path.startsWith(folder + sep) && isMatch(relativePath(folder, path));
    });
    return absent.filter((path) => this.#missed.has(path) || matchers.some((matches) => matches(path)));
  }
}
