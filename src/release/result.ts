import { posix } from 'node:path';
import type { Plan } from '../plan/plan.js';
import { membersOf } from '../project/project.js';
import { groupBy } from '../text/values.js';
import type { Level } from '../versioning/scheme.js';

export interface Release {
  name: string;
  /** The package's folder, relative to `cwd`. */
  path: string;
  previousVersion: string;
  version: string;
  tag: string;
  /** Null when the version stays, or the scheme has no such levels. */
  level: Level | null;
  reason: string;
  notes: string;
  /** The files that the release changes, relative to `cwd`. */
  files: string[];
}

export interface ReleaseResult {
  /** A release was made or, in a dry run, would be. */
  released: boolean;
  dryRun: boolean;
  /** The release commit; null when none was made. */
  commit: string | null;
  releases: Release[];
}

export function resultOf(plan: Plan, dryRun: boolean, commit?: string): ReleaseResult {
  const { project } = plan.survey;
  const filesOf = filesByPackage(plan);
  const releases = (project.session.settings.unreleased ? [] : plan.releases).flatMap(
    ({ pkg, previousVersion, version, tag, level, reason, notes }) =>
      membersOf(project, pkg).map(({ name, path }) => ({
        name,
        path,
        previousVersion,
        version,
        tag,
        level: level ?? null,
        reason,
        notes,
        files: filesOf(path),
      })),
  );
  return { released: releases.length > 0, dryRun, commit: commit ?? null, releases };
}

/** A file in a released package's folder is that package's. The others, such as the root's lockfile, are everyone's. */
function filesByPackage({ survey, releases, edits }: Plan): (path: string) => string[] {
  const released = new Set(
    releases.flatMap(({ pkg }) => membersOf(survey.project, pkg).map(({ path }) => path)),
  );
  const names = new Set([...edits.bump, ...edits.changelog].map(({ name }) => name));
  const owned = groupBy(names, (name) => {
    let folder = posix.dirname(name);
    while (folder !== '.' && !released.has(folder)) folder = posix.dirname(folder);
    return folder;
  });
  return (path) => [...(path === '.' ? [] : (owned.get(path) ?? [])), ...(owned.get('.') ?? [])];
}
