import type { VersionContext, WhatBump } from '../../config/callbacks.js';
import { isPresetByName } from '../../config/presets.js';
import type { Settings } from '../../config/types.js';
import { releaseAsFooters } from '../../core/commits/classify.js';
import type { Commit } from '../../core/commits/types.js';
import { callOption } from '../../core/errors.js';
import type { Baseline } from '../../core/facts/baseline.js';
import { changesOf, type PackageHistory } from '../../core/facts/history.js';
import { namesOfPackage } from '../../core/facts/project.js';
import { callsForRelease, oneLower, recommendLevel } from '../../core/versioning/level.js';
import { asLevel, LEVELS, type Level } from '../../core/versioning/scheme.js';

/** A level or a version that someone or something asks for. */
export interface VersionRequest {
  target: string;
  reason: string;
  /** The commits that ask for it. */
  commits?: Commit[];
  /** The level is that of the commits since the base. */
  isSinceBase?: boolean;
}

/** The channel that the run releases in. Without an id, a prerelease stays in the current one. */
export function runChannel({ pkg: { settings, versions }, current }: Baseline): string | undefined {
  return settings.prerelease === '' ? (versions.channel(current) ?? '') : settings.prerelease;
}

/** Whether any commit since the previous release calls for another. */
export function hasReleasingCommits(history: PackageHistory): boolean {
  const { types } = history.pkg.settings;
  const { changes } = changesOf(history, runChannel(history));
  return history.superseded !== undefined || changes.some((commit) => asksForRelease(commit, types));
}

/** Whether the commit calls for a release by its type, or has a `Release-As` footer. */
export function asksForRelease(commit: Commit, types: Settings['types']): boolean {
  return callsForRelease(commit, types) || releaseAsFooters(commit).length > 0;
}

/** The `Release-As` footers that are meant for the package, newest first. One that names no version has none. */
export function footersOf(
  history: PackageHistory,
): { commit: Commit; text: string; version: string | undefined }[] {
  const { versions, isMember, standsFor } = history.pkg;
  return changesOf(history).changes.flatMap((commit) =>
    releaseAsFooters(commit).flatMap((text) => {
      const named = text.slice(0, Math.max(0, text.lastIndexOf('@')));
      if (named && (isMember || standsFor) && !namesOfPackage(history.pkg).includes(named)) return [];
      return [{ commit, text, version: versions.clean(text.slice(text.lastIndexOf('@') + 1)) }];
    }),
  );
}

/** What the newest `Release-As` footer asks for. */
export function footerRequest(history: PackageHistory): VersionRequest | undefined {
  const footer = footersOf(history).find(({ version }) => version);
  if (!footer?.version || isSpent(history, footer.commit, footer.version)) return undefined;
  return { target: footer.version, reason: 'a Release-As footer', commits: [footer.commit] };
}

/** A footer stays in view until the base has it, though a prerelease or a release of another line may have dealt with it. */
function isSpent(history: PackageHistory, { hash }: Commit, version: string): boolean {
  const { pkg, current, contained, tags, graph } = history;
  if (pkg.versions.compare(version, current) > 0) return false;
  return [...contained, ...tags].some(
    ({ commit }) => graph.get(commit) && graph.contains(commit, hash ?? ''),
  );
}

/** What the commits call for, by the user's own strategy, the preset's or the built-in one. */
export async function commitsRequest(history: PackageHistory): Promise<VersionRequest | undefined> {
  const { pkg, base, current } = history;
  const { settings } = pkg;
  const { preset } = history.convention;
  // With no stable release to measure from, a prerelease has taken in all that came before it.
  const { raw, changes } = changesOf(history, base ? undefined : pkg.versions.channel(current));
  const { level, deciding, ...recommended } = recommendLevel(changes, settings.types);
  const reason = raw.length ? recommended.reason : 'no new commits';
  const context = versionContext(history, level);
  if (settings.whatBump) return askStrategy(settings.whatBump, 'whatBump', changes, context);
  const request = preset?.whatBump
    ? await askStrategy(preset.whatBump, `The preset ${preset.name}`, changes, context)
    : { target: level, reason, commits: deciding };
  // Only a preset that is given by name may say that there is nothing to release.
  const mayBeNothing = isPresetByName(settings.preset) || settings.noBumpWhenEmptyChanges;
  const chosen = request ?? (mayBeNothing ? undefined : { target: level, reason });
  return chosen && { ...withPreMajorRule(history, chosen), isSinceBase: true };
}

function withPreMajorRule({ pkg, current }: Baseline, request: VersionRequest): VersionRequest {
  const { settings, versions } = pkg;
  const { preMajor } = settings;
  const level = asLevel(request.target);
  const isEarly = versions.isSemver && versions.compare(current, '1.0.0') < 0;
  const lowers =
    preMajor === 'breaking'
      ? isEarly && level === 'major'
      : (preMajor ?? (isEarly && !isPresetByName(settings.preset)));
  if (!level || level === 'patch' || !lowers) return request;
  const reason = `${request.reason}, one level lower ${isEarly ? 'before 1.0.0' : 'by preMajor'}`;
  return { ...request, target: oneLower(level), reason };
}

async function askStrategy(
  whatBump: WhatBump,
  source: string,
  commits: readonly Commit[],
  context: VersionContext,
): Promise<VersionRequest | undefined> {
  const answer = await callOption(source, () => whatBump([...commits], context));
  const { level, releaseType, reason } =
    typeof answer === 'string' || typeof answer === 'number' ? { level: answer } : (answer ?? {});
  const target = releaseType ?? (typeof level === 'number' ? (LEVELS[level] ?? String(level)) : level);
  return target && target !== 'none' ? { target, reason: reason ?? `${source} chose ${target}` } : undefined;
}

export function versionContext({ pkg, current }: Baseline, level: Level): VersionContext {
  return { name: pkg.name, currentVersion: current, prerelease: pkg.settings.prerelease, level };
}
