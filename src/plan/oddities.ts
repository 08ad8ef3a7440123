import { isDowngrade } from '../versioning/next.js';
import { isBrandNew } from './decide.js';
import type { PlannedRelease } from './plan.js';
import type { Survey } from './survey.js';

/** What is odd about the releases, without being wrong. */
export function* oddities(survey: Survey, releases: readonly PlannedRelease[]): Generator<string> {
  for (const release of releases) yield* odditiesOf(survey, release);
  const { workspace } = survey.project;
  const next = new Map(releases.map(({ pkg, version }) => [pkg, version]));
  for (const { from, to, dev } of workspace?.mode === 'independent' ? workspace.links : []) {
    const [own, needed] = [
      from && next.get(from),
      next.get(to) ?? to.versions.clean(to.source?.version ?? ''),
    ];
    if (dev || !own || !needed || from?.versions.channel(own) !== undefined) continue;
    if (to.versions.channel(needed) !== undefined)
      yield `${from?.name} ${own} is stable, but depends on the prerelease ${to.name} ${needed}.`;
  }
}

function* odditiesOf({ from, tracks }: Survey, { track, version }: PlannedRelease): Generator<string> {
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
  if (isBrandNew(track) && !settings.releaseAs && !settings.unreleased) {
    yield `No file or tag gives a version, so it is taken to be ${current}. Name the file with --package-files, pass --workspaces in a monorepo, or choose with --release-as.`;
  }
  const others = files.filter((file) => !file.entry.updater && versions.clean(file.version) !== current);
  if (others.length && !settings.skip.bump && !settings.skip.files) {
    const listed = others.map((file) => `${file.entry.filename} has ${file.version}`).join(', ');
    yield `The version files disagree: the current version is ${current}, but ${listed}. All are set to ${version}.`;
  }
}
