import { ReleaseError } from '../errors.js';
import type { Files } from '../facts/files.js';
import type { VersionFile } from '../facts/project.js';
import type { Repository } from '../git/repository.js';
import { isBump } from '../plan/cascade.js';
import type { Plan, PlannedRelease } from '../plan/plan.js';
import { committedVersions } from '../read/committed.js';
import { toArray } from '../text/values.js';

/** A hook may have taken the bump back, or kept it out of the commit. */
export async function verifyVersions(
  repository: Repository,
  commit: string,
  { releases, edits }: Plan,
  { status }: Files,
): Promise<void> {
  const written = new Map(edits.bump.map(({ path, after }) => [path, after]));
  const files = releases
    .flatMap(filesThatSayIt)
    .filter((file) => status.get(file.path)?.committable && (!file.entry.updater || file.isPackageFile));
  const found = await committedVersions(repository, commit, files);
  for (const [index, file] of files.entries()) {
    const expected = await file.updater.read(written.get(file.path) ?? file.text);
    if (found[index] === undefined || found[index] === expected) continue;
    const message = `In the commit to be tagged, ${file.entry.filename} says ${found[index] ?? 'no version'} instead of ${expected}.`;
    throw new ReleaseError('VERSION_MISMATCH', message, {
      hint: "Check what the release's hooks and git's hooks do to that file.",
    });
  }
}

function filesThatSayIt(release: PlannedRelease): VersionFile[] {
  const { bumps, pkg } = release;
  if (bumps.length) return bumps.map(({ file }) => file);
  return isBump(release) || pkg.settings.skip.files ? [] : toArray(pkg.source);
}
