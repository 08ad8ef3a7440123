import type { GitState } from '../core/facts/facts.js';
import type { Project } from '../core/facts/project.js';
import { isHighestStable, tagsOf } from '../core/facts/releases.js';
import type { Tag } from '../core/versioning/tags.js';
import type { Artifact, Sent } from '../ecosystems/registry.js';
import type { TaggedRelease } from '../plan/publish/due.js';
import type { TargetAnswer, Wanted } from '../plan/publish/plan.js';
import type { Repository } from '../system/git/repository.js';
import type { Reporter } from '../system/terminal/reporter.js';
import type { Toolbox } from './tools.js';

/** The working tree in which an upload is built and packed. */
export interface Tree {
  /** It is a temporary worktree of the tag, and not the checkout. */
  isWorktree: boolean;
  /** Where a path of the checkout is in this tree. */
  at: (path: string) => string;
}

/** The way to ask a target about one thing that it should have, and to send that. */
export interface PublishTask extends Wanted {
  /** Whether this task must be left out if `other` fails. */
  waitsFor(other: PublishTask): boolean;
  /** Asks the target, and changes nothing. */
  ask(): Promise<TargetAnswer>;
  /** Refuses what can't be sent from the checkout. `isBuilt` is false while hooks may yet make or change files. */
  check?(isBuilt: boolean): void | Promise<void>;
  /** The last work before anything leaves, after `scripts.prepublish`. It may run the project's scripts, or find that the tag has nothing to send. */
  prepare?(tree: Tree): Promise<'skipped' | void>;
  send(): Promise<Sent>;
}

/** What it takes to reach the remote and the forge. */
export interface RemoteContext {
  project: Project;
  repository: Repository;
  git: GitState;
  reporter: Reporter;
  signal: AbortSignal;
}

/** What it takes to ask the targets, and to send to them. */
export interface PublishContext extends RemoteContext {
  /** The tags that the remote had before this run. */
  remoteTags: readonly Tag[];
  tools: Toolbox;
  notesOf(release: TaggedRelease): Promise<string>;
  /** The checkout's files, from git's root, that would make the artifact another than the tag's. */
  filesNotOfTag(wanted: Wanted, artifact: Pick<Artifact, 'folder' | 'contents'>): Promise<string[]>;
}

/** Whether no tag here or on the remote has a higher stable version of the package. */
export function isHighest({ git, remoteTags }: PublishContext, { pkg, version }: TaggedRelease): boolean {
  return [git.tags, remoteTags].every((tags) => isHighestStable(pkg, version, tagsOf(pkg, tags)));
}
