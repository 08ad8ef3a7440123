import type { Folder, Format } from '../core/formats/format.js';
import type { Splice } from '../core/text/spans.js';
import type { Majors } from '../core/versioning/tags.js';
import type { Registry } from './registry.js';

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
  /** Files further down that may hold the version. A release names those that it leaves behind, and doesn't write them. */
  mentions?(folder: Folder): FoundFile[];
  /** Its own rule for which releases a project in this folder can make, whether or not a file holds the version. */
  releaseRule?(folder: Folder): ReleaseRule | undefined;
  /** Tells which majors belong to this folder, where each major has a folder of its own and all share one tag format. */
  majors?(folder: Folder, folderName: string): Majors | undefined;
  /** Files that show a folder to be one of its projects, though they hold no version. */
  markers?: string[];
  /** Tells whether this folder is a project's top, for an ecosystem that has a marker in every source folder. */
  isTop?(folder: Folder): boolean;
  spelling?: Spelling;
  /** Its lockfiles that need no entry of their own, each with the manifest that it follows. */
  lockfiles?: Record<string, string>;
  /** A manifest that may take its version from another of the same name. */
  inheriting?: string;
  build?: BuildRules;
  workspace?: WorkspaceRules;
  registry?: Registry;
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
  /** Returns the reason to refuse this release, if there is one. */
  check(release: {
    previousVersion: string;
    version: string;
    tag: string;
  }): { message: string; hint: string } | undefined;
}

/** How an ecosystem's versions differ from SemVer's. */
interface Spelling {
  /** Converts a version in the ecosystem's spelling to SemVer. */
  read?(version: string): string;
  /** The way back; undefined where the ecosystem has no such version. */
  write?(version: string): string | undefined;
  /** Its own order of two versions; undefined where that is SemVer's. */
  compare?(a: string, b: string): number | undefined;
}

/** For an ecosystem whose projects may start out without a version. */
export interface BuildRules {
  /** The manifests of the projects that are built from this folder. */
  manifests(folder: Folder): string[];
  /** Whether the manifest, or anything in the build around it, gives it a version. A computed one counts. */
  setsVersion(root: Folder, manifest: string): boolean;
  /** What to insert so that the manifest has this version; undefined where it has no place for one. */
  addVersion(text: string, version: string, filename: string): { at: number; text: string } | undefined;
}

/** How an ecosystem finds the members of a workspace. `root` is its top folder. */
export interface WorkspaceRules {
  /** The names that a member's manifest may have. */
  manifests: string[];
  /** The folders of the members that the root declares. */
  members(root: Folder): string[];
  /** Members that nothing declares, among these folders or else anywhere. */
  search?(root: Folder, folders: readonly string[] | undefined): string[];
  nameOf(text: string): string | undefined;
  /** Whether a member is a package, and not part of the one around it. By default, one that has a name is. */
  isPackage?(text: string): boolean;
  /** Where a member's version is: in its own manifest, or at a key of the root's. Without this, its files are detected. */
  versionIn?(text: string): { sharedKey?: string | undefined };
  /** The tags that the ecosystem itself reads. */
  tagFormat?: string;
  /** The root's files that keep the version of a workspace in fixed mode. */
  fixedVersionFiles?: string[];
  dependencies?: DependencyRules;
}

/** What members need of each other, and where that is written. */
export interface DependencyRules {
  /** Whether the range lets the version in. */
  allows(range: string, version: string): boolean;
  /** The range for a new version, in the same style. */
  follow(range: string, version: string): string;
  /** The range that lets only this version in, for a snapshot. */
  pin?(range: string, version: string): string;
  /** Whether the range `*` misses a member that is at a prerelease. */
  starMissesPrereleases?(root: Folder): boolean;
  /** One spelling for all that name the same package. */
  normalName?(name: string): string;
  /** What others call the member in this folder, where its manifest's name doesn't tell. */
  nameIn?(folder: Folder): string | undefined;
  /** The files that may have a member's requirements, where its manifest isn't the only one. They needn't exist. */
  filesIn?(folder: Folder): string[];
  /** A file's requirements on the packages that `isMember` knows. */
  requirements(
    text: string,
    manifestFolder: string,
    root: Folder,
    isMember: (name: string) => boolean,
    filename: string,
  ): Requirement[];
  rewrite: RewriteRanges;
  /** The lockfiles that repeat ranges, in the root or in a member's folder. */
  lockfiles?: Record<string, RewriteRanges>;
  /** Those that can't be edited, each with the command that renews it. */
  sealedLockfiles?: Record<string, string>;
  /** The command that moves a sealed range. */
  renewal?(key: string, version: string): string;
  shared?: SharedTables;
}

/** The root's tables of dependencies that members refer to, such as catalogs. */
export interface SharedTables {
  files: string[];
  /** What each entry says, by an id. */
  entries(text: string, filename: string): Map<string, string>;
  /** The ids that a member's manifest refers to. */
  usedBy(manifest: string): string[];
}

export type RewriteRanges = (text: string, changes: readonly RangeChange[], filename: string) => Splice[];

/** What a manifest says that it needs. */
export interface Requirement {
  /** The name that the manifest uses. */
  key: string;
  /** The name of the package that is meant. */
  target: string;
  range: string;
  /** The table that it is in, where one file may have it in several. */
  section?: string;
  /** It is needed for development only, or on behalf of others. */
  dev: boolean;
  /** The user of the package provides it, so a range that fits stays. */
  peer?: boolean;
  /** It can only mean the workspace's own package. Otherwise it does so if its range lets that in. */
  local: boolean;
  /**
   * An `inherited` range follows where it is written. A `bound` one stands for something else too, and a `sealed` one is tied to
   * a checksum of published code, so neither can follow.
   */
  writing: 'own' | 'inherited' | 'bound' | 'sealed';
  /** The file that has the range, from the root, where that isn't the manifest. */
  file?: string;
}

/** A range that a release rewrites. */
export interface RangeChange extends Pick<Requirement, 'key' | 'section'> {
  /** It is relative to the workspace's root, or to the lockfile that is rewritten, and empty where they are the same. */
  manifestFolder: string;
  from: string;
  to: string;
}
