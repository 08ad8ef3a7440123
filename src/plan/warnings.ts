import { hasNoVersion } from '../facts/baseline.js';
import type { Facts } from '../facts/facts.js';
import { historyOf, type History, type PackageHistory } from '../facts/history.js';
import type { Workspace } from '../facts/project.js';
import { MAX_MESSAGE_BYTES, MIB } from '../limits.js';
import { isDowngrade } from '../versioning/next.js';
import { warning, type Warning } from '../warnings.js';
import type { Decision } from './decide.js';
import { footersOf } from './requests.js';

/** What is odd about the releases, without being wrong. */
export function* planWarnings(
  { project, history }: Facts,
  releases: readonly Decision[],
): Generator<Warning> {
  for (const { hash } of history.graph.commits.filter(({ truncated }) => truncated))
    yield warning(
      'TRUNCATED_INPUT',
      `Only the first ${MAX_MESSAGE_BYTES / MIB} MiB of the message of commit ${hash.slice(0, 7)} is read.`,
    );
  for (const release of releases) {
    yield* aboutFooters(historyOf(history, release.pkg));
    yield* aboutVersion(history, release);
  }
  if (project.workspace?.mode === 'independent') yield* aboutDependencies(project.workspace, releases);
}

function* aboutFooters(history: PackageHistory): Generator<Warning> {
  const { releaseAs, skip } = history.pkg.settings;
  for (const { text, commit, version } of releaseAs || skip.bump ? [] : footersOf(history)) {
    if (version) return;
    yield warning(
      'INVALID_FOOTER',
      `The footer "Release-As: ${text.slice(0, 80)}" of commit ${commit.hash?.slice(0, 7)} names no version, and is ignored.`,
    );
  }
}

function* aboutVersion(history: History, { pkg, version }: Decision): Generator<Warning> {
  const { versions, files, source, settings } = pkg;
  const baseline = historyOf(history, pkg);
  const { current, reachable } = baseline;
  const [highest] = reachable;
  if (highest && versions.compare(highest.version, current) > 0 && source)
    yield warning(
      'HIGHER_RELEASE',
      `${source.entry.filename} says ${current}, but the higher release ${highest.name} is part of this branch.`,
    );
  if (versions.compare(version, current) < 0 && !isDowngrade(versions, current, version))
    yield warning('SORTS_BELOW', `${version} sorts below the current version ${current}.`);
  const expectsTag = !history.from && !settings.firstRelease && !settings.skip.bump;
  const isNewMember =
    version === current && [...history.packages.values()].some(({ tags }) => tags.length > 0);
  if (!highest && expectsTag && !isNewMember)
    yield warning(
      'NO_EARLIER_TAG',
      'No earlier release tag was found, so the whole history counts. If there are tags elsewhere, run `git fetch --tags`.',
    );
  if (hasNoVersion(baseline) && !settings.releaseAs && !settings.unreleased)
    yield warning(
      'ASSUMED_VERSION',
      `No file or tag gives a version, so it is taken to be ${current}. Name the file with --package-files, pass --workspaces in a monorepo, or choose with --release-as.`,
    );
  const others = files.filter((file) => !file.entry.updater && versions.clean(file.version) !== current);
  if (others.length && !settings.skip.bump && !settings.skip.files) {
    const listed = others.map((file) => `${file.entry.filename} has ${file.version}`).join(', ');
    yield warning(
      'FILES_DISAGREE',
      `The version files disagree: the current version is ${current}, but ${listed}. All are set to ${version}.`,
    );
  }
}

function* aboutDependencies({ dependencies }: Workspace, releases: readonly Decision[]): Generator<Warning> {
  const next = new Map(releases.map(({ pkg, version }) => [pkg, version]));
  for (const { from, to, dev } of dependencies) {
    const own = from && next.get(from);
    const needed = next.get(to) ?? to.versions.clean(to.source?.version ?? '');
    if (dev || !own || !needed || from.versions.channel(own) !== undefined) continue;
    if (to.versions.channel(needed) !== undefined)
      yield warning(
        'DEPENDS_ON_PRERELEASE',
        `${from.name} ${own} is stable, but depends on the prerelease ${to.name} ${needed}.`,
      );
  }
}
