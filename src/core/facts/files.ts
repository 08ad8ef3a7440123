import type { HookContext } from '../../config/callbacks.js';
import type { Settings } from '../../config/types.js';
import type { DependencyRules, RewriteRanges } from '../../ecosystems/ecosystem.js';
import { releaseSections } from '../changelog/document.js';
import type { Stamp } from '../stamps/types.js';
import type { Splice } from '../text/spans.js';
import type { FileRef } from '../updaters/edit.js';
import type { FileEntry } from '../updaters/updater.js';
import type { Package, VersionFile } from './project.js';

/** What git says of a file. */
export interface FileStatus {
  /** It is in the working tree, and git doesn't ignore it. */
  committable: boolean;
  /** It differs from HEAD in any way, staged or not. */
  changed: boolean;
  untracked: boolean;
  unstaged: boolean;
  staged: boolean;
  /** It is marked assume-unchanged or skip-worktree, so git would leave its changes out of a commit. */
  marked: boolean;
}

export interface FileText {
  text: string;
  /** The file is in a code page that it doesn't name. */
  legacy: boolean;
}

/** Every file that a bump may write, as it was when it was read. Maps of single files go by absolute path. */
export interface Files {
  /** A file that doesn't exist has none. */
  texts: ReadonlyMap<string, FileText>;
  status: ReadonlyMap<string, FileStatus>;
  /** The lockfiles and modules that repeat a version file's version. */
  followers: ReadonlyMap<VersionFile, FollowerFile[]>;
  /** The workspace's lockfiles that repeat ranges. */
  lockfiles: Lockfile[];
  /** The stamps of the root and of each member. */
  stamps: ReadonlyMap<Settings, StampFiles[]>;
}

export interface Lockfile extends FileRef {
  rules: DependencyRules;
  /** The member whose own it is; empty for the root's. */
  manifestFolder: string;
  /** For one that can't be edited, the command that renews it. */
  rewrite: RewriteRanges | string;
}

export interface FollowerFile extends FileRef {
  rewrite(text: string, version: string): Splice[];
}

export interface StampFiles {
  stamp: Stamp<HookContext>;
  files: FileRef[];
}

/** The releases that the package's changelog has, newest first, each with its text. */
export function writtenReleases(
  { versions }: Package,
  text = '',
): { version: string | undefined; text: string }[] {
  return releaseSections(text, (word) => versions.isValid(word)).map(({ version, start, end }) => ({
    version,
    text: text.slice(start, end),
  }));
}

/** A file that holds a package's current version. */
export interface VersionMention extends FileRef {
  text: string;
  /** For a well-known file, how its version is read. */
  entry?: FileEntry;
  /** For any other, where the last release's commit put the version. */
  offsets: number[];
}
