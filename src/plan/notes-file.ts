import { resolve } from 'node:path';
import type { Settings } from '../config/types.js';
import { realPath } from '../files/paths.js';
import { joinedNotes, type Move } from '../project/owners.js';
import type { Edit } from '../updaters/edit.js';

/** The edit that writes `notesFile`, if there is one to write. The file is never committed. */
export function notesFileEdit(
  { cwd, notesFile }: Settings,
  releases: readonly Pick<Move, 'pkg' | 'notes'>[],
): Edit[] {
  return notesFile && releases.length
    ? [{ path: realPath(resolve(cwd, notesFile)), name: notesFile, apply: () => joinedNotes(releases) }]
    : [];
}
