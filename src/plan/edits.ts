import type { Snapshot } from '../files/read.js';
import type { Edit } from '../updaters/edit.js';

/** An edit with the texts that it had in the plan. */
export interface PlannedEdit extends Edit {
  before: string | undefined;
  after: string;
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
