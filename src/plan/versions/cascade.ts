import { currentTagOf, isDeclaredFirst, isWorkingVersion, type Baseline } from '../../core/facts/baseline.js';
import type { PackageHistory } from '../../core/facts/history.js';
import { forPackage, type Dependency, type Package, type Workspace } from '../../core/facts/project.js';
import { groupBy, toArray } from '../../core/text/values.js';
import { publishedRange } from '../../core/versioning/ranges.js';
import {
  currentAsFirst,
  decide,
  decisionFor,
  finalized,
  isBump,
  releaseAsRequest,
  withLevelOfStep,
  type Decision,
} from './decide.js';
import { caughtUp, inStepWith, versionSharers } from './groups.js';
import { hasReleasingCommits, type VersionRequest } from './requests.js';

/** What hooks and people have asked for, by package path. */
export type VersionRequests = ReadonlyMap<string, VersionRequest>;

/** Every package's next version. Those with nothing to release are left out. */
export async function decideVersions(
  histories: readonly PackageHistory[],
  workspace: Workspace | undefined,
  requests: VersionRequests,
): Promise<Decision[]> {
  if (workspace?.mode === 'independent')
    return (await decideIndependently(histories, workspace, requests)).map(withLevelOfStep);
  const [history] = histories as [PackageHistory];
  const { settings, path } = history.pkg;
  const asked = requests.get(path) ?? releaseAsRequest(settings);
  const always = workspace ? settings.whatBump !== undefined : !settings.noBumpWhenEmptyChanges;
  return toArray(await decide(history, { asked, isFirst: settings.firstRelease, always })).map(
    withLevelOfStep,
  );
}

/** Decides for each package by its own commits, and then for those that a released one takes along. */
async function decideIndependently(
  histories: readonly PackageHistory[],
  { selected, dependencies, dependents, groups }: Workspace,
  requests: VersionRequests,
): Promise<Decision[]> {
  const decided = new Map<Package, Decision>();
  const queue: Decision[] = [];
  const sharersOf = versionSharers(histories, groups);
  const settle = (decision: Decision | undefined): void => {
    if (decision) decided.set(decision.pkg, decision);
    if (decision && isBump(decision)) queue.push(decision);
  };
  const settleOwn = async (pkg: Package, work: () => Promise<Decision | undefined>): Promise<void> => {
    const decision = await forPackage(pkg, work);
    settle(decision && inStepWith(sharersOf(pkg), decision));
  };
  for (const history of histories.filter(({ pkg }) => selected?.has(pkg) ?? true))
    await settleOwn(history.pkg, () =>
      ownDecision(history, requests.get(history.pkg.path), selected !== undefined),
    );

  const byPackage = new Map(histories.map((history) => [history.pkg, history]));
  const needed = dependencies.filter(({ dev }) => !dev);
  const needing = groupBy(needed, ({ to }) => to);
  const needs = groupBy(needed, ({ from }) => from);
  // A sibling that has only ever had prereleases, and stays as it is, brings the dependent's users nothing new.
  const isOnPrerelease = ({ to }: Dependency): boolean => {
    const sibling = byPackage.get(to);
    const version = decided.get(to)?.version ?? (sibling && hasBeenStable(sibling) && sibling.current);
    return typeof version === 'string' && !to.versions.isStable(version);
  };

  for (const decision of queue) {
    const { pkg } = decision;
    for (const twin of sharersOf(pkg)) {
      // One that `--package` passed over may have commits that call for more.
      if (selected && !decided.has(twin.pkg))
        await settleOwn(twin.pkg, () => ownDecision(twin, undefined, false));
      settle(caughtUp(twin, decided.get(twin.pkg), decision));
    }
    for (const dependency of needing.get(pkg) ?? []) {
      const history = dependency.from && !decided.has(dependency.from) && byPackage.get(dependency.from);
      if (history && takesAlong(decision, dependency, dependents))
        await settleOwn(history.pkg, async () => {
          const along = await dependentDecision(history, pkg.name, requests.get(history.pkg.path));
          const isStable = history.pkg.versions.isStable(along.version);
          return isStable && needs.get(history.pkg)?.some(isOnPrerelease) ? undefined : along;
        });
    }
  }
  return histories.flatMap(({ pkg }) => decided.get(pkg) ?? []);
}

export function hasBeenStable({ pkg, tags }: Baseline): boolean {
  return tags.some(({ version }) => pkg.versions.isStable(version));
}

/** A level or version from the flags holds for the packages that are named, or else for those with changes. */
async function ownDecision(
  history: PackageHistory,
  chosen: VersionRequest | undefined,
  isNamed: boolean,
): Promise<Decision | undefined> {
  const { settings, options } = history.pkg;
  const isFirstByFlag = isDeclaredFirst(history);
  const isAskedFor =
    isFirstByFlag || Boolean(chosen ?? options?.releaseAs ?? (isNamed && settings.releaseAs));
  const isDue =
    settings.skip.bump && !settings.unreleased
      ? settings.tagForce || !currentTagOf(history)
      : isAskedFor || graduates(history) || settings.whatBump || hasReleasingCommits(history);
  if (!isDue) return undefined;
  const isFirst = startsAtCurrent(history) || isFirstByFlag;
  return decide(history, { asked: chosen ?? releaseAsRequest(settings), isFirst, always: true });
}

/** A package at a prerelease becomes stable with the next stable run. */
function graduates(baseline: Baseline): boolean {
  const { pkg, current, contained, tags } = baseline;
  const isStableRun = pkg.settings.prerelease === undefined && !pkg.settings.unreleased;
  const isAtStable = [current, contained[0]?.version ?? current].every((each) => pkg.versions.isStable(each));
  return isStableRun && tags.length > 0 && !isAtStable && !isWorkingVersion(baseline);
}

/** A range that can't follow leaves the dependent as it was. */
export function takesAlong(
  { previousVersion, version }: Decision,
  { range, rules, writing }: Dependency,
  policy: Workspace['dependents'],
): boolean {
  if (policy === 'never' || writing === 'bound') return false;
  return policy === 'always' || !rules.allows(publishedRange(range, previousVersion), version);
}

/** A dependent that `--package` passed over still releases its own commits, since its tag will cover them. */
async function dependentDecision(
  history: PackageHistory,
  dependency: string,
  asked: VersionRequest | undefined,
): Promise<Decision> {
  const isFirst = startsAtCurrent(history);
  const always = !history.pkg.settings.noBumpWhenEmptyChanges;
  const own =
    (asked ?? hasReleasingCommits(history)) ? await decide(history, { asked, isFirst, always }) : undefined;
  const request = isFirst ? currentAsFirst(history) : { target: 'patch', reason: `depends on ${dependency}` };
  return own ?? finalized(history, decisionFor(history, request));
}

/** A package that has never been released is first released as the version that it has, unless that is a placeholder. */
function startsAtCurrent({ isNew, current }: PackageHistory): boolean {
  return isNew && current !== '0.0.0';
}
