import { ReleaseError } from '../errors.js';
import { isRecord, toArray } from '../text/values.js';
import { didYouMean } from '../text/words.js';
import { versionByChoice } from './next.js';
import type { Versions } from './versions.js';

/** `"minor=4"`, a list of such, or `{ minor: 4 }`. */
export type PartValues = string | string[] | Record<string, string | number>;

/** A bump by hand. */
export interface BumpRequest {
  /** A level, a short form of one, an exact version or `sync`. By default, the lowest part that is present. */
  level?: string | undefined;
  /** Parts to set, which leaves the others as they are. */
  set?: PartValues | undefined;
  /** Bump only when the version has these parts. */
  if?: PartValues | undefined;
  buildId?: string | undefined;
}

const SHORT_FORMS = new Map(
  Object.entries({
    ma: 'major',
    m: 'major',
    mi: 'minor',
    i: 'minor',
    pa: 'patch',
    p: 'patch',
    pr: 'prerelease',
  }),
);

/** The version after the bump; undefined when its condition doesn't hold. `source` names the old version's place. */
export function bumped(
  versions: Versions,
  old: string,
  source: string,
  request: BumpRequest,
): string | undefined {
  const { buildId, level = buildId === undefined ? undefined : 'build' } = request;
  // An exact version may replace one that fits no scheme, so the old one is read only where it is needed.
  const current = (): string => versions.require(old, source);
  const holds = pairs(request.if, 'if').every(
    ([name, value]) => (partOf(versions, current(), name) ?? '') === value,
  );
  const assignments = pairs(request.set, 'set');
  if (!holds) return undefined;
  const keeps = level === 'sync' || (level === undefined && assignments.length > 0);
  const given = level === undefined ? undefined : versions.clean(level);
  const exact =
    given && versionByChoice({ versions, current: given.replace(/[-+].*/, ''), taken: [] }, given);
  const raised = (): string =>
    versions.increment(current(), levelNamed(versions, current(), level), { ...versions.context, buildId });
  const next = keeps ? current() : (exact ?? raised());
  return assignments.reduce((version, [name, value]) => withPart(versions, version, name, value), next);
}

function levelNamed(versions: Versions, version: string, word: string | undefined): string | undefined {
  if (word === undefined || Object.hasOwn(versions.parts(version), word)) return word;
  const short = SHORT_FORMS.get(word.toLowerCase());
  return short ?? (versions.isSemver ? word.toLowerCase().replace(/^pre-/, 'pre') : word);
}

function partOf(versions: Versions, version: string, name: string): string | undefined {
  const parts = versions.parts(version);
  if (Object.hasOwn(parts, name)) return parts[name];
  const names = Object.keys(parts);
  throw new ReleaseError('USAGE', `The version has no part "${name}".${didYouMean(name, names)}`, {
    hint: names.length
      ? `Its parts are ${names.join(', ')}.`
      : 'A scheme of your own needs `parts` and `withPart` for this.',
  });
}

function withPart(versions: Versions, version: string, name: string, value: string): string {
  partOf(versions, version, name);
  const { scheme } = versions;
  const changed = scheme.withPart?.(versions.parsed(version), name, value);
  const next = changed ? scheme.format(changed) : undefined;
  // A value such as `4.1` or `4-rc` may give a valid version in which other parts have changed.
  const found = next && (versions.parts(next)[name] ?? '');
  if (next && (found === value || Number(found) === Number(value))) return next;
  throw new ReleaseError('USAGE', `"${value}" doesn't fit the part "${name}".`, {
    hint: `Expected ${versions.shape}.`,
  });
}

function pairs(values: PartValues | undefined, option: string): [string, string][] {
  if (isRecord(values)) return Object.entries(values).map(([name, value]) => [name, String(value)]);
  return toArray(values).map((text) => {
    const [, name, value] = /^([^=]+)=(.*)$/.exec(text) ?? [];
    if (name !== undefined && value !== undefined) return [name, value];
    throw new ReleaseError('USAGE', `--${option} takes PART=VALUE, not "${text}".`, {
      hint: `For example: --${option} minor=4`,
    });
  });
}
