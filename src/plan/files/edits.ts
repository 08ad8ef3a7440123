import type { Files } from '../../core/facts/files.js';
import type { Project } from '../../core/facts/project.js';
import { contradicts } from '../../core/updaters/custom.js';
import { combine, type Edit } from '../../core/updaters/edit.js';
import { warning, type Warning } from '../../core/warnings.js';
import type { VersionChange } from '../scopes.js';
import { newVersions, plannedRanges, rangeChanges } from './range-changes.js';
import { stampChanges } from './stamps.js';
import { versionChanges, type Bump } from './version-changes.js';

/** An edit with the texts that it had in the plan. */
export interface PlannedEdit extends Edit {
  before: string | undefined;
  after: string;
}

/** All that the bump step changes. Stamps come first, so that one on the version's own key doesn't get the last word. */
export async function planBumpEdits(
  project: Project,
  files: Files,
  releases: readonly (VersionChange & { bumps: Bump[] })[],
): Promise<{ edits: PlannedEdit[]; warnings: Warning[] }> {
  const bumps = releases.flatMap((release) => release.bumps);
  const changes = [
    ...stampChanges(project, files, releases),
    ...versionChanges(files.followers, bumps),
    ...rangeChanges(plannedRanges(project, newVersions(releases)), files.lockfiles),
  ];
  const edits = await tryOut(files.texts, combine(changes));
  return { edits, warnings: await readBackUpdaters(bumps, edits) };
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

/** Notes what each of the user's updaters reads after the edits, and warns of those that leave an old version as it is. */
async function readBackUpdaters(bumps: readonly Bump[], edits: readonly PlannedEdit[]): Promise<Warning[]> {
  const warnings: Warning[] = [];
  const shapeOf = (version: string): string => version.replace(/\d+/g, '0');
  for (const bump of bumps.filter(({ file }) => file.entry.updater)) {
    const { updater, path, text, entry, version: old } = bump.file;
    const { version } = bump;
    bump.readBack = await updater.read(edits.find((edit) => edit.path === path)?.after ?? text);
    // A range, or a part of the version, may rightly stay.
    const isOld = old !== version && (contradicts(old, version) || shapeOf(old) === shapeOf(version));
    if (!isOld || bump.readBack !== old || (await updater.write(text, version)) !== text) continue;
    const message = `${entry.filename} still has the old version ${old}: its updater's writeVersion changes nothing for ${version}. Correct the updater, or take the file off bumpFiles.`;
    warnings.push(warning('LEFT_BEHIND', message));
  }
  return warnings;
}
