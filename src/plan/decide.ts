import { releaseAsOf } from '../commits/classify.js';
import type { Commit } from '../commits/types.js';
import type { VersionContext, WhatBump } from '../config/shapes.js';
import { callOption } from '../errors.js';
import { unknownLevel } from '../versioning/errors.js';
import { judge, oneLower } from '../versioning/level.js';
import { levelBetween, versionByChoice, versionByLevel, type Standing } from '../versioning/next.js';
import { asLevel, LEVELS, type Level } from '../versioning/scheme.js';
import { filedVersion } from './lineage.js';
import type { Track } from './survey.js';

/** A package's next version, and why. */
export interface Decision {
  track: Track;
  version: string;
  level: Level | undefined;
  reason: string;
  /** The commits that decided it. */
  deciding: Commit[];
  /** The workspace's packages that it needs, and that get a new version too. */
  dependencies?: { name: string; version: string }[];
}

/** A level or a version, with where it came from. */
export interface Wish {
  word: string;
  reason: string;
  deciding?: Commit[];
}

interface Circumstances {
  /** The package has never been released, so its version stays unless an exact one is asked for. */
  first?: boolean;
  /** Release it even when no commit calls for that. */
  even?: boolean;
  /** `releaseAs` isn't meant for this package. */
  byCommits?: boolean;
}

/** Undefined when there is nothing to release. `chosen` is what a hook or a person asked for. */
export async function decide(
  track: Track,
  chosen: Wish | undefined,
  warn: (text: string) => void,
  circumstances: Circumstances = {},
): Promise<Decision | undefined> {
  const { settings, versions } = track.pkg;
  const {
    first = settings.firstRelease,
    even = !settings.noBumpWhenEmptyChanges,
    byCommits = false,
  } = circumstances;
  const word = byCommits ? undefined : settings.releaseAs;
  const asked = chosen ?? (word === undefined ? undefined : { word, reason: `asked for ${word}` });
  const exact = asked && versions.clean(asked.word) !== undefined ? asked : undefined;
  if (settings.skip.bump) {
    return exact
      ? granted(track, exact)
      : { track, version: track.current, level: undefined, reason: 'the bump is skipped', deciding: [] };
  }
  if (first)
    return granted(
      track,
      exact ?? (settings.firstRelease ? undefined : asked) ?? footerWish(track, warn) ?? firstRelease(track),
    );
  const wish =
    asked ?? footerWish(track, warn) ?? (even || hasNews(track) ? await commitsWish(track) : undefined);
  const starts = wish && asLevel(wish.word) && versions.scheme.startsAtInitial && isBrandNew(track);
  return wish && granted(track, starts ? firstRelease(track) : wish);
}

/** Whether any commit calls for a release. A prerelease goes on only for something new since the last one. */
export function hasNews(track: Track): boolean {
  const { settings, versions } = track.pkg;
  const { prerelease, types } = settings;
  const { changes } = track.unreleased(
    prerelease === undefined ? undefined : prerelease || (versions.channel(track.current) ?? ''),
  );
  return (
    judge(changes, types).deciding.length > 0 || changes.some((commit) => releaseAsOf(commit) !== undefined)
  );
}

/** Gives `finalizeVersion` the last word. */
export async function finalized(decision: Decision): Promise<Decision> {
  const { track, version, level = 'patch' } = decision;
  const { settings, versions } = track.pkg;
  const { finalizeVersion } = settings;
  if (!finalizeVersion || settings.skip.bump) return decision;
  const answer = await callOption('finalizeVersion', () => finalizeVersion(version, contextOf(track, level)));
  return { ...decision, version: versions.require(String(answer ?? version), 'finalizeVersion') };
}

/** Neither a file nor a tag has given the package a version yet. */
export function isBrandNew({ pkg, tags }: Track): boolean {
  return tags.length === 0 && filedVersion(pkg) === undefined;
}

function contextOf({ pkg, current }: Track, level: Level): VersionContext {
  return { name: pkg.name, currentVersion: current, prerelease: pkg.settings.prerelease, level };
}

/** The current version as it is. */
export function firstRelease({ current }: Track): Wish {
  return { word: current, reason: 'first release' };
}

export function granted(track: Track, { word, reason, deciding = [] }: Wish): Decision {
  const { pkg, current, tags } = track;
  const { versions } = pkg;
  const standing: Standing = { versions, current, taken: tags.map(({ version }) => version) };
  const level = asLevel(word);
  if (level) return { track, version: versionByLevel(standing, level), level, reason, deciding };
  const exact = versions.clean(word);
  if (exact === undefined && versions.isSemver) throw unknownLevel(word, LEVELS);
  const keepsCurrent =
    exact === current && reason === firstRelease(track).reason && versions.channel(current) !== undefined;
  const version =
    exact === undefined
      ? versions.increment(current, word)
      : keepsCurrent
        ? current
        : versionByChoice(standing, exact);
  return { track, version, level: levelBetween(versions, current, version), reason, deciding };
}

function footerWish(track: Track, warn: (text: string) => void): Wish | undefined {
  const { versions } = track.pkg;
  for (const commit of track.unreleased().changes) {
    const text = releaseAsOf(commit);
    const name = text?.slice(0, Math.max(0, text.lastIndexOf('@')));
    if (text === undefined || (name && track.pkg.isMember && name !== track.pkg.name)) continue;
    const version = versions.clean(text.slice(text.lastIndexOf('@') + 1));
    if (version && isSpent(track, commit, version)) return undefined;
    if (version) return { word: version, reason: 'a Release-As footer', deciding: [commit] };
    warn(
      `The footer "Release-As: ${text.slice(0, 80)}" of commit ${commit.hash?.slice(0, 7)} names no version, and is ignored.`,
    );
  }
  return undefined;
}

/** A footer stays in view until the next stable release, though a prerelease may have met or overtaken it. */
function isSpent(track: Track, { hash }: Commit, version: string): boolean {
  const { pkg, current } = track;
  return (
    pkg.versions.compare(version, current) <= 0 &&
    !track.unreleased(pkg.versions.channel(current)).raw.some((commit) => commit.hash === hash)
  );
}

async function commitsWish(track: Track): Promise<Wish | undefined> {
  const {
    pkg,
    current,
    convention: { preset },
  } = track;
  const { settings, versions } = pkg;
  const { changes } = track.unreleased();
  const verdict = judge(changes, settings.types);
  const context = contextOf(track, verdict.level);
  if (settings.whatBump) return recommended(settings.whatBump, 'whatBump', changes, context);
  const wish = preset?.whatBump
    ? await recommended(preset.whatBump, `The preset ${preset.name}`, changes, context)
    : { ...verdict, word: verdict.level };
  const level = asLevel(wish?.word);
  const early = versions.isSemver && !preset && versions.compare(current, '1.0.0') < 0;
  if (!wish || !level || level === 'patch' || !(settings.preMajor ?? early)) return wish;
  return {
    ...wish,
    word: oneLower(level),
    reason: `${wish.reason}, one level lower ${early ? 'before 1.0.0' : 'by preMajor'}`,
  };
}

async function recommended(
  whatBump: WhatBump,
  source: string,
  commits: readonly Commit[],
  context: VersionContext,
): Promise<Wish | undefined> {
  const answer = await callOption(source, () => whatBump([...commits], context));
  const { level, releaseType, reason } =
    typeof answer === 'object'
      ? (answer ?? {})
      : { level: answer, releaseType: undefined, reason: undefined };
  const word = releaseType ?? (typeof level === 'number' ? (LEVELS[level] ?? String(level)) : level);
  return word && word !== 'none' ? { word, reason: reason ?? `${source} chose ${word}` } : undefined;
}
