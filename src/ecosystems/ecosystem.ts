import type { Folder, Format } from '../formats/format.js';
import type { Splice } from '../text/spans.js';
import type { Dialect } from '../versioning/ranges.js';

/** All that is known of one language's or package manager's projects. Its functions are pure. */
export interface Ecosystem<Type extends string = string> {
  /** How its files hold a version, and which lockfiles and modules follow them. */
  formats?: Format<Type>[];
  /** The files that are looked for when a project names none. `*` stands for any name. */
  manifests: string[];
  /**
   * Further files of a project in this folder that may give the version, such as the one that a gemspec names. They come
   * after all `manifests`, and one that has another version than the file before it is left alone.
   */
  discover?(folder: Folder): FoundFile[];
  /** Files that only repeat the version, such as a package's `__version__`. They follow where they equal it. */
  copies?(folder: Folder): FoundFile[];
  /** Its own rule for which releases a project in this folder can make, whether or not a file holds the version. */
  releaseRule?(folder: Folder): ReleaseRule | undefined;
  /** Files that show a folder to be one of its projects, though they hold no version. */
  markers?: string[];
  /** For an ecosystem that has a marker in every source folder: whether this one is a project's top. */
  isTop?(folder: Folder): boolean;
  spelling?: Spelling;
  /** Its lockfiles that need no entry of their own, each with the manifest that it follows. */
  lockfiles?: Record<string, string>;
  /** A manifest that may take its version from another of the same name. */
  inheriting?: string;
  workspace?: WorkspaceRules;
  publishing?: Publishing;
}

/** An entry as in `bumpFiles`, relative to the folder. The file needn't exist. */
export interface FoundFile {
  filename: string;
  type?: string;
  key?: string;
}

export interface ReleaseRule {
  /** The file that the rule comes from. `"!name"` in `bumpFiles` turns it off. */
  filename: string;
  /** What stands in this release's way, if anything. */
  check(release: {
    previousVersion: string;
    version: string;
    tag: string;
  }): { message: string; hint: string } | undefined;
}

/** How an ecosystem's versions differ from SemVer's. */
export interface Spelling {
  /** A version that is written its way, as SemVer. */
  read?(version: string): string;
  /** Its own order of two versions; undefined where that is SemVer's. */
  compare?(a: string, b: string): number | undefined;
}

/** How an ecosystem finds the members of a workspace, and what they need of each other. `root` is its top folder. */
export interface WorkspaceRules {
  manifest: string;
  dialect: Dialect;
  /** Whether the range `*` still finds a member that is at a prerelease. */
  starTakesPrereleases(root: Folder): boolean;
  /** The folders of the members that the root declares. */
  members(root: Folder): string[];
  nameOf(text: string): string | undefined;
  /** A manifest's requirements on the packages that `isMember` knows. */
  requirements(
    text: string,
    holder: string,
    root: Folder,
    isMember: (name: string) => boolean,
  ): Requirement[];
  /** For a member whose version is kept in the root's manifest: its key there. */
  sharedVersionKey?(text: string): string | undefined;
  rewriteManifest: RewriteRanges;
  /** The root's lockfiles that repeat ranges. */
  lockfiles: Record<string, RewriteRanges>;
}

export type RewriteRanges = (text: string, changes: readonly RangeChange[]) => Splice[];

/** What a manifest says that it needs. */
export interface Requirement {
  /** The name that the manifest uses. */
  key: string;
  /** The name of the package that is meant. */
  target: string;
  range: string;
  /** It is needed for development only, or on behalf of others. */
  dev: boolean;
  /** It can only mean the workspace's own package. Otherwise it does so if its range lets that in. */
  local: boolean;
  /** The range is written in this manifest, and not inherited. */
  written: boolean;
}

/** A range that a release rewrites. */
export interface RangeChange {
  /** The way from the workspace's root to the manifest's folder; empty for the root. */
  holder: string;
  key: string;
  from: string;
  to: string;
}

export interface Publishing {
  /** A package is of this ecosystem when it has this version file. */
  manifest: string;
  /** The program that publishes the project, by the files in its folder and above. */
  client(has: (filename: string) => boolean): string;
  /** The command to suggest: for these members of a workspace, or else for the one package. */
  command(client: string, members: readonly string[] | undefined): string;
}
