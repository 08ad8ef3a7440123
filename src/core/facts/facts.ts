import type { Settings } from '../../config/types.js';
import type { NodeManager } from '../../ecosystems/npm/members.js';
import type { findCi } from '../../forges/index.js';
import type { FileForm, FileRef } from '../updaters/edit.js';
import type { Tag } from '../versioning/tags.js';
import type { Baseline } from './baseline.js';
import type { Files, VersionMention } from './files.js';
import type { History } from './history.js';
import type { Package, Project, VersionFile } from './project.js';

/** All that planning knows. They are values: nothing here can reach git, the disk or the terminal. */
export interface Facts {
  project: Project;
  files: Files;
  uncommitted: Uncommitted;
  git: GitState;
  history: History;
  mentions: ReadonlyMap<Package, VersionMention[]>;
  /** These are looked for only where a single package has no version. */
  versionsBelow: readonly VersionBelow[];
  /** It is read only where no file has a single package's version. */
  unversioned?: Unversioned | undefined;
  /** What `extraFiles` of the root and of each member matches, before any hook has run. */
  extraFiles: ReadonlyMap<Settings, FileRef[]>;
  /** How git wants the changelogs that don't show that by themselves. */
  forms: ReadonlyMap<string, FileForm>;
  /** The program that publishes npm packages here. */
  npmClient: NodeManager;
}

/** What publishing is planned from. The remote and the targets are asked afterwards, about what this plan names. */
export interface PublishFacts {
  project: Project;
  git: GitState;
  baselines: readonly Baseline[];
  /** It is read only where a merged release waits for its tag. */
  history: History | undefined;
  /** The branches that contain HEAD, where it is detached. */
  branches: readonly string[];
  isShallow: boolean;
}

/** A subfolder with a version of its own, in a file or a tag. */
export interface VersionBelow {
  folder: string;
  file: VersionFile | undefined;
  tag: Tag | undefined;
  /** `--workspaces` would release it. */
  isMember: boolean;
}

/** The parts of a project that a plain tag gives no version. */
export interface Unversioned {
  /** The manifests that could have a version, and get none from the build. */
  manifests: readonly { filename: string }[];
  /** The folders of the modules that their ecosystem finds only by tags of their own. */
  modules: readonly string[];
}

/** What the changes to release files that aren't committed yet amount to. */
export interface Uncommitted {
  /** The version files that have another version than in the last commit. */
  bumped: ReadonlySet<VersionFile>;
  /** The changelogs whose only unstaged change is a generated Unreleased section, which is nobody's work. */
  generated: ReadonlySet<string>;
}

export interface GitState {
  head: string;
  /** The branch's full name, or `HEAD`. */
  ref: string;
  /** Sorted by name. */
  tags: Tag[];
  /** The addresses that the repository may have on the web, the likeliest first. */
  remoteUrls: readonly string[];
  /** The remote or address that `git push` would use. */
  pushRemote: string | undefined;
  /** Where this branch goes on that remote, if git must be told: as a refspec in its config says, or to its own name. */
  pushesTo: string | undefined;
  /** An upstream of another name, where git's config doesn't say which of the two a push is for. */
  otherUpstream: string | undefined;
  /** The forge's CI that this runs in. */
  ci: ReturnType<typeof findCi>;
  hasIdentity: boolean;
  /** What git's config wants signed. */
  signs: { commits: boolean; tags: boolean };
  lineEnds: { autocrlf: true | string | undefined; eol: string | undefined };
  /** The git command that was started and not finished. */
  operation: string | undefined;
  /** The path of the index's lock, while there is one. */
  indexLock: string | undefined;
}
