import { readFileSync, statSync } from 'node:fs';
import type { VersionFile } from '../core/facts/project.js';
import { MIB } from '../core/limits.js';
import { decode, sameButForLineEnds } from '../core/text/encoding.js';
import { toArray } from '../core/text/values.js';
import { someOf } from '../core/text/words.js';
import type { FileRef } from '../core/updaters/edit.js';
import { warning, type Warning } from '../core/warnings.js';
import { aboutLeftBehind, stillHolds, type LeftBehind } from '../plan/files/left-behind.js';
import type { PlannedRelease } from '../plan/plan.js';
import { isBump } from '../plan/versions/decide.js';
import { versionsAt } from '../read/committed.js';
import { relativePath } from '../system/files/paths.js';
import { readBytes, readText } from '../system/files/read.js';
import { changedPaths, readCommitted, readFiltered } from '../system/git/objects.js';
import type { Repository } from '../system/git/repository.js';
import type { Planner } from './planner.js';

/**
 * What is wrong with the commit that is about to be tagged, if anything. A hook may have taken a change back or kept it
 * out, and git passes over some files without a word.
 */
export async function problemWithCommit(
  { repository, facts, plan }: Planner,
  { base, head }: { base: string; head: string },
): Promise<string | undefined> {
  const { releases, edits, committed } = plan;
  const written = new Map(edits.bump.map(({ path, after }) => [path, after]));
  const isChecked = ({ path, entry, isPackageFile }: VersionFile): boolean | undefined =>
    facts.files.status.get(path)?.committable && (!entry.updater || isPackageFile);
  const files = releases.flatMap(filesWithNewVersion).filter(isChecked);
  const [found, doubted] = await Promise.all([
    versionsAt(repository, head, files),
    notPlainlyIn(repository, head, committed),
  ]);
  for (const [index, file] of files.entries()) {
    const expected = await file.updater.read(written.get(file.path) ?? file.text);
    if (found[index] !== expected)
      return `${file.entry.filename} says ${found[index] ?? 'no version'} instead of ${expected}`;
  }
  // A file that the commit doesn't change is right only if that is how a hook left it.
  const inCommit = new Set(doubted.length ? await changedPaths(repository, base, head) : []);
  for (const { path, name } of doubted) {
    const inGit = relativePath(repository.root, path);
    if (inCommit.has(inGit)) continue;
    const committedBytes = await readFiltered(repository, head, inGit);
    if (!sameButForLineEnds(committedBytes, readBytes(path, name)))
      return `${name} lacks the release's changes`;
  }
  return undefined;
}

/** The files that the commit has with other bytes than the working tree, and those that are too large to compare cheaply. */
async function notPlainlyIn(
  repository: Repository,
  commit: string,
  files: readonly FileRef[],
): Promise<FileRef[]> {
  const small = files.filter(({ path }) => (statSync(path, { throwIfNoEntry: false })?.size ?? MIB) < MIB);
  const blobs = await readCommitted(repository, commit, small);
  const same = new Set(small.filter(({ path }, index) => blobs[index]?.equals(readFileSync(path))));
  return files.filter((file) => !same.has(file));
}

function filesWithNewVersion(release: PlannedRelease): VersionFile[] {
  const { bumps, pkg } = release;
  if (bumps.length) return bumps.map(({ file }) => file);
  return isBump(release) || pkg.settings.skip.files ? [] : toArray(pkg.source);
}

/** Warns of the files that still have the old version after the hooks, in the working tree or in the release commit. */
export async function leftBehindNow(
  repository: Repository,
  commit: string | undefined,
  suspects: readonly LeftBehind[],
): Promise<Warning[]> {
  const stale = suspects.filter((left) => stillHolds(left, readText(left.mention.path) ?? ''));
  const rewritten = suspects.filter((left) => !stale.includes(left));
  const files = rewritten.map(({ mention }) => mention);
  const blobs = commit ? await readCommitted(repository, commit, files) : [];
  const names = rewritten.flatMap((left, index) =>
    blobs[index] && stillHolds(left, decode(blobs[index]).text) ? [left.mention.name] : [],
  );
  const message = `A hook gave ${someOf([...new Set(names)])} the new version, but the release commit has the old one. List such files in extraFiles.`;
  return [...aboutLeftBehind(stale), ...(names.length ? [warning('NOT_COMMITTED', message)] : [])];
}
