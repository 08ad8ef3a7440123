import { isDowngrade } from '../versioning/next.js';
import type { PlannedRelease } from './plan.js';
import type { Survey } from './survey.js';

/** What is odd about the release, without being wrong. */
export function* oddities({ from, tracks }: Survey, { track, version }: PlannedRelease): Generator<string> {
  const {
    pkg: { versions, files, source, settings },
    current,
    reachable: [highest],
  } = track;
  if (highest && versions.compare(highest.version, current) > 0 && source) {
    yield `${source.entry.filename} says ${current}, but the higher release ${highest.name} is part of this branch.`;
  }
  if (versions.compare(version, current) < 0 && !isDowngrade(versions, current, version)) {
    yield `${version} sorts below the current version ${current}.`;
  }
  if (
    !highest &&
    !from &&
    !settings.firstRelease &&
    !settings.skip.bump &&
    (version !== current || tracks.every(({ tags }) => tags.length === 0))
  ) {
    yield 'No earlier release tag was found, so the whole history counts. If there are tags elsewhere, run `git fetch --tags`.';
  }
  const others = files.filter((file) => !file.entry.updater && versions.clean(file.version) !== current);
  if (others.length && !settings.skip.bump && !settings.skip.files) {
    const listed = others.map((file) => `${file.entry.filename} has ${file.version}`).join(', ');
    yield `The version files disagree: the current version is ${current}, but ${listed}. All are set to ${version}.`;
  }
}
