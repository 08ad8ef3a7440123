import {
  countsFrom,
  currentTagOf,
  followsCurrent,
  hasNoVersion,
  isPlaceholder,
  isWorkingVersion,
  type Baseline,
} from '../../core/facts/baseline.js';
import type { Facts, Unversioned } from '../../core/facts/facts.js';
import { writtenReleases } from '../../core/facts/files.js';
import type { History, PackageHistory } from '../../core/facts/history.js';
import { spellsCurrent } from '../../core/facts/lookalikes.js';
import type { Package } from '../../core/facts/project.js';
import { shellWord } from '../../core/text/shell.js';
import { someOf } from '../../core/text/words.js';
import { compareCores } from '../../core/versioning/next.js';
import { tagName } from '../../core/versioning/tags.js';
import { warning, type Warning } from '../../core/warnings.js';
import { FIRST_RELEASE, isBump, type Decision } from '../versions/decide.js';
import { runChannel } from '../versions/requests.js';
import { ownLookalikes } from './history.js';

/** The newest heading is within this many characters. */
const TOP_OF_CHANGELOG = 4000;
const FETCH_TAGS = 'If there are tags elsewhere, run `git fetch --tags`.';

/** Warns where the files, the tags and the changelog disagree about what is released. */
export function* aboutBaseline(
  { history, project, files, versionsBelow, unversioned }: Facts,
  own: PackageHistory,
  release: Decision | undefined,
): Generator<Warning> {
  const { pkg, current, foreign, superseded } = own;
  const { versions, source, settings } = pkg;
  const unrecognisedTags = ownLookalikes(history, own).filter((tag) => !spellsCurrent(tag, own));
  if (unrecognisedTags.length && !settings.firstRelease) {
    const names = someOf(unrecognisedTags.map(({ name }) => name).reverse());
    const form = tagName(pkg.tagFormat, 'X');
    yield warning(
      'TAG_NOT_UNDERSTOOD',
      `Newer tags look like releases but aren't ${form} with ${versions.shape}, so their commits count again: ${names}. Set tagFormat or scheme, or pass --from.`,
    );
  }
  if (!release && own.isStale)
    yield warning('FILES_DISAGREE', `${aboutStaleFile(own)}. The next release writes the file.`);
  if (!release) return;
  if (superseded && !own.records.awaitsTags)
    yield warning(
      'UNTAGGED_VERSION',
      `${superseded} was never tagged, and commits that its notes lack call for more, so ${release.version} takes its place.`,
    );
  const [highest] = foreign;
  if (highest && source)
    yield warning(
      'HIGHER_RELEASE',
      `${source.entry.filename} says ${source.version}, but the higher release ${highest.name} is part of this branch.`,
    );
  if (isBump(release)) yield* aboutHigherSection(own, files.texts.get(pkg.changelog.path)?.text);
  // A refusal names the versions further down.
  if (versionsBelow.length) return;
  const neverTags = own.untagged !== undefined && project.given.config.skip?.tag;
  const isAssumed = hasNoVersion(own) && !settings.unreleased;
  if (isAssumed && unversioned) yield* aboutUnversioned(unversioned, release);
  if (isAssumed && !settings.releaseAs && !release.isExact && !settings.firstRelease)
    yield warning(
      'ASSUMED_VERSION',
      `No file or tag has a version, so ${current} is assumed. Release that with --first-release, or choose another with --release-as. If a file has the version, name it with --package-files. ${FETCH_TAGS}`,
    );
  else if (!own.from && !neverTags && !isPlaceholder(pkg, own.records.containedTags))
    yield* aboutMissingTag(own, release);
}

function* aboutUnversioned(
  { manifests, modules }: Unversioned,
  { pkg, version }: Decision,
): Generator<Warning> {
  const tag = tagName(pkg.tagFormat, version);
  const below = modules.filter((path) => path !== '.');
  if (manifests.length)
    yield warning(
      'LEFT_BEHIND',
      `${aboutManifests(manifests)}. Run \`tagwright init\` to add one. If the build takes it from the tag, set skip.files.`,
    );
  if (below.length)
    yield warning(
      'LEFT_BEHIND',
      `The tag ${tag} gives no version to ${someOf(below)}, since a module in a subfolder needs a tag of its own, such as ${below[0]}/v${version}. Pass --workspaces to release each module, after \`tagwright undo\` if ${tag} is made already.`,
    );
}

export function aboutManifests(manifests: Unversioned['manifests']): string {
  const names = someOf(manifests.map(({ filename }) => filename));
  return `There is no version in ${names}, so only the tag gets the new one`;
}

export function aboutStaleFile({ pkg: { source }, base }: Baseline): string {
  return `${source?.entry.filename} says ${source?.version}, which is behind ${base?.name}, so the tags give the version`;
}

/** A workspace's packages may share a changelog, so its newest section needn't be this one's. */
function* aboutHigherSection({ pkg, current, tags, superseded }: Baseline, text = ''): Generator<Warning> {
  const { versions, isMember, settings } = pkg;
  if (isMember || superseded || settings.skip.changelog || settings.releaseCount === 0) return;
  const version = writtenReleases(pkg, text.slice(0, TOP_OF_CHANGELOG))[0]?.version;
  if (!version || !versions.isValid(version) || tags.some((tag) => tag.version === version)) return;
  if (compareCores(versions, version, current) > 0)
    yield warning(
      'HIGHER_RELEASE',
      `${pkg.changelog.name} has a section for ${version} already, but the current version is ${current}. If that was released, correct the version. If it is still to come, call the section Unreleased and pass --promote-unreleased.`,
    );
}

/** One warning for a workspace's first release, in place of one for each member. */
export function* aboutFirstRelease({ packages }: History, releases: readonly Decision[]): Generator<Warning> {
  const isUnasked = ({ isMember, settings }: Package): boolean =>
    isMember && !settings.firstRelease && !settings.skip.bump && !settings.unreleased;
  const hasAnyRelease = [...packages.values()].some(
    ({ tags, from, untagged }) => tags.length || from || untagged,
  );
  if (!hasAnyRelease && releases.some((release) => isFirstAsItIs(release) && isUnasked(release.pkg)))
    yield warning(
      'NO_EARLIER_TAG',
      `No package has a release tag, so the whole history counts and the versions stay as they are. If this is the first release, pass --first-release. ${FETCH_TAGS}`,
    );
}

/** A first release may differ from the version in the file by its prerelease part. */
function isFirstAsItIs(release: Decision): boolean {
  return !isBump(release) || release.reason === FIRST_RELEASE;
}

function* aboutMissingTag(own: PackageHistory, release: Decision): Generator<Warning> {
  const { pkg, current, untagged, contained, foreign } = own;
  const { firstRelease, skip } = pkg.settings;
  const tag = shellWord(tagName(pkg.tagFormat, current));
  if (untagged) {
    const commit = untagged.commit.slice(0, 12);
    yield warning(
      'UNTAGGED_VERSION',
      `${current} is in ${pkg.changelog.name} but has no tag, so commits count from ${commit}, which set it. Run \`git fetch --tags\`, or \`git tag ${tag} ${commit}\`.`,
    );
  } else if (contained.length + foreign.length === 0) {
    if (!firstRelease && !skip.bump && !isFirstAsItIs(release) && !(own.isNew && release.isExact))
      yield warning(
        'NO_EARLIER_TAG',
        `No earlier release tag was found, so the whole history counts. If this is the first release, pass --first-release. ${FETCH_TAGS}`,
      );
  } else if (followsCurrent(own) && !own.superseded && !currentTagOf(own) && !isWorkingVersion(own)) {
    const earlier = countsFrom(own, runChannel(own)).join(' and ') || 'the first one';
    yield warning(
      'UNTAGGED_VERSION',
      `The current version ${current} has no tag, so commits count from ${earlier}. If it was released, run \`git fetch --tags\`, or tag its commit ${tag}. To release it as it is, pass --skip.bump.`,
    );
  }
}
