import type { Snapshot } from '../files/read.js';
import type { Move } from '../project/owners.js';
import type { Project } from '../project/project.js';
import type { Change, Edit } from '../updaters/edit.js';
import { rangeChanges } from './range-changes.js';
import { stampChanges } from './stamps.js';
import { versionChanges, type Bump } from './version-changes.js';

/** An edit with the texts that it had in the plan. */
export interface PlannedEdit extends Edit {
  before: string | undefined;
  after: string;
}

/** All that the bump step changes. Stamps come first, so that one on the version's own key doesn't get the last word. */
export async function bumpChanges(
  project: Project,
  moves: readonly Move[],
  bumps: readonly Bump[],
): Promise<Change[]> {
  const versions = new Map(moves.map(({ pkg, version }) => [pkg, version]));
  return [
    ...(await stampChanges(project, moves)),
    ...(await versionChanges(project, bumps)),
    ...rangeChanges(project, versions),
  ];
}

/** Runs the edits on the files as they are now, and keeps those that change something. */
export async function tryOut(snapshot: Snapshot, edits: readonly Edit[]): Promise<PlannedEdit[]> {
  const planned: PlannedEdit[] = [];
  for (const edit of edits) {
    const before = snapshot.text(edit.path, edit.name);
    const after = await edit.apply(before);
    if (after !== before) planned.push({ ...edit, before, after });
  }
  return planned;
}
