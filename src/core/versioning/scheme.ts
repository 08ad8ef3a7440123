export interface IncrementContext {
  /** The prerelease id, where one was asked for. It may be empty. */
  prerelease?: string | undefined;
  buildId?: string | undefined;
  /** The time of the release. Its UTC fields show the wall clock of `timeZone`. */
  now: Date;
}

/** A way of writing, ordering and raising versions. `Version` is whatever the scheme parses them into. */
export interface Scheme<Version = unknown> {
  /** Undefined (or null) when the text is no version of this scheme. */
  parse(text: string): Version | null | undefined;
  format(version: Version): string;
  /** Below zero when `a` comes first, above zero when `b` does. */
  compare(a: Version, b: Version): number;
  /** Without a level, raises the lowest part that is present. */
  increment(version: Version, level: string | undefined, context: IncrementContext): Version;
}

/** What the built-in schemes know beyond the public interface. */
export interface BuiltInScheme<Version = unknown> extends Scheme<Version> {
  /** What a version looks like, for error messages. */
  shape: string;
  /** The version of a project that has none yet. */
  initial(context: IncrementContext): string;
  /** The first release is `initial` itself, whatever the commits say. */
  startsAtInitial?: boolean;
  /** The parts by name, for `bump --if`. */
  parts(version: Version): Record<string, string | undefined>;
  withPart(version: Version, name: string, value: string): Version | undefined;
  /** The prerelease id, which may be empty; undefined for a stable version. */
  channel?(version: Version): string | undefined;
  /** The level of this scheme that a release's major, minor or patch stands for. */
  levelFor?(level: Level): string | undefined;
}

export const LEVELS = ['major', 'minor', 'patch'] as const;
export type Level = (typeof LEVELS)[number];

export function asLevel(word: unknown): Level | undefined {
  return LEVELS.find((level) => typeof word === 'string' && level === word.toLowerCase());
}
