import { ReleaseError } from '../core/errors.js';
import type { Folder } from '../core/formats/format.js';
import type { Warning } from '../core/warnings.js';

/** How an ecosystem's packages get into its registry. It reaches the outside only through the `Tools` that it is given. */
export interface Registry<Options = object> {
  /** Its key under `targets`. */
  target: string;
  /** What each of the target's options takes: a text that isn't empty, true or false, or one of some words. */
  options: Record<keyof Options, OptionKind>;
  /** CI writes a login into these files. None of them is ever packed, so they may differ from the tag's. */
  loginFiles: string[];
  /** A prerelease there reaches only those who ask for it by its name. */
  takesSnapshots?: true;
  /** What a package has to publish there; nothing if it isn't of this ecosystem. */
  artifactsOf(source: ArtifactSource, options: Options, tools: Tools): Promise<Artifact[]>;
}

export type OptionKind = 'word' | 'flag' | string[];

export interface ArtifactSource {
  /** Absolute. */
  folder: string;
  /** The same folder in the checkout. That is `folder` itself, except in a worktree. */
  checkout: string;
  version: string;
  /** The version in the package's files. Before the release, that is the old one. */
  versionInFiles: string | undefined;
  /** The project releases no other package, so every workspace member that shares the version is published with this one. */
  isAlone: boolean;
  /** No tag of the package has a higher stable version. */
  isHighest: boolean;
  /** The tag's commit; undefined for a release that is yet to be made. */
  commit: string | undefined;
  /** The folder is in a temporary worktree of the tag, where nothing is installed or built but by `scripts.prepublish`. */
  isWorktree: boolean;
  /** The name of the snapshot, where the version is one. */
  snapshot?: string | undefined;
}

/** A package or crate that is uploaded to a registry. */
export interface Artifact {
  name: string;
  folder: string;
  /** The names of the artifacts that must be there first. */
  needs?: string[];
  isPrivate: boolean;
  /** The answer is undefined where the registry wouldn't say, so that only sending tells. A command without a `check` has no way to ask. */
  isThere?: (() => Promise<boolean | undefined>) | undefined;
  /** The checks that need no release and run none of the project's scripts. */
  check?(): void;
  /** The files that it would hold, relative to its folder. Without this, it is taken to hold no untracked ones. */
  contents?(): Promise<string[]>;
  /** Packs it and checks the result, before anything is pushed or uploaded. */
  pack?(): Promise<void>;
  send(): Promise<Sent>;
}

export interface Sent {
  status: 'done' | 'already' | 'staged' | 'skipped';
  url?: string | undefined;
  /** The message of an error that came after the registry had accepted the artifact. */
  trouble?: string;
}

export interface Ran {
  ok: boolean;
  /** Undefined where a signal ended it. */
  status: number | undefined;
  stdout: string;
  /** The end of all that it printed. */
  output: string;
}

export interface Tools {
  env: Readonly<Record<string, string | undefined>>;
  home: string;
  folder(path: string): Folder;
  /** From `path` up to git's root. */
  foldersAbove(path: string): Folder[];
  /** A `shown` program's output is passed on, and at a terminal it may ask questions. It rejects only for one that isn't installed. */
  run(
    program: string,
    args: readonly string[],
    call: { cwd: string; shown?: boolean; env?: Record<string, string | undefined> },
  ): Promise<Ran>;
  /** Reads a page, and follows no redirect. A connection that fails gives the status 0, and the reason as the text. */
  get(url: string, login?: string): Promise<{ status: number; text: string }>;
  warn(warning: Warning): void;
  /** Refuses unless the program is installed. */
  require(program: string, cwd: string): void;
  /** A new folder that is deleted at the end of the run. It starts with these files. */
  scratchFolder(files?: Record<string, string>): string;
  /** The files of a .tgz, by their paths below its top folder. */
  readPacked(tarball: string): Promise<Map<string, Uint8Array>>;
}

export function publishFailed(message: string, hint: string): ReleaseError {
  return new ReleaseError('PUBLISH_FAILED', message, { hint });
}

/** The error for a program that failed, with the end of what it said. */
export function commandFailed(what: string, { output }: Ran, hint = 'Fix what it reports.'): ReleaseError {
  return publishFailed(`${what} failed:\n${output.trim().split('\n').slice(-12).join('\n')}`.trimEnd(), hint);
}
