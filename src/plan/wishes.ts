import { releaseAsOf } from '../commits/classify.js';
import type { Commit } from '../commits/types.js';
import type { VersionContext, WhatBump } from '../config/callbacks.js';
import { callOption } from '../errors.js';
import { judge, oneLower } from '../versioning/level.js';
import { asLevel, LEVELS, type Level } from '../versioning/scheme.js';
import type { Track } from './survey.js';

/** A level or a version, with where it came from. */
export interface Wish {
  word: string;
  reason: string;
  deciding?: Commit[];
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

/** What the newest `Release-As` footer asks for. */
export function footerWish(track: Track, warn: (text: string) => void): Wish | undefined {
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

/** What the commits call for, by the user's own strategy, the preset's or the built-in one. */
export async function commitsWish(track: Track): Promise<Wish | undefined> {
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

export function contextOf({ pkg, current }: Track, level: Level): VersionContext {
  return { name: pkg.name, currentVersion: current, prerelease: pkg.settings.prerelease, level };
}
