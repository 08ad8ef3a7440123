import { listsCommit, showsHashes } from '../../core/changelog/hashes.js';
import { releaseAsFooters } from '../../core/commits/classify.js';
import { headerOf } from '../../core/commits/message.js';
import type { Commit, RawCommit } from '../../core/commits/types.js';
import { ReleaseError, shallowClone } from '../../core/errors.js';
import { baselineBefore, rangeEnds, releasesToCheck } from '../../core/facts/baseline.js';
import { packageHistory, type History, type PackageHistory } from '../../core/facts/history.js';
import { aboutPackage, type Package } from '../../core/facts/project.js';
import type { UntaggedRelease } from '../../core/facts/releases.js';
import { proposalTrailer } from '../../core/facts/remote.js';
import { compareCores } from '../../core/versioning/next.js';
import { decide } from './decide.js';
import { asksForRelease } from './requests.js';

/** An untagged release, held against the commits that it contains. */
export interface CheckedRelease extends UntaggedRelease {
  pkg: Package;
  /** The releasing commits that came in before the merge, and that its notes lack. */
  slipped: Commit[];
  /** The commits that its notes list, and that were reverted before the merge. */
  reverted: Pick<Commit, 'hash' | 'header'>[];
  previousVersion: string;
  /** The version that the slipped ones call for, where it is higher. */
  needed: string | undefined;
}

/** Takes back each package's untagged release if commits that landed after its proposal call for a higher version. */
export async function withoutSuperseded(history: History): Promise<History> {
  const packages = new Map(history.packages);
  for (const own of history.packages.values()) {
    const [newest] = await checkUntagged(history, own);
    const release = newest?.needed && own.records.untagged[0];
    if (release) packages.set(own.pkg, packageHistory(history, baselineBefore(own, release), own));
  }
  return { ...history, packages };
}

/** Holds each of the package's untagged releases against its commits, newest first. */
export async function checkUntagged(history: History, own: PackageHistory): Promise<CheckedRelease[]> {
  const { pkg, records, graph } = own;
  const checked: CheckedRelease[] = [];
  for (const release of releasesToCheck(own)) {
    const before = { ...own, ...baselineBefore(own, release), floor: undefined };
    const ends = rangeEnds(before, pkg.versions.channel(release.version));
    const all = graph.between(release.commit, ends, own.commits);
    if (records.awaitsTags && all.some(({ hash }) => history.shallowEdge.has(hash)))
      throw tooShallow(pkg, release);
    // A merge commit also brings what people added on the request's own branch.
    const raw = all.filter((commit) => !isReleaseCommit(commit, release));
    const listed = raw.filter((commit) => listsCommit(release.notes, commit));
    // A plain release doesn't replace notes that someone has written by hand.
    if (!records.awaitsTags && listed.length === 0) continue;
    const changes = before.convention.reader.read(raw, graph);
    const reverted = listed
      .filter(({ hash }) => !changes.some((commit) => commit.hash === hash))
      .map(({ hash, message }) => ({ hash, header: headerOf(message) }));
    const late = new Set(
      graph.between(release.commit, proposedUpTo(all, listed), raw).map(({ hash }) => hash),
    );
    const slipped = notInNotes(changes, release.notes).filter(
      (commit) => late.has(commit.hash ?? '') && asksForRelease(commit, pkg.settings.types),
    );
    checked.push({
      ...release,
      pkg,
      reverted,
      previousVersion: before.current,
      slipped: slipped.filter((commit) => isNews(commit, release)),
      needed: await higherVersion(before, raw, slipped, release.version),
    });
  }
  return checked;
}

/**
 * The newest commits that the proposal was made for. One of theirs that the notes lack was taken out on purpose. A squash may
 * have lost the trailer that tells, and then the listed commits do.
 */
export function proposedUpTo(commits: readonly RawCommit[], listed: readonly RawCommit[]): string[] {
  const parents = commits.flatMap(({ message }) => proposalTrailer(message)?.parent ?? []);
  const named = commits.filter(({ hash }) => parents.some((parent) => hash.startsWith(parent)));
  return [...named, ...listed].map(({ hash }) => hash);
}

function isReleaseCommit({ hash, message }: RawCommit, { commit }: UntaggedRelease): boolean {
  return hash === commit || proposalTrailer(message) !== undefined;
}

/** The commits that the notes don't list: by hash, or where the notes show no hashes, by subject. */
function notInNotes(commits: readonly Commit[], notes: string): Commit[] {
  const plain = (text: string): string => text.replace(/\]\([^)]*\)|&\w+;|[^\p{L}\p{N}]/gu, '').toLowerCase();
  const hasHash = (commit: Commit): boolean => listsCommit(notes, commit);
  const words = commits.some(hasHash) || showsHashes(notes) ? undefined : plain(notes);
  const hasSubject = ({ subject }: Commit): boolean => words?.includes(plain(subject ?? '')) ?? false;
  return commits.filter((commit) => !hasHash(commit) && !hasSubject(commit));
}

/** A footer that asked for this very version has no entry of its own. */
function isNews(commit: Commit, { version }: UntaggedRelease): boolean {
  return !releaseAsFooters(commit).some((text) => text.endsWith(version));
}

/** The version that these commits call for by themselves, if it is above `version`. */
export async function higherVersion(
  before: PackageHistory,
  raw: RawCommit[],
  changes: Commit[],
  version: string,
): Promise<string | undefined> {
  const { versions } = before.pkg;
  // A first release has nothing to be measured from, and a calendar's version goes by the day.
  if (changes.length === 0 || before.contained.length === 0 || versions.scheme.startsAtInitial)
    return undefined;
  const history = { ...before, unreleased: new Map([[undefined, { raw, changes }]]) };
  const called = (await decide(history, { asked: undefined, isFirst: false, always: true }))?.version;
  return called && compareCores(versions, called, version) > 0 ? called : undefined;
}

function tooShallow(pkg: Package, { version }: UntaggedRelease): ReleaseError {
  const message = `${version} has no tag here, and this clone is too shallow to find the commit that brought it.`;
  return new ReleaseError('SHALLOW_CLONE', aboutPackage(pkg, message), { hint: shallowClone().hint });
}
