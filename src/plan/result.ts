import { posix } from 'node:path';
import { membersOf, type Project, type Workspace } from '../core/facts/project.js';
import { groupBy } from '../core/text/values.js';
import type { Level } from '../core/versioning/scheme.js';
import type { Plan } from './plan.js';
import { shownPreviousVersion } from './scopes.js';

export interface Release {
  name: string;
  /** The package's folder, relative to `cwd`. */
  path: string;
  /** The same as `version` where a first version is named, and no file or tag had one. */
  previousVersion: string;
  version: string;
  tag: string;
  /** Null for a first version, when the version stays, or when the scheme has no such levels. */
  level: Level | null;
  reason: string;
  notes: string;
  /** The files that the release changes, relative to `cwd`. */
  files: string[];
}

export type PublishStatus = 'done' | 'already' | 'staged' | 'skipped' | 'failed' | 'pending';

export interface PublishItem {
  name: string;
  version: string;
  tag: string;
  /** `push`, or a key of `targets`. */
  target: string;
  status: PublishStatus;
  url?: string;
  /** What couldn't be seen to be there. */
  unchecked?: string;
}

export interface SnapshotOptions {
  /** Sends the next version to npm as a throw-away prerelease, under this dist-tag or `canary`. */
  snapshot?: boolean | string | undefined;
}

export interface PublishResult {
  /** Something left the machine or, in a dry run, would. */
  published: boolean;
  dryRun: boolean;
  items: PublishItem[];
}

/** Under `publish` it has the keys of a PublishResult too. */
export interface ReleaseResult extends Partial<PublishResult> {
  /** A release was made or, in a dry run, would be. */
  released: boolean;
  dryRun: boolean;
  /** The release commit; null when none was made. */
  commit: string | null;
  releases: Release[];
}

export const NO_RELEASE: Readonly<ReleaseResult> = {
  released: false,
  dryRun: false,
  commit: null,
  releases: [],
};

export function resultOf(project: Project, plan: Plan, dryRun: boolean, commit?: string): ReleaseResult {
  const { settings, workspace } = project;
  const filesOf = filesByPackage(plan, workspace);
  const releases = (settings.unreleased ? [] : plan.releases).flatMap((release) =>
    membersOf(workspace, release.pkg).map(({ name, path }) => ({
      name,
      path,
      previousVersion: shownPreviousVersion(release),
      version: release.version,
      tag: release.tag,
      level: release.level ?? null,
      reason: release.reason,
      notes: release.notes,
      files: filesOf(path),
    })),
  );
  return { released: releases.length > 0, dryRun, commit: commit ?? null, releases };
}

/** A file in a released package's folder is that package's. The others, such as the root's lockfile, are everyone's. */
function filesByPackage({ releases, edits }: Plan, workspace?: Workspace): (path: string) => string[] {
  const released = new Set(releases.flatMap(({ pkg }) => membersOf(workspace, pkg).map(({ path }) => path)));
  const names = new Set([...edits.bump, ...edits.changelog].map(({ name }) => name));
  const owned = groupBy(names, (name) => {
    let folder = posix.dirname(name);
    while (folder !== '.' && !released.has(folder)) folder = posix.dirname(folder);
    return folder;
  });
  return (path) => [...(path === '.' ? [] : (owned.get(path) ?? [])), ...(owned.get('.') ?? [])];
}
