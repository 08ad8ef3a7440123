import valid from 'semver/functions/valid.js';
import validRange from 'semver/ranges/valid.js';
import { ReleaseError } from '../../core/errors.js';
import type { Facts } from '../../core/facts/facts.js';
import {
  aboutPackage,
  concernedPackages,
  membersOf,
  targetNames,
  type Package,
} from '../../core/facts/project.js';
import { someOf } from '../../core/text/words.js';
import { combine, type Edit } from '../../core/updaters/edit.js';
import { warning } from '../../core/warnings.js';
import { checkHistory } from '../checks/history.js';
import { refuse } from '../checks/refusals.js';
import { tryOut } from '../files/edits.js';
import { pinnedRanges, rangeChanges } from '../files/range-changes.js';
import { stampChanges } from '../files/stamps.js';
import { versionChanges, type Bump } from '../files/version-changes.js';
import { bumpsOf, type Plan, type PlannedRelease } from '../plan.js';
import type { TaggedRelease } from './due.js';
import { planUploads, type TargetAnswer, type UploadPlan, type Wanted } from './plan.js';
import { registryOf } from './targets.js';

export interface SnapshotPlan {
  /** They have no tags, so each `tag` is empty. */
  releases: TaggedRelease[];
  /** These put the versions into the files for as long as the run lasts. */
  edits: Edit[];
  /** The targets that are on, and take no snapshots. */
  passedOver: string[];
}

/** The name is both a part of the version and a dist-tag, which npm refuses if it reads as a range. */
export function snapshotName(given: string | true): string {
  const name = given === true || given === '' ? 'canary' : given;
  if (/^[a-z][\da-z-]*$/i.test(name) && !/^latest$/i.test(name) && !validRange(name)) return name;
  throw new ReleaseError('USAGE', `"${name}" can't be the name of a snapshot.`, {
    hint: 'Use letters, digits and hyphens, as in canary or pr-12, and neither `latest` nor a version.',
  });
}

/** Turns the releases of a plan into prereleases that are named after HEAD, which was committed at `time`. */
export async function planSnapshot(
  facts: Facts,
  plan: Plan,
  name: string,
  time: Date,
): Promise<SnapshotPlan> {
  const { project, files, git, history } = facts;
  const all = [...project.packages, ...(project.workspace?.members ?? [])];
  if (!all.some(takesSnapshot))
    throw new ReleaseError('USAGE', 'A snapshot goes to npm, which is not among the targets.', {
      hint: 'Pass --targets.npm, or set it in the config.',
    });
  // Nothing is committed or tagged, so only a doubt about the next version stands in the way.
  for (const pkg of concernedPackages(project, plan.releases)) refuse([...checkHistory(history, pkg)]);
  refuse(plan.refusals.filter(({ error }) => error.code === 'INVALID_VERSION'));

  // Without the `g`, a hash of digits with a leading zero would be no SemVer.
  const suffix = `${name}.${time.toISOString().replace(/\D/g, '').slice(0, 14)}.g${git.head.slice(0, 7)}`;
  const sent = ({ pkg }: PlannedRelease): Package[] =>
    [pkg, ...membersOf(project.workspace, pkg)].filter(takesSnapshot);
  const releases = plan.releases
    .filter((release) => sent(release).length > 0)
    .map((release) => ({ ...release, version: snapshotVersion(release, suffix) }));
  const versions = new Map(releases.flatMap((each) => sent(each).map((pkg) => [pkg, each.version] as const)));
  // In fixed mode, a member that isn't sent keeps the version that its dependents can install.
  const kept = new Set(
    project.workspace?.members.flatMap((pkg) => (versions.has(pkg) ? [] : pkg.source?.path)),
  );
  const bumps = (await writableBumps(releases)).filter(({ file }) => !kept.has(file.path));
  const changes = [
    ...stampChanges(project, files, releases),
    ...versionChanges(files.followers, bumps),
    ...rangeChanges(pinnedRanges(project, versions), files.lockfiles),
  ];
  return {
    releases: releases.map((release) => ({ ...release, tag: '', commit: git.head, snapshot: name })),
    edits: await tryOut(files.texts, combine(changes)),
    passedOver: [...new Set(all.flatMap(({ settings }) => targetNames(settings)))].filter(
      (target) => !all.some((pkg) => isSnapshotTarget(pkg, target)),
    ),
  };
}

/** A snapshot is always built in the checkout. */
export function planSnapshotUploads<Task extends Wanted>(
  facts: Pick<Facts, 'project' | 'git'>,
  answers: ReadonlyMap<Task, TargetAnswer>,
): UploadPlan<Task> {
  const plan = planUploads(facts, answers, []);
  const differing = [...new Set(plan.uploads.flatMap((upload) => upload.differing))];
  const message = `The snapshot is named after HEAD, but has uncommitted changes: ${someOf(differing)}. Commit them, or let git ignore what a build makes.`;
  if (differing.length) plan.warnings.push(warning('NOT_COMMITTED', message));
  return { ...plan, uploads: plan.uploads.map((upload) => ({ ...upload, tree: 'checkout' })) };
}

function isSnapshotTarget(pkg: Package, target: string): boolean {
  return registryOf(pkg, target)?.takesSnapshots === true;
}

function takesSnapshot(pkg: Package): boolean {
  return targetNames(pkg.settings).some((target) => isSnapshotTarget(pkg, target));
}

function snapshotVersion({ pkg, version }: PlannedRelease, suffix: string): string {
  const snapshot = valid(`${version.replace(/[-+].*/, '')}-${suffix}`);
  if (snapshot) return snapshot;
  const message = aboutPackage(pkg, `npm takes only SemVer, and ${version} is none.`);
  throw new ReleaseError('INVALID_VERSION', message, {
    hint: 'Use a scheme with three numbers and no leading zeros.',
  });
}

/** A snapshot needs its version even in files that releases skip. A format that can't spell it keeps the old one. */
async function writableBumps(releases: readonly PlannedRelease[]): Promise<Bump[]> {
  const bumps: Bump[] = [];
  for (const { pkg, ...release } of releases)
    for (const bump of bumpsOf({ ...release, pkg: { ...pkg, settings: { ...pkg.settings, skip: {} } } }))
      try {
        await bump.file.updater.write(bump.file.text, bump.version);
        bumps.push(bump);
      } catch (error) {
        if (!(error instanceof ReleaseError && error.code === 'INVALID_VERSION')) throw error;
      }
  return bumps;
}
