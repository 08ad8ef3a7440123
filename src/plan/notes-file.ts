import { resolve } from 'node:path';
import { ReleaseError } from '../errors.js';
import { realPath } from '../files/paths.js';
import { joinedNotes, type Move } from '../project/owners.js';
import type { Project } from '../project/project.js';
import type { Edit } from '../updaters/edit.js';

/** The edit that writes `notesFile`, if there is one to write. The file is replaced whole, and never committed. */
export function notesFileEdit(
  { session, packages }: Project,
  releases: readonly Pick<Move, 'pkg' | 'notes'>[],
  others: readonly Edit[] = [],
): Edit[] {
  const { cwd, notesFile } = session.settings;
  if (!notesFile || releases.length === 0) return [];
  const path = realPath(resolve(cwd, notesFile));
  if (
    [...others, ...packages.flatMap(({ files, changelog }) => [...files, changelog])].some(
      (file) => file.path === path,
    )
  ) {
    throw new ReleaseError(
      'USAGE',
      `The notes file would replace ${notesFile}, which is a version file or the changelog.`,
      { hint: 'Give --notes-file a file of its own.' },
    );
  }
  return [{ path, name: notesFile, apply: () => joinedNotes(releases) }];
}
