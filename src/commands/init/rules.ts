import type { Options } from '../../config/types.js';
import type { History, PackageHistory } from '../../core/facts/history.js';
import { recommendLevel } from '../../core/versioning/level.js';
import type { Level } from '../../core/versioning/scheme.js';
import { pastReleases, type PastRelease } from '../../plan/notes/notes.js';
import type { ImportedOptions } from './importers/imported.js';

const RECENT = 12;

/** How the project has counted below 1.0.0: whether its recent releases of features alone were minor ones. */
export function preMajorRule(
  history: History,
  { pkg, current, convention }: PackageHistory,
  imported: Options['preMajor'],
): Options {
  const { versions, settings } = pkg;
  if (!versions.isSemver || versions.compare(current, '1.0.0') >= 0) return {};
  if (imported !== undefined) return imported === true ? {} : { preMajor: imported };
  const levelOf = ({ commits }: PastRelease): Level =>
    recommendLevel(convention.reader.read(commits, history.graph), settings.types).level;
  const steps = pastReleases(history, pkg, undefined)
    .slice(0, RECENT)
    .filter((release) => levelOf(release) === 'minor')
    .flatMap(({ tag, previous }) => (previous ? [versions.parts(tag.version).patch === '0'] : []));
  return steps.filter(Boolean).length * 2 > steps.length ? { preMajor: 'breaking' } : {};
}

/** The old tool's options that mean the same here. Its preset is left, since trying it would run it. */
export function carriedOver(imported: ImportedOptions): Options {
  const { types, releaseCommitMessageFormat, prerelease, aliasTags, skipChangelog } = imported;
  const options = { types, releaseCommitMessageFormat, prerelease, aliasTags };
  return skipChangelog ? { ...options, skip: { changelog: true } } : options;
}
