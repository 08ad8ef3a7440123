import type { Options } from '../../../config/types.js';
import { mapOptions } from '../package-settings.js';
import type { ProjectReader } from '../project-reader.js';
import type { Trial } from '../replay/replay.js';
import type { Amend, Amendment } from './amendment.js';
import { withForgottenFiles, withoutOthersFiles } from './files.js';
import { byGlobs } from './globs.js';
import { inLockstep, lessTakenAlong, stayingPrereleases, withoutEnded } from './workspace.js';

/** They are tried in this order, each on the best config so far. */
export const AMENDMENTS: Amend[] = [
  asStable,
  withOwnCommits,
  stayingPrereleases,
  withoutEnded,
  inLockstep,
  lessTakenAlong,
  withForgottenFiles,
  withoutOthersFiles,
  byGlobs,
];

/** The old tool may have been told to make prereleases, and not have made any. */
function asStable({ options }: Trial, { cwd }: ProjectReader): Amendment[] {
  const isPrerelease = (own: Options | false): boolean => own && own.prerelease !== undefined;
  if (![options, ...Object.values(options.packages ?? {})].some(isPrerelease)) return [];
  return [{ options: mapOptions(options, cwd, (own) => ({ ...own, prerelease: undefined })) }];
}

/** The releases of a project in a subfolder may have counted only the commits to that folder. */
function withOwnCommits({ options }: Trial, { cwd, repository }: ProjectReader): Amendment[] {
  return cwd === repository?.root || options.workspaces ? [] : [{ options: { ...options, path: '.' } }];
}
