import { releaseAsFooters } from '../../core/commits/classify.js';
import { headerOf } from '../../core/commits/message.js';
import type { Commit, RawCommit } from '../../core/commits/types.js';
import type { Options, Settings } from '../../config/types.js';
import { ReleaseError } from '../../core/errors.js';
import { withAssumed, type Merged } from '../../core/facts/baseline.js';
import { historyOf, rangeEnds, type History, type PackageHistory } from '../../core/facts/history.js';
import { aboutPackage, type Package } from '../../core/facts/project.js';
import { shellWord, someOf } from '../../core/text/words.js';
import { recommendLevel } from '../../core/versioning/level.js';
import { coreOf } from '../../core/versioning/next.js';
import { warning, type Warning } from '../../core/warnings.js';
import { decide } from '../versions/decide.js';

export const PROPOSAL_PREFIX = 'tagwright/';
export const PROPOSAL_TRAILER = 'Tagwright-Proposal';

/** A merged release, checked against the commits that it holds. */
export interface CheckedMerge extends Merged {
  pkg: Package;
  /** The releasing commits that came in before the merge, and that its notes lack. */
  slipped: Commit[];
  /** The commits that its notes list, and that were reverted before the merge. */
  reverted: Pick<Commit, 'hash' | 'header'>[];
  previousVersion: string;
  /** The version that the slipped ones call for, where it is higher. */
  needed: string | undefined;
}

/** `merged` is newest first, and the history must have been read as if none of them were released. */
export async function checkMerges(
  history: History,
  pkg: Package,
  merged: readonly Merged[],
): Promise<CheckedMerge[]> {
  const checked: CheckedMerge[] = [];
  for (const [index, release] of merged.entries()) {
    const before = {
      ...historyOf(history, pkg),
      ...withAssumed(historyOf(history, pkg), {
        accepted: merged.slice(index + 1),
        superseded: release.version,
      }),
    };
    // A merge commit also brings what people added on the request's own branch.
    const raw = history.graph
      .between(release.commit, rangeEnds(before, pkg.versions.channel(release.version)), before.commits)
      .filter((commit) => !isReleaseCommit(commit, release));
    const changes = before.convention.reader.read(raw, history.graph);
    const reverted = raw
      .filter(
        ({ hash }) =>
          release.notes.includes(hash.slice(0, 7)) && !changes.some((commit) => commit.hash === hash),
      )
      .map(({ hash, message }) => ({ hash, header: headerOf(message) }));
    const slipped = notInNotes(changes, release.notes).filter(
      (commit) =>
        recommendLevel([commit], pkg.settings.types).deciding.length > 0 ||
        releaseAsFooters(commit).length > 0,
    );
    checked.push({
      ...release,
      pkg,
      reverted,
      previousVersion: before.current,
      slipped: slipped.filter((commit) => isNews(commit, release)),
      needed: await higherVersion(before, raw, slipped, release),
    });
  }
  return checked;
}

function isReleaseCommit({ hash, message }: RawCommit, { commit }: Merged): boolean {
  return hash === commit || message.includes(`\n${PROPOSAL_TRAILER}: `);
}

/** By its hash, or where the notes show none, by its subject. */
function notInNotes(commits: readonly Commit[], notes: string): Commit[] {
  const plain = (text: string): string => text.replace(/\]\([^)]*\)|&\w+;|[^\p{L}\p{N}]/gu, '').toLowerCase();
  const hasHash = ({ hash }: Commit): boolean => notes.includes(hash?.slice(0, 7) ?? '');
  const words = commits.some(hasHash) ? undefined : plain(notes);
  const hasSubject = ({ subject }: Commit): boolean =>
    words !== undefined && !/\b[0-9a-f]{7,}\b/.test(notes) && words.includes(plain(subject ?? ''));
  return commits.filter((commit) => !hasHash(commit) && !hasSubject(commit));
}

/** A footer that asked for this very version has no entry of its own. */
function isNews(commit: Commit, { version }: Merged): boolean {
  return !releaseAsFooters(commit).some((text) => text.endsWith(version));
}

async function higherVersion(
  before: PackageHistory,
  raw: RawCommit[],
  changes: Commit[],
  { version }: Merged,
): Promise<string | undefined> {
  const { versions } = before.pkg;
  // A first release has nothing to be measured from, and a calendar's version goes by the day.
  if (changes.length === 0 || before.reachable.length === 0 || versions.scheme.startsAtInitial)
    return undefined;
  const history = { ...before, unreleased: new Map([[undefined, { raw, changes }]]) };
  const called = (await decide(history, { asked: undefined, isFirst: false, always: true }))?.version;
  return called && versions.compare(coreOf(versions, called), coreOf(versions, version)) > 0
    ? called
    : undefined;
}

export function aboutSlipped({ pkg, version, slipped, reverted }: CheckedMerge): Warning[] {
  const { name } = pkg.changelog;
  return [
    slipped.length &&
      `The notes of ${version} lack what came in before its merge: ${listed(slipped)}. Add that to ${name}.`,
    reverted.length &&
      `The notes of ${version} list what was reverted before its merge: ${listed(reverted)}. Take that out of ${name}.`,
  ].flatMap((message) => (message ? [warning('SLIPPED_IN', aboutPackage(pkg, message))] : []));
}

/** Only a package's current version is published. */
export function aboutOvertaken({ pkg, version, name, needed }: CheckedMerge): Warning[] {
  const message = `${version} gets its tag but isn't published, since a later version has been merged. If you need it, run \`git switch --detach ${shellWord(name)}\` and publish from there.`;
  const hasTargets = Object.values(pkg.settings.targets ?? {}).some(Boolean);
  return hasTargets && !needed ? [warning('NOT_PUBLISHED', aboutPackage(pkg, message))] : [];
}

/** A release of another channel has come in with another branch, whose own job tags it where it was merged. */
export function isOtherBranches(
  { pkg, version }: CheckedMerge,
  { branches = {} }: Settings,
  own: Options['prerelease'],
): boolean {
  const channel = pkg.versions.channel(version);
  const isOf = (prerelease: Options['prerelease']): boolean =>
    prerelease === true || prerelease === '' ? channel !== undefined : channel === (prerelease || undefined);
  const others = Object.values(branches).some((rule) => rule && isOf(rule.prerelease));
  return others && !isOf(own);
}

export function tooLow({ pkg, version, needed, slipped }: CheckedMerge): ReleaseError {
  const message = `${version} was merged, but can't be tagged: what came in before its merge calls for ${needed}: ${listed(slipped)}.`;
  return new ReleaseError('VERSION_TOO_LOW', aboutPackage(pkg, message), {
    hint: `Run \`tagwright release-pr\`, which proposes ${needed} in its place.`,
  });
}

function listed(commits: readonly Pick<Commit, 'hash' | 'header'>[]): string {
  return someOf(
    commits.map(({ hash, header }) => `${hash?.slice(0, 7)} "${header?.slice(0, 60)}"`),
    50,
  );
}
