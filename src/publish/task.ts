import type { GitState } from '../core/facts/facts.js';
import type { Package, Project } from '../core/facts/project.js';
import type { Sent } from '../ecosystems/registry.js';
import type { TaggedRelease } from '../plan/publish/plan.js';
import type { PublishItem } from '../plan/result.js';
import type { Repository } from '../system/git/repository.js';
import type { Reporter } from '../system/terminal/reporter.js';
import type { Toolbox } from './tools.js';

/** One thing that one target should have. */
export interface PublishTask {
  release: TaggedRelease;
  /** The package that is sent: in fixed mode a member, and otherwise the release's own. */
  pkg: Package;
  name: string;
  target: string;
  /** Whether this task must be left out if `other` fails. */
  waitsFor(other: PublishTask): boolean;
  /** Asks the target, and changes nothing. */
  look(): Promise<Pick<PublishItem, 'status' | 'url'>>;
  /** Refuses what can't be sent. `filesAreFinal` is false while a release's hooks may yet make or change files. */
  check(filesAreFinal: boolean): Promise<void>;
  /** The last work before anything leaves. It may run the project's scripts. */
  prepare?(): Promise<void>;
  send(): Promise<Sent>;
}

/** What a run of the publish stage has at hand. */
export interface PublishContext {
  project: Project;
  repository: Repository;
  git: GitState;
  reporter: Reporter;
  signal: AbortSignal;
  tools: Toolbox;
  notesOf(release: TaggedRelease): Promise<string>;
  /** Whether the remote had the release's tag before this run. */
  wasPushed(release: TaggedRelease): boolean;
  /** Whether no tag here or on the remote has a higher stable version of the package. */
  isHighest(release: TaggedRelease): boolean;
}

/** The part of the context that is there before any target has been asked. */
export type RemoteContext = Pick<PublishContext, 'project' | 'repository' | 'git' | 'reporter' | 'signal'>;

/** A target's options; undefined where it is off. */
export function targetOptions<T extends object>({ settings }: Package, name: string): T | undefined {
  const given = settings.targets?.[name];
  return given ? ((given === true ? {} : given) as T) : undefined;
}
