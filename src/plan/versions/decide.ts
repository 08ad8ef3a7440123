import type { Settings } from '../../config/types.js';
import type { Commit } from '../../core/commits/types.js';
import { callOption } from '../../core/errors.js';
import { hasNoVersion, isFirstVersion, type Baseline } from '../../core/facts/baseline.js';
import type { PackageHistory } from '../../core/facts/history.js';
import type { Package } from '../../core/facts/project.js';
import { toArray } from '../../core/text/values.js';
import { unknownLevel } from '../../core/versioning/errors.js';
import {
  coreOf,
  levelBetween,
  versionByChoice,
  versionByLevel,
  versionByPreLevel,
} from '../../core/versioning/next.js';
import { asLevel, LEVELS, type Level } from '../../core/versioning/scheme.js';
import { isSnapshot } from '../../core/versioning/semver.js';
import {
  commitsRequest,
  footerRequest,
  hasReleasingCommits,
  versionContext,
  type VersionRequest,
} from './requests.js';

/** A package's next version, and why. */
export interface Decision {
  pkg: Package;
  previousVersion: string;
  version: string;
  level: Level | undefined;
  reason: string;
  /** Someone asked for this very version. */
  isExact?: boolean;
  /** The version that someone asked for, where its group has gone higher. */
  overruled?: string | undefined;
  /** The commits that decided it. */
  deciding: Commit[];
  /** The workspace's packages that it needs, and that get a new version too. */
  dependencies?: { name: string; version: string }[];
}

export const FIRST_RELEASE = 'first release';

interface DecisionRules {
  /** What a hook, a person or `releaseAs` asks for. */
  asked: VersionRequest | undefined;
  /** The package has never been released, so its version stays unless another is asked for. */
  isFirst: boolean;
  /** Release it even when no commit calls for that. */
  always: boolean;
}

export function isBump({ version, previousVersion }: Decision): boolean {
  return version !== previousVersion;
}

export function releaseAsRequest({ releaseAs }: Settings): VersionRequest | undefined {
  return releaseAs === undefined ? undefined : { target: releaseAs, reason: `asked for ${releaseAs}` };
}

/** The next version of one package; undefined when there is nothing to release. */
export async function decide(history: PackageHistory, rules: DecisionRules): Promise<Decision | undefined> {
  if (history.pkg.settings.skip.bump) return withoutBump(history, rules.asked);
  const request = rules.isFirst ? firstRequest(history, rules.asked) : await nextRequest(history, rules);
  return request && finalized(history, decisionFor(history, request));
}

/** With the bump skipped, only an exact version changes what is tagged. */
function withoutBump(history: PackageHistory, asked: VersionRequest | undefined): Decision {
  const { pkg, current } = history;
  if (isExact(pkg, asked)) return decisionFor(history, asked);
  const reason = 'the bump is skipped';
  return { pkg, previousVersion: current, version: current, level: undefined, reason, deciding: [] };
}

/** `firstRelease` outweighs a level, but not an exact version. */
function firstRequest(history: PackageHistory, asked: VersionRequest | undefined): VersionRequest {
  const holds = !history.pkg.settings.firstRelease || isExact(history.pkg, asked);
  return (holds ? asked : undefined) ?? footerRequest(history) ?? currentAsFirst(history);
}

async function nextRequest(
  history: PackageHistory,
  { asked, always }: DecisionRules,
): Promise<VersionRequest | undefined> {
  const explicit = asked ?? footerRequest(history);
  if (!explicit && !always && !hasReleasingCommits(history)) return undefined;
  const request = explicit ?? (await commitsRequest(history));
  // A calendar's first version is today's, whatever the level.
  const startsHere =
    asLevel(request?.target) && history.pkg.versions.scheme.startsAtInitial && hasNoVersion(history);
  return startsHere ? currentAsFirst(history) : request;
}

function isExact({ versions }: Package, request: VersionRequest | undefined): request is VersionRequest {
  return request !== undefined && versions.clean(request.target) !== undefined;
}

/** A snapshot is no release, so the first one is the version that it leads up to. */
export function currentAsFirst({ pkg: { versions }, current, tags }: Baseline): VersionRequest {
  const isPending = tags.length === 0 && isSnapshot(versions.channel(current) ?? '');
  return { target: isPending ? coreOf(versions, current) : current, reason: FIRST_RELEASE };
}

/** The version that a request comes to. */
export function decisionFor(
  baseline: Baseline,
  { target, reason, commits = [], isSinceBase }: VersionRequest,
): Decision {
  const { pkg, current, tags, contained, base, floor, superseded } = baseline;
  const { versions } = pkg;
  const taken = [...tags.map(({ version }) => version), ...toArray(superseded)];
  // A prerelease has taken in some of the commits since the base, so their level mustn't raise it again.
  const raisesBase = isSinceBase && versions.isSemver && !versions.isStable(current);
  const state = { versions, current, taken, floor, base: raisesBase ? base?.version : undefined };
  const why = { pkg, previousVersion: current, reason, deciding: commits };
  const level = asLevel(target);
  if (level) {
    const version = versionByLevel(state, level);
    const isRaised =
      version !== versionByLevel({ ...state, floor: undefined }, level) ||
      (levelBetween(versions, current, version) ?? level) !== level;
    const bound = superseded ?? (coreOf(versions, current) === floor ? current : contained[0]?.version);
    return { ...why, version, level, ...(isRaised && { reason: `${reason}, and it must follow ${bound}` }) };
  }
  const pre = versionByPreLevel(state, target);
  if (pre) return { ...why, version: pre, level: levelBetween(versions, current, pre) };
  const exact = versions.clean(target);
  if (exact === undefined && versions.isSemver) throw unknownLevel(target, LEVELS);
  const isPrereleaseAlready = reason === FIRST_RELEASE && !versions.isStable(target);
  const chosen = isPrereleaseAlready ? target : exact && versionByChoice(state, exact);
  const version = chosen ?? versions.increment(current, target);
  // A first version is no step up from another, so it has no level.
  const isFirst = reason === FIRST_RELEASE || isFirstVersion(baseline);
  const step = isFirst ? undefined : levelBetween(versions, current, version);
  return { ...why, version, level: step, isExact: exact !== undefined && reason !== FIRST_RELEASE };
}

/** A prerelease, a group or `finalizeVersion` may lead to another step than was asked for. The level is that of the step. */
export function withLevelOfStep(decision: Decision): Decision {
  const { pkg, previousVersion, version, level } = decision;
  if (!level || !pkg.versions.isSemver) return decision;
  return { ...decision, level: levelBetween(pkg.versions, previousVersion, version) };
}

/** Gives `finalizeVersion` the last word. */
export async function finalized(baseline: Baseline, decision: Decision): Promise<Decision> {
  const { version, level = 'patch' } = decision;
  const { settings, versions } = decision.pkg;
  const { finalizeVersion } = settings;
  if (!finalizeVersion || settings.skip.bump) return decision;
  const context = versionContext(baseline, level);
  const answer = await callOption('finalizeVersion', () => finalizeVersion(version, context));
  return { ...decision, version: versions.require(String(answer ?? version), 'finalizeVersion') };
}
