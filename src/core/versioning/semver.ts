import type SemVer from 'semver/classes/semver.js';
import parseSemVer from 'semver/functions/parse.js';
import { badPrerelease, unknownLevel } from './errors.js';
import type { BuiltInScheme, IncrementContext } from './scheme.js';

export const STEPS = ['major', 'minor', 'patch', 'premajor', 'preminor', 'prepatch', 'prerelease'] as const;
const IDENTIFIERS = /^(?:[0-9A-Za-z-]+(?:\.[0-9A-Za-z-]+)*)?$/;

function parse(text: string): SemVer | undefined {
  return (/^\d/.test(text) && parseSemVer(text)) || undefined;
}

/** Whether a text is a version to the letter of SemVer. */
export function isStrictSemver(text: string): boolean {
  return text === text.trim() && parse(text) !== undefined;
}

function parts({ major, minor, patch, prerelease, build }: SemVer): Record<string, string | undefined> {
  const [pre, meta] = [prerelease, build].map((identifiers) => identifiers.join('.') || undefined);
  return { major: `${major}`, minor: `${minor}`, patch: `${patch}`, prerelease: pre, build: meta };
}

function join({ major, minor, patch, prerelease, build }: Record<string, string | undefined>): string {
  return `${major}.${minor}.${patch}${prerelease ? `-${prerelease}` : ''}${build ? `+${build}` : ''}`;
}

/** Splits identifiers such as `beta.3` into an id and a counter. */
export function idAndCounter(identifiers: readonly (string | number)[]): {
  id: string;
  counter: number | undefined;
} {
  const counted = /^\d+$/.test(String(identifiers.at(-1)));
  return {
    id: (counted ? identifiers.slice(0, -1) : identifiers).join('.'),
    counter: counted ? Number(identifiers.at(-1)) : undefined,
  };
}

export function withCounter(id: string, counter: number | bigint): string {
  return id ? `${id}.${counter}` : `${counter}`;
}

/** To Maven and Gradle only a version that ends in `-SNAPSHOT` is a snapshot. With a counter it is deployed as a release. */
export function isSnapshot(id: string): boolean {
  return /(?:^|[.-])SNAPSHOT$/.test(id);
}

function increment(version: SemVer, given: string | undefined, context: IncrementContext): SemVer {
  const level =
    given ?? (version.build.length ? 'build' : version.prerelease.length ? 'prerelease' : 'patch');
  const id = (level === 'build' ? context.buildId : context.prerelease) ?? '';
  if (!IDENTIFIERS.test(id)) throw badPrerelease(id);
  let next: string | undefined;
  if (level === 'build') {
    const old = idAndCounter(version.build);
    // A time stamp may be too long for a number.
    const goesOn = old.counter !== undefined && (id === '' || id === old.id);
    const counter = goesOn ? BigInt(version.build.at(-1) ?? 0) + 1n : 0;
    next = join({ ...parts(version), build: withCounter(id || old.id, counter) });
  } else {
    const asked = context.prerelease !== undefined && !level.startsWith('pre') ? `pre${level}` : level;
    const step = STEPS.find((name) => name === asked);
    if (!step) throw unknownLevel(level, [...STEPS, 'build']);
    next = parse(version.version)?.inc(step, id || undefined).version;
    // A snapshot gets no new counter. One that has a counter keeps it, since dropping it would be a step back.
    const uncounted = next?.replace(/\.0$/, '');
    if (uncounted && isSnapshot(uncounted)) next = uncounted;
  }
  const parsed = parse(next ?? '');
  if (!parsed) throw badPrerelease(id);
  return parsed;
}

export const semver: BuiltInScheme<SemVer> = {
  shape: 'a semantic version such as 1.4.0 or 2.0.0-rc.1',
  initial: () => '1.0.0',
  parse,
  format: (version) => join(parts(version)),
  compare: (a, b) => a.compare(b),
  increment,
  parts,
  withPart: (version, name, value) => parse(join({ ...parts(version), [name]: value })),
  channel: ({ prerelease }) => (prerelease.length ? idAndCounter(prerelease).id : undefined),
};

/** 0.0.0 or a prerelease of it, which projects write where a manifest needs a version and has none. */
export function isZeroVersion(text: string): boolean {
  return /^0\.0\.0(?:-|$)/.test(text);
}
