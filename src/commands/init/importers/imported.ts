import { posix } from 'node:path';
import type { TypeRule } from '../../../core/commits/types.js';

/** What another release tool's config says, in Tagwright's terms. */
export interface Imported {
  tool: string;
  /** The files that were read. */
  from: string[];
  /** For the root, or shared by all packages. `files` are the root's alone. */
  options: ImportedOptions;
  /** Set when the tool releases several packages. */
  mode?: 'independent' | 'fixed';
  /** Names or globs that share one version. */
  groups?: string[][];
  releasesPrivate?: boolean;
  dependents?: 'out-of-range' | 'never';
  /** By folder, and only where the tool lists them. Each has what differs from `options`. */
  packages?: Record<string, ImportedPackage>;
  /** Names or globs of the packages that the tool never releases. */
  ignored?: string[];
  branches?: Record<string, { prerelease?: string }>;
  /** Short phrases for what was not carried over, such as "the plugin @semantic-release/exec". */
  left: string[];
}

export interface ImportedOptions {
  /** The whole format, with {{version}}, and perhaps {{name}}, {{path}}, {{folder}} or {{unscoped}}. */
  tagFormat?: string;
  infile?: string;
  skipChangelog?: boolean;
  types?: TypeRule[];
  preset?: string;
  /**
   * The rule below 1.0.0. With true, a breaking change is a minor and a feature a patch. With 'breaking', a feature
   * stays a minor. With false, the usual levels hold.
   */
  preMajor?: boolean | 'breaking';
  prerelease?: string;
  releaseCommitMessageFormat?: string;
  noBumpWhenEmptyChanges?: boolean;
  /** Where the tool writes the version. The caller checks that each exists and holds it. */
  files?: ImportedFile[];
  aliasTags?: string[];
}

export type ImportedPackage = ImportedOptions & { name?: string };

/** A file that keeps the version in several ways has an entry for each. */
export interface ImportedFile {
  /** Relative to the package's folder. */
  filename: string;
  type?: string;
  key?: string;
  /** The tool replaces the version on each line that this regular expression matches. */
  lines?: string;
}

/** What one tool's reader returns. The files and the phrases are collected while it reads. */
export type Carried = Omit<Imported, 'tool' | 'from' | 'left'>;

/** The way from a package's folder to a file, where both are given from the root. */
export function fromPackage(folder: string, path: string): string {
  return posix.relative(`/${folder}`, `/${path}`);
}

export function nonEmpty<T>(items: T[]): T[] | undefined {
  return items.length > 0 ? items : undefined;
}

export type Branch = readonly [name: string, prerelease?: string | undefined];

/** Undefined for no branches, since an empty `branches` would allow a release from none. */
export function branchRules(branches: readonly Branch[]): Imported['branches'] {
  if (branches.length === 0) return undefined;
  return Object.fromEntries(branches.map(([name, prerelease]) => [name, { prerelease }]));
}

export function allowedBranches(names: readonly string[]): Imported['branches'] {
  return branchRules(names.map((name) => [name]));
}
