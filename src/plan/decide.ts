import type { Commit } from '../commits/types.js';
import { callOption } from '../errors.js';
import { unknownLevel } from '../versioning/errors.js';
import { levelBetween, versionByChoice, versionByLevel, type Standing } from '../versioning/next.js';
import { asLevel, LEVELS, type Level } from '../versioning/scheme.js';
import { filedVersion } from './lineage.js';
import type { Track } from './survey.js';
import { commitsWish, contextOf, footerWish, hasNews, type Wish } from './wishes.js';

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

const FIRST_RELEASE = 'first release';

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

/** The current version as it is. */
export function firstRelease({ current }: Track): Wish {
  return { word: current, reason: FIRST_RELEASE };
}

export function granted(track: Track, { word, reason, deciding = [] }: Wish): Decision {
  const { pkg, current, tags } = track;
  const { versions } = pkg;
  const standing: Standing = { versions, current, taken: tags.map(({ version }) => version) };
  const level = asLevel(word);
  if (level) return { track, version: versionByLevel(standing, level), level, reason, deciding };
  const exact = versions.clean(word);
  if (exact === undefined && versions.isSemver) throw unknownLevel(word, LEVELS);
  const isPrereleaseAlready = reason === FIRST_RELEASE && versions.channel(current) !== undefined;
  const chosen = isPrereleaseAlready ? current : exact && versionByChoice(standing, exact);
  const version = chosen ?? versions.increment(current, word);
  return { track, version, level: levelBetween(versions, current, version), reason, deciding };
}
