import type { Files } from '../facts/files.js';
import type { VersionFile } from '../facts/project.js';
import { relativePath } from '../files/paths.js';
import { readBytes } from '../files/read.js';
import { changedPaths, readFiltered } from '../git/objects.js';
import type { Repository } from '../git/repository.js';
import { isBump } from '../plan/cascade.js';
import type { Plan, PlannedRelease } from '../plan/plan.js';
import { versionsInCommits } from '../read/committed.js';
import { toArray } from '../text/values.js';

/**
 * What is wrong with the commit that is about to be tagged, if anything. A hook may have taken a change back or kept it
 * out, and git passes over some files without a word.
 */
export async function problemWithCommit(
  repository: Repository,
  { base, head }: { base: string; head: string },
  { releases, edits, committed }: Plan,
  { status }: Files,
): Promise<string | undefined> {
  const written = new Map(edits.bump.map(({ path, after }) => [path, after]));
  const files = releases
    .flatMap(filesThatSayIt)
    .filter((file) => status.get(file.path)?.committable && (!file.entry.updater || file.isPackageFile));
  const [found, changed] = await Promise.all([
    versionsInCommits(
      repository,
      files.map((file) => ({ file, commit: head })),
    ),
    changedPaths(repository, base, head),
  ]);
  for (const [index, file] of files.entries()) {
    const expected = await file.updater.read(written.get(file.path) ?? file.text);
    if (found[index] !== expected)
      return `${file.entry.filename} says ${found[index] ?? 'no version'} instead of ${expected}`;
  }
  // A file that the commit doesn't change is right only if that is how a hook left it.
  const inCommit = new Set(changed);
  const text = (bytes: Buffer | undefined): string | undefined =>
    bytes?.toString('latin1').replaceAll('\r\n', '\n');
  for (const { path, name } of committed) {
    const inGit = relativePath(repository.root, path);
    if (
      !inCommit.has(inGit) &&
      text(await readFiltered(repository, head, inGit)) !== text(readBytes(path, name))
    )
      return `${name} lacks the release's changes`;
  }
  return undefined;
}

function filesThatSayIt(release: PlannedRelease): VersionFile[] {
  const { bumps, pkg } = release;
  if (bumps.length) return bumps.map(({ file }) => file);
  return isBump(release) || pkg.settings.skip.files ? [] : toArray(pkg.source);
}
