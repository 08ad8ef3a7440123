import { posix, sep } from 'node:path';
import type { Folder } from '../../../core/formats/format.js';
import { attempt, isRecord } from '../../../core/text/values.js';
import { withoutControls } from '../../../core/text/words.js';
import { CARGO_TOML } from '../../../ecosystems/cargo/crates.js';
import { PUBSPEC } from '../../../ecosystems/dart/index.js';
import { PACKAGE_JSON } from '../../../ecosystems/npm/files.js';
import { PYPROJECT } from '../../../ecosystems/python/layout.js';
import { parseData } from './data.js';
import { Table, type Log } from './table.js';

/** A config's file, and the keys that lead to it there. */
export type ConfigLocation = string | readonly [filename: string, ...keys: string[]];

/** Files that have another purpose, so that their being there says nothing about a tool. */
const SHARED = [PACKAGE_JSON, PYPROJECT, CARGO_TOML, PUBSPEC];
const SCRIPT_ENDINGS = ['js', 'cjs', 'mjs', 'ts', 'cts', 'mts'];

/** Reads one tool's config. It records the files that were read, and "leaves" what Tagwright can't carry over, as a phrase for the user. */
export class Reading implements Log {
  readonly from = new Set<string>();
  readonly left = new Set<string>();
  readonly seen = new Map<string, string>();
  readonly asked = new Set(['$schema']);
  readonly folder: Folder;

  constructor(folder: Folder) {
    this.folder = folder;
  }

  readonly leave = (phrase: string): undefined => void this.left.add(withoutControls(phrase));

  /** Names the settings that nobody has asked for, and never their values. One that several packages have is named once. */
  leaveUnasked(): void {
    const unasked = [...this.seen].filter(([path]) => !this.asked.has(path));
    const names = [...new Set(unasked.map(([path, key]) => (path.startsWith('packages.') ? key : path)))];
    if (names.length > 0) this.leave(`the setting${names.length > 1 ? 's' : ''} ${names.join(', ')}`);
  }

  text(filename: string): string | undefined {
    return attempt(() => this.folder.read(filename, (text) => text));
  }

  /** A file that is only consulted, such as a manifest. Its faults are not the tool's, so they aren't named. */
  peek(filename: string): Table {
    const data = attempt(() => parseData(filename, this.text(filename) ?? ''));
    return Table.of(isRecord(data) ? data : {}, new Reading(this.folder));
  }

  /** The config at the first of these places that has one, unless it is broken. */
  first(...places: ConfigLocation[]): Table | undefined {
    for (const place of places) {
      const [filename, ...keys] = typeof place === 'string' ? [place] : place;
      if (!this.folder.has(filename)) continue;
      const text = this.text(filename);
      const data = text === undefined ? undefined : attempt(() => parseData(filename, text));
      const found = keys.reduce((value, key) => (isRecord(value) ? value[key] : undefined), data);
      const isElsewhere =
        data === undefined
          ? SHARED.includes(filename) && !opensSection(text ?? '', keys)
          : keys.length > 0 && found === undefined;
      if (isElsewhere) continue;
      this.from.add(filename);
      return isRecord(found)
        ? Table.of(found, this)
        : this.leave(`${filename}, which can't be read as a config`);
    }
    return undefined;
  }

  /** A path from the root in its plain spelling. One that leads out of the project is left. */
  inProject(path: string | undefined): string | undefined {
    if (!path) return undefined;
    const plain = posix.normalize(path.replaceAll(sep, '/')).replace(/(?<=.)\/$/, '');
    const isOutside = /^(?:\.\.(?:[/\\]|$)|[/\\]|[a-z]:)/i.test(plain);
    return isOutside ? this.leave(`the path ${path}, which is outside the project`) : plain;
  }

  /** The files that the patterns match. A plain path stands for itself. */
  expand(patterns: readonly string[]): string[] {
    const inside = patterns.flatMap((pattern) => this.inProject(pattern) ?? []);
    const found = attempt(() => this.folder.glob(inside));
    return found ?? this.leave(`the files ${inside.join(', ')}, which can't be listed`) ?? [];
  }

  /** Names the configs that are programs. Each stem is a file's name without its ending. */
  leaveScripts(...stems: string[]): void {
    const names = stems.flatMap((stem) => SCRIPT_ENDINGS.map((ending) => `${stem}.${ending}`));
    for (const filename of names.filter((name) => this.folder.has(name))) {
      this.from.add(filename);
      this.leave(`${filename}, which is a program and isn't run`);
    }
  }
}

/** Whether a text too broken to parse seems to have a section at these keys. */
function opensSection(text: string, keys: readonly string[]): boolean {
  return text.includes(`[${keys.join('.')}`) || new RegExp(`"${keys.join('.')}"\\s*:\\s*{`).test(text);
}
