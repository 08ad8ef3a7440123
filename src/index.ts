import { bump, type BumpResult } from './commands/bump.js';
import { planOnly, release } from './commands/release.js';
import { openSession, type Session, type SessionOptions } from './commands/session.js';
import { filterCommits, parseCommits, renderSection } from './commands/streams.js';
import type { Options } from './config/types.js';
import type { Commit } from './core/commits/types.js';
import { asReleaseError, ReleaseError } from './core/errors.js';
import { releaseTime } from './core/text/dates.js';
import { shellOf, spellHintsFor } from './core/text/shell.js';
import { readVersion, writeVersion } from './core/updaters/text.js';
import { bumped } from './core/versioning/manual.js';
import { versionsFor } from './core/versioning/schemes.js';
import { resultOf, type SnapshotOptions, type PublishResult, type ReleaseResult } from './plan/result.js';
import type { BumpOptions } from './plan/versions/bump.js';
import { settingsOf } from './read/config/config.js';

export type { Commit } from './core/commits/types.js';
export type { Options } from './config/types.js';
export type { ErrorCode } from './core/errors.js';
export type { BumpResult } from './commands/bump.js';
export type { Scheme } from './core/versioning/scheme.js';
export type { PublishResult, Release, ReleaseResult } from './plan/result.js';
export { filterCommits, parseCommits, readVersion, ReleaseError, writeVersion };

/** Cuts a release. It reads the project's config unless `config` is false, and rejects with a ReleaseError. */
export function commitAndTagVersion(options: Options = {}): Promise<ReleaseResult> {
  return inSession(options, release);
}

/** The release that `commitAndTagVersion` would cut. It runs no hooks and writes nothing. */
export function planRelease(options: Options = {}): Promise<ReleaseResult> {
  const look = async (session: Session): Promise<ReleaseResult> => {
    const { facts, plan } = await planOnly(session);
    return resultOf(facts.project, plan, true);
  };
  return inSession(options, look, { readOnly: true });
}

/** Pushes and publishes what the targets lack of each package's current version. After a failure, the error has the `result`. */
export function publishRelease({
  snapshot,
  ...options
}: Options & SnapshotOptions = {}): Promise<PublishResult> {
  return inSession(options, async (session) =>
    (await import('./commands/publish.js')).publish(session, { snapshot }),
  );
}

/** Changes the version files and the stamps only. It needs no git. */
export function bumpVersion({
  level,
  set,
  if: condition,
  each,
  buildId,
  ...options
}: Options & BumpOptions = {}): Promise<BumpResult> {
  return inSession(options, (session) =>
    bump(session, { level: level ?? options.releaseAs, set, if: condition, each, buildId }),
  );
}

/** The version that `bump` would make of this one. It reads no config. */
export function incrementVersion(
  version: string,
  level?: string,
  {
    buildId,
    ...options
  }: Pick<Options, 'scheme' | 'prerelease' | 'timeZone'> & Pick<BumpOptions, 'buildId'> = {},
): string {
  const versions = versionsFor(settingsOf(options), releaseTime(process.env.SOURCE_DATE_EPOCH));
  return bumped(versions, version, 'The input', { level, buildId }) ?? version;
}

/** One changelog section for these commits. It reads the project's config only with `config: true`. */
export function renderChangelog(
  commits: Iterable<Commit> | AsyncIterable<Commit>,
  { version, ...options }: Options & { version?: string } = {},
): Promise<string> {
  return inSession({ config: false, ...options }, (session) => renderSection(session, commits, version), {
    anywhere: true,
  });
}

/** Gives a config module its types. */
export function defineConfig<Config extends Options | (() => Options | Promise<Options>)>(
  config: Config,
): Config {
  return config;
}

async function inSession<T>(
  options: Options,
  work: (session: Session) => Promise<T>,
  use: SessionOptions = {},
): Promise<T> {
  spellHintsFor(shellOf(process.platform, process.env));
  try {
    const session = await openSession(options, use);
    const result = await work(session);
    if (!use.anywhere) session.reporter.end();
    return result;
  } catch (error) {
    throw asReleaseError(error);
  }
}

export default commitAndTagVersion;

/** What `require()` returns: the function itself, as standard-version's did, with the other exports on it. */
const required = Object.assign(commitAndTagVersion, {
  default: commitAndTagVersion,
  commitAndTagVersion,
  planRelease,
  publishRelease,
  bumpVersion,
  defineConfig,
  filterCommits,
  parseCommits,
  renderChangelog,
  incrementVersion,
  readVersion,
  writeVersion,
  ReleaseError,
});
/** @internal TypeScript before 5.6 can't read this name, so the declarations leave it out. */
export { required as 'module.exports' };
