import { aboutUnusedOptions } from '../../config/presets.js';
import type { UnreadCommit } from '../../core/commits/changes.js';
import { listCommits } from '../../core/commits/message.js';
import { isDeclaredFirst, isWorkingVersion, type Baseline } from '../../core/facts/baseline.js';
import type { Facts } from '../../core/facts/facts.js';
import { changesOf, historyOf, type PackageHistory } from '../../core/facts/history.js';
import {
  aboutPackage,
  compareAsManagers,
  concernedPackages,
  versionInFiles,
} from '../../core/facts/project.js';
import { MAX_MESSAGE_BYTES, MIB } from '../../core/limits.js';
import { uniqueBy } from '../../core/text/values.js';
import { coreOf, isDowngrade } from '../../core/versioning/next.js';
import { warning, type Warning } from '../../core/warnings.js';
import { aboutPatterns } from '../files/patterns.js';
import type { Decision } from '../versions/decide.js';
import { footersOf, runChannel } from '../versions/requests.js';
import { aboutBaseline, aboutFirstRelease } from './baseline-warnings.js';
import { aboutWorkspace } from './workspace-warnings.js';

/** What is odd about the releases, without being wrong. */
export function* planWarnings(facts: Facts, releases: readonly Decision[]): Generator<Warning> {
  const { project, history } = facts;
  for (const { hash } of history.graph.commits.filter(({ truncated }) => truncated))
    yield warning(
      'TRUNCATED_INPUT',
      `Only the first ${MAX_MESSAGE_BYTES / MIB} MiB of the message of commit ${hash.slice(0, 7)} is read.`,
    );
  const released = new Map(releases.map((release) => [release.pkg, release]));
  const concerned = concernedPackages(project, releases).map((pkg) => historyOf(history, pkg));
  yield* aboutFirstRelease(history, releases);
  for (const own of concerned) {
    const release = released.get(own.pkg);
    const found = [...aboutBaseline(facts, own, release)];
    if (release) found.push(...aboutPassedOver(own), ...aboutFooters(own), ...aboutVersion(own, release));
    yield* found.map(({ code, message }) => warning(code, aboutPackage(own.pkg, message)));
    const { preset, warnings } = own.convention;
    yield* warnings;
    // A preset may look at an option only when it has a commit in hand.
    if (preset && release && changesOf(own).changes.length)
      yield* aboutUnusedOptions(preset.name, [...preset.unread]);
  }
  yield* aboutNearMisses(unreadCommits(concerned));
  yield* aboutWorkspace(facts, releases);
}

/** The commits that the next release would pass over because they aren't conventional. */
export function unreadCommits(histories: readonly PackageHistory[]): UnreadCommit[] {
  const unread = histories.flatMap((own) =>
    own.convention.reader.unread(changesOf(own, runChannel(own)).raw),
  );
  return uniqueBy(unread, ({ hash }) => hash);
}

function* aboutNearMisses(unread: readonly UnreadCommit[]): Generator<Warning> {
  const misses = unread.filter(({ isNearMiss }) => isNearMiss);
  if (misses.length === 0) return;
  const [subject, verb] = misses.length > 1 ? ['These commits', 'are'] : ['This commit', 'is'];
  yield warning(
    'NEAR_MISS',
    `${subject} ${verb} almost conventional, but ${verb} left out of the version and the notes: ${listCommits(misses, 20)}. The form is \`type(scope): subject\`. Reword the message, or correct it in \`overrides\`.`,
  );
}

/** A manifest that no release has kept up is ignored, which matters once someone has given it a version. */
function* aboutPassedOver({ pkg }: Baseline): Generator<Warning> {
  const { passedOver, source, settings, versions } = pkg;
  for (const { file, isChanged } of source || settings.skip.files ? [] : passedOver)
    if (isChanged && versions.clean(file.version))
      yield warning(
        'LEFT_BEHIND',
        `${file.entry.filename} says ${file.version}, but the last releases didn't set it, so the tags give the version. To go by that file, name it in packageFiles.`,
      );
}

function* aboutFooters(history: PackageHistory): Generator<Warning> {
  const { releaseAs, skip } = history.pkg.settings;
  for (const { text, commit, version } of releaseAs || skip.bump ? [] : footersOf(history)) {
    if (version) return;
    yield warning(
      'INVALID_FOOTER',
      `The footer "Release-As: ${text.slice(0, 80)}" of commit ${commit.hash?.slice(0, 7)} doesn't name a version, and is ignored.`,
    );
  }
}

function* aboutVersion(baseline: PackageHistory, { version }: Decision): Generator<Warning> {
  const { pkg, current, tags } = baseline;
  const { versions, files, settings } = pkg;
  const order = compareAsManagers(pkg, version, current);
  const isNoStepUp = order < 0 || (order === 0 && versions.compare(version, current) !== 0);
  const isReleased = !baseline.isNew && !isDeclaredFirst(baseline) && !isWorkingVersion(baseline);
  if (isNoStepUp && isReleased && !isDowngrade(versions, current, version))
    yield warning(
      'SORTS_BELOW',
      `${version} sorts ${order ? 'below' : 'the same as'} the current version ${current}, so package managers won't update to it.`,
    );
  const isPrerelease = !versions.isStable(version);
  const stable = isPrerelease && tags.find((tag) => tag.version === coreOf(versions, version));
  if (stable && stable.version !== version)
    yield warning(
      'SORTS_BELOW',
      `${version} is a prerelease of ${stable.version}, which is released already as ${stable.name}. Merge that tag, or choose a higher version with --release-as.`,
    );
  const others = files.filter(
    ({ entry, numbersOnly, version: own }) =>
      !entry.updater &&
      !entry.current &&
      !(numbersOnly && !versions.isStable(current)) &&
      versions.clean(own) !== (versionInFiles(pkg) ?? current),
  );
  if (settings.skip.bump || settings.skip.files) return;
  yield* aboutPatterns(pkg, current, version);
  if (others.length) {
    const listed = others.map((file) => `${file.entry.filename} has ${file.version}`).join(', ');
    yield warning(
      'FILES_DISAGREE',
      `The version files disagree: the current version is ${current}, but ${listed}. All are set to ${version}.`,
    );
  }
  for (const file of files.filter(({ numbersOnly }) => numbersOnly && isPrerelease))
    yield warning(
      'LEFT_BEHIND',
      `${file.entry.filename} can't hold a prerelease, so it stays at ${file.version} until the stable release.`,
    );
}
