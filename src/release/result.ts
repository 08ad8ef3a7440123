import type { Plan } from '../plan/plan.js';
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
  const planned = plan.survey.project.session.settings.unreleased ? [] : plan.releases;
  const releases = planned.map(({ track: { pkg, current }, version, tag, level, reason, notes, files }) => ({
    name: pkg.name,
    path: pkg.path,
    previousVersion: current,
    version,
    tag,
    level: level ?? null,
    reason,
    notes,
    files,
  }));
  return { released: releases.length > 0, dryRun, commit: commit ?? null, releases };
}
