import type { Options } from './config/types.js';
import { asReleaseError, ReleaseError } from './errors.js';
import { openSession, type Session } from './project/session.js';
import { planOnly, release } from './release/release.js';
import { resultOf, type ReleaseResult } from './release/result.js';
import { readVersion, writeVersion } from './updaters/text.js';

export type { Options } from './config/types.js';
export type { ErrorCode } from './errors.js';
export type { Release, ReleaseResult } from './release/result.js';
export { readVersion, ReleaseError, writeVersion };

/** Cuts a release. It reads the project's config unless `config` is false, and rejects with a ReleaseError. */
export function commitAndTagVersion(options: Options = {}): Promise<ReleaseResult> {
  return inSession(options, release);
}

/** The release that `commitAndTagVersion` would cut. It runs no hooks and writes nothing. */
export function planRelease(options: Options = {}): Promise<ReleaseResult> {
  return inSession(options, async (session) => resultOf(await planOnly(session), true));
}

async function inSession<T>(options: Options, work: (session: Session) => Promise<T>): Promise<T> {
  try {
    return await work(await openSession(options));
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
  readVersion,
  writeVersion,
  ReleaseError,
});
export { required as 'module.exports' };
