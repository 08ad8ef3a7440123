import type { Files } from '../facts/files.js';
import type { Project } from '../facts/project.js';
import type { Change, Edit } from '../updaters/edit.js';
import { rangeChanges } from './range-changes.js';
import type { VersionChange } from './scopes.js';
import { stampChanges } from './stamps.js';
import { versionChanges, type Bump } from './version-changes.js';

/** An edit with the texts that it had in the plan. */
export interface PlannedEdit extends Edit {
  before: string | undefined;
  after: string;
}

/** All that the bump step changes. Stamps come first, so that one on the version's own key doesn't get the last word. */
export function bumpChanges(
  project: Project,
  files: Files,
  releases: readonly VersionChange[],
  bumps: readonly Bump[],
): Change[] {
  const versions = new Map(releases.map(({ pkg, version }) => [pkg, version]));
  return [
    ...stampChanges(project, files, releases),
    ...versionChanges(files.followers, bumps),
    ...rangeChanges(project, files.lockfiles, versions),
  ];
}

/** Runs the edits on the files as they were read, and keeps those that change something. */
export async function tryOut(texts: Files['texts'], edits: readonly Edit[]): Promise<PlannedEdit[]> {
  const planned: PlannedEdit[] = [];
  for (const edit of edits) {
    const before = texts.get(edit.path)?.text;
    const after = await edit.apply(before);
    if (after !== before) planned.push({ ...edit, before, after });
  }
  return planned;
}
