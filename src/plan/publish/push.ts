import { branchOf } from '../../config/branches.js';
import { ReleaseError } from '../../core/errors.js';
import { currentTagOf, type Baseline } from '../../core/facts/baseline.js';
import type { GitState } from '../../core/facts/facts.js';
import { aboutPackage } from '../../core/facts/project.js';
import { toArray } from '../../core/text/values.js';
import { findTag, versionInTag, type ReleaseTag, type Tag } from '../../core/versioning/tags.js';
import { warning, type Warning } from '../../core/warnings.js';
import { aliasNames } from '../versions/aliases.js';

/** A package's tags and current version. A forced tag replaces the remote's. */
export type Released = Pick<Baseline, 'pkg' | 'tags' | 'current'> & { isForced: boolean };

/** The tags that a remote lacks, and should have. */
export interface OwedTags {
  releases: { tag: ReleaseTag; force: boolean }[];
  aliases: Tag[];
}

/** Where a push will go. Asked before any write, so that a release that can't be pushed isn't made. */
export function requirePushRemote({ pushRemote }: Pick<GitState, 'pushRemote'>): string {
  if (pushRemote) return pushRemote;
  throw new ReleaseError('PUSH_FAILED', 'There is no remote to push to.', {
    hint: 'Add one with `git remote add origin URL`.',
  });
}

/** The branch's refspec. Without a destination, git picks the one that its config gives the branch. */
export function branchRefspec({ ref, ci, pushesTo, otherUpstream }: GitState): string {
  if (pushesTo) return `${ref}:${pushesTo}`;
  if (otherUpstream) {
    const [own, other] = [ref, otherUpstream].map((each) => branchOf(each, undefined));
    throw new ReleaseError(
      'PUSH_FAILED',
      `${own} tracks ${other}, so git doesn't know which of the two to push to.`,
      {
        hint: `For ${other}, run \`git config push.default upstream\`. For ${own}, run \`git branch --unset-upstream\`.`,
      },
    );
  }
  if (ref !== 'HEAD') return ref;
  if (ci?.branch) return `HEAD:refs/heads/${ci.branch}`;
  throw new ReleaseError('PUSH_FAILED', 'The push needs a branch, and HEAD is detached.', {
    hint: 'Check the branch out first: `git switch -C BRANCH`.',
  });
}

/** Two branches may have come to one version, and then only the first is out. */
export function aboutTagElsewhere(baseline: Baseline): Warning[] {
  const tag = currentTagOf(baseline);
  if (!tag || baseline.reachable.some(({ commit }) => commit === tag.commit)) return [];
  const message = `${tag.name} is on a commit that this branch doesn't have, so this branch's changes may not be in it. If they aren't, release another version, with --from at this branch's last release.`;
  return [warning('NOT_PUBLISHED', aboutPackage(baseline.pkg, message))];
}

/**
 * Of a package's tags on this branch, highest first, the remote is owed the current one, those that have come since the highest that
 * it has, and those on commits that it lacks. An older one may have been deleted on purpose.
 */
export function owedTags(
  { pkg, tags: reachable, current, isForced: force }: Released,
  remote: ReadonlyMap<string, string>,
  unpushed: ReadonlySet<string>,
  allTags: readonly Tag[],
): OwedTags {
  const there = ({ name }: Tag): string | undefined => remote.get(`refs/tags/${name}`);
  const own = reachable.find(({ version }) => version === current);

  if (own && (there(own) ?? own.commit) !== own.commit && !force) {
    const message = `The remote has ${own.name} on another commit, ${there(own)?.slice(0, 7)}.`;
    throw new ReleaseError('PUSH_FAILED', aboutPackage(pkg, message), {
      hint: 'If that release came first, run `tagwright undo`, pull with its tags, and release again. --tag-force replaces it.',
    });
  }
  const highest = reachable.findIndex((tag) => there(tag) !== undefined);
  const isOwed = (tag: ReleaseTag, index: number): boolean =>
    tag === own
      ? there(tag) !== tag.commit
      : there(tag) === undefined && (index < highest || unpushed.has(tag.commit));
  // A moving tag never goes back, though an old clone runs this.
  const isAhead = (commit: string | undefined): boolean =>
    [...remote].some(([ref, each]) => {
      const version =
        each === commit
          ? versionInTag(ref.replace('refs/tags/', ''), pkg.tagFormat, pkg.versions)
          : undefined;
      return version !== undefined && pkg.versions.compare(version, current) > 0;
    });
  const aliases = aliasNames(pkg, current).flatMap((name) => toArray(findTag(allTags, name)));
  return {
    releases: reachable
      .filter(isOwed)
      .map((tag) => ({ tag, force: force && tag === own }))
      .reverse(),
    aliases: aliases.filter(
      (alias) => alias.commit === own?.commit && there(alias) !== alias.commit && !isAhead(there(alias)),
    ),
  };
}
