import type SemVer from 'semver/classes/semver.js';
import { ReleaseError } from '../errors.js';
import { badPrerelease } from './errors.js';
import { LEVELS, type Level } from './scheme.js';
import { idAndCounter, isSnapshot, withCounter } from './semver.js';
import type { Versions } from './versions.js';

/** A package's current version, and every version that has a tag on any branch. */
export interface VersionState {
  versions: Versions;
  current: string;
  taken: readonly string[];
  /** The version that a level raises, where that isn't the current one. */
  base?: string | undefined;
  /** The lowest major.minor.patch that a level may come to. */
  floor?: string | undefined;
}

export function versionByLevel(state: VersionState, level: Level): string {
  const { versions, current, base = current, floor } = state;
  const { prerelease, now } = versions.context;
  if (!versions.isSemver && prerelease !== undefined) {
    let next = versions.raise(current, level);
    for (const taken = new Set(state.taken); taken.delete(next);) next = versions.raise(next, level);
    return next;
  }
  const raised = versions.raise(base, level, { now });
  const target = floor && versions.compare(floor, raised) > 0 ? floor : raised;
  if (prerelease === undefined) return target;
  // Without an id, a running prerelease goes on in its channel.
  const running = coreOf(versions, current) === target ? versions.channel(current) : undefined;
  return asPrerelease(state, target, prerelease || (running ?? ''));
}

/** The version for `premajor`, `preminor`, `prepatch` or `prerelease`; undefined for any other word. */
export function versionByPreLevel(state: VersionState, word: string): string | undefined {
  const { versions, current } = state;
  if (!versions.isSemver || !/^pre(?:major|minor|patch|release)$/i.test(word)) return undefined;
  const next = versions.increment(current, word.toLowerCase());
  return asPrerelease(state, next, versions.channel(next) ?? '');
}

/** A version that someone chose, made a prerelease where one was asked for. */
export function versionByChoice(state: VersionState, chosen: string): string {
  const { versions } = state;
  const { prerelease } = versions.context;
  if (!versions.isSemver || prerelease === undefined) return chosen;
  const channel = versions.channel(chosen);
  if (channel !== undefined && prerelease !== '' && channel !== prerelease) {
    const message = `The version ${chosen} conflicts with the prerelease id "${prerelease}".`;
    throw new ReleaseError('USAGE', message, {
      hint: 'Leave out --prerelease, or give the version without a prerelease part.',
    });
  }
  return asPrerelease(state, chosen, channel ?? prerelease);
}

/** Whether `next` is a step back in major.minor.patch, or in another scheme at all. */
export function isDowngrade(versions: Versions, current: string, next: string): boolean {
  const onlyChannel =
    !versions.isSemver &&
    [current, next].every((version) => !versions.isStable(version)) &&
    current.split('-')[0] === next.split('-')[0];
  return !onlyChannel && compareCores(versions, next, current) < 0;
}

/** The highest part that differs, or for a prerelease that goes on or graduates, the part that it is for. */
export function levelBetween(versions: Versions, from: string, to: string): Level | undefined {
  if (!versions.isSemver || from === to) return undefined;
  const [before, after] = [versions.parts(from), versions.parts(to)];
  return (
    LEVELS.find((level) => before[level] !== after[level]) ?? LEVELS.findLast((level) => after[level] !== '0')
  );
}

/** The version that a prerelease leads up to. */
export function coreOf(versions: Versions, version: string): string {
  return versions.isSemver ? version.replace(/[-+].*/, '') : version;
}

/** The order of two versions by their major.minor.patch. */
export function compareCores(versions: Versions, a: string, b: string): number {
  return versions.compare(coreOf(versions, a), coreOf(versions, b));
}

function asPrerelease({ versions, current, taken }: VersionState, target: string, id: string): string {
  const core = coreOf(versions, target);
  const counterOf = (version: string): number | undefined =>
    idAndCounter((versions.parsed(version) as SemVer).prerelease).counter;
  const earlier = [current, ...taken].filter(
    (version) => coreOf(versions, version) === core && versions.channel(version) === id,
  );
  const counter = earlier.reduce(
    (next, version) => Math.max(next, (counterOf(version) ?? -1) + 1),
    counterOf(target) ?? 0,
  );
  const isBare = isSnapshot(id) && [target, ...earlier].every((version) => counterOf(version) === undefined);
  const { build } = versions.parts(target);
  const version = `${core}-${isBare ? id : withCounter(id, counter)}${build ? `+${build}` : ''}`;
  if (!versions.isValid(version) || versions.channel(version) !== id) throw badPrerelease(id);
  return version;
}
