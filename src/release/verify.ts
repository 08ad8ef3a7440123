import { ReleaseError } from '../errors.js';
import { committedVersions } from '../plan/carried.js';
import type { Plan } from '../plan/plan.js';

/** A hook may have taken the bump back, or kept it out of the commit. */
export async function verifyVersions({ releases, edits, survey }: Plan, commit: string): Promise<void> {
  const written = new Map(edits.bump.map(({ path, after }) => [path, after]));
  const files = releases
    .flatMap(({ bumps, version, track }) =>
      bumps.length
        ? bumps.map(({ file }) => file)
        : version === track.current && !track.pkg.settings.skip.files
          ? (track.pkg.source ?? [])
          : [],
    )
    .filter(
      (file) => survey.project.tree.canCommit(file.path) && (!file.entry.updater || file.isPackageFile),
    );
  const found = await committedVersions(survey.repository, commit, files);
  for (const [index, file] of files.entries()) {
    const expected = await file.updater.read(written.get(file.path) ?? file.text);
    if (found[index] === undefined || found[index] === expected) continue;
    throw new ReleaseError(
      'VERSION_MISMATCH',
      `In the commit to be tagged, ${file.entry.filename} says ${found[index] ?? 'no version'} instead of ${expected}.`,
      {
        hint: "Check what the release's hooks and git's hooks do to that file.",
      },
    );
  }
}
