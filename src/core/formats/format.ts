import type { Span, Splice } from '../text/spans.js';

/** What the user said about a file. */
export interface FileHints {
  /** The file's name, without its folder. */
  name: string;
  /** A dotted path to the version, for the formats that have keys. */
  key?: string | undefined;
  pattern?: string | RegExp | undefined;
  /** Only the pattern's matches of one version count: `expected` if one holds it, else the first match's. */
  current?: boolean | undefined;
  /** The version that the file probably holds, for where nothing marks the version's end. */
  expected?: string | undefined;
}

/** A version that was found in a text. */
export interface Located {
  version: string;
  /** The version with the build counter that the format adds by itself, where it has one. */
  withCounter?: string;
  /** The changes to that same text that make it hold another version. */
  rewrite(version: string): Splice[];
  /** What `version` will be after `rewrite`, where the format can't keep every version as it is given. */
  readsBackAs?(version: string): string;
}

export type ScalarValue = string | number | boolean | null;

/** A single value at a key. The span takes in its quotes, if it has any. */
export interface Scalar extends Span {
  value: ScalarValue;
  /** Source text for another value, quoted like this one where the syntax allows. */
  render(value: ScalarValue): string;
}

/** A file that repeats a manifest's version, such as its lockfile. One that doesn't exist is passed over. */
export interface Follower {
  /** Relative to the manifest's folder. */
  filename: string;
  /** Take the nearest one in the parent folders too, where a workspace keeps it. */
  upward?: boolean;
  /** `member` is the way from the follower's folder to the manifest's: empty, or such as `packages/lid`. */
  rewrite(text: string, version: string, member: string): Splice[];
}

/** A read-only view of the files in and around a folder. Paths are relative to it. */
export interface Folder {
  /** What `look` makes of a file's text; undefined if there is no such file. */
  read<T>(filename: string, look: (text: string) => T): T | undefined;
  /** The view from another folder. */
  from(folder: string): Folder;
  has(filename: string): boolean;
  glob(patterns: readonly string[]): string[];
  /** Whether the path matches one of the globs, as `glob` would compare them. */
  matches(path: string, patterns: readonly string[]): boolean;
  /** A path that a file gives, in git's spelling. `glob` answers in that too. */
  gitName: (path: string) => string;
}

/**
 * Finds where a kind of file keeps its version. Reading and writing both follow from that.
 * Its functions are pure, and throw a SyntaxProblem for a text that is broken or ambiguous.
 */
export interface Format<Type extends string = string> {
  /** What an entry's `type` calls it. An ecosystem may refine a general format for its own files, under the same type. */
  type: Type;
  /** Whether a file of this name has this format when the user gives no `type`. */
  matches(name: string): boolean;
  /** Undefined when the file holds no version of its own. */
  locate(text: string, file: FileHints): Located | undefined;
  /** The value at a dotted path, for stamps. */
  scalar?(text: string, key: string, file: FileHints): Scalar | undefined;
  describe?(text: string, file: FileHints): Description;
  followers?(text: string, file: FileHints, folder: Folder): Follower[];
}

export interface Description {
  name?: string | undefined;
  private?: boolean | undefined;
}
