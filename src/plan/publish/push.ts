import { branchOf } from '../../config/branches.js';
import { ReleaseError } from '../../core/errors.js';
import type { Baseline } from '../../core/facts/baseline.js';
import type { GitState } from '../../core/facts/facts.js';
import { aboutPackage } from '../../core/facts/project.js';
import { hasTag, type RemoteState } from '../../core/facts/remote.js';
import { toArray, uniqueBy } from '../../core/text/values.js';
import { findTag, versionInTag, type ReleaseTag, type Tag } from '../../core/versioning/tags.js';
import { aliasNames } from '../versions/aliases.js';

/** A package's tags and current version. A forced tag replaces the remote's. */
export type PackageTags = Pick<Baseline, 'pkg' | 'tags' | 'current'> & { isForced: boolean };

/** The tags that a remote lacks, and should have. */
interface OwedTags {
  releases: { tag: ReleaseTag; force: boolean }[];
  aliases: Tag[];
}

export interface PushPlan extends OwedTags {
  remote: string;
  /** The branch's refspec, where the remote lacks a release's commit. */
  branch: string | undefined;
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
    const message = `${own} tracks ${other}, so git doesn't know which of the two to push to.`;
    const hint = `For ${other}, run \`git config push.default upstream\`. For ${own}, run \`git branch --unset-upstream\`.`;
    throw new ReleaseError('PUSH_FAILED', message, { hint });
  }
  if (ref !== 'HEAD') return ref;
  if (ci?.branch) return `HEAD:refs/heads/${ci.branch}`;
  throw new ReleaseError('PUSH_FAILED', 'The push needs a branch, and HEAD is detached.', {
    hint: 'Check the branch out first: `git switch -C BRANCH`.',
  });
}

/** What the remote lacks. `withBranch` sends the branch even where it carries no tag. */
export function planPush(
  git: GitState,
  { name, addresses, contained }: RemoteState,
  baselines: readonly PackageTags[],
  withBranch = false,
): PushPlan {
  const isEverywhere = (tag: Tag): boolean => addresses.every(({ refs }) => hasTag(refs, tag));
  const owed = addresses.flatMap(({ refs, unpushed }) =>
    baselines.map((baseline) => {
      const { pkg, tags, current } = baseline;
      const isOnBranch = (tag: ReleaseTag): boolean =>
        contained.has(tag.commit) || (isEverywhere(tag) && pkg.versions.compare(tag.version, current) <= 0);
      const own = owedTags({ ...baseline, tags: tags.filter(isOnBranch) }, refs, unpushed, git.tags);
      return { ...own, needsBranch: own.releases.some(({ tag }) => unpushed.has(tag.commit)) };
    }),
  );
  const releases = owed.flatMap((each) => each.releases);
  const aliases = owed.flatMap((each) => each.aliases);
  return {
    remote: name,
    branch: withBranch || owed.some(({ needsBranch }) => needsBranch) ? branchRefspec(git) : undefined,
    releases: uniqueBy(releases, ({ tag }) => tag.name),
    aliases: uniqueBy(aliases, (alias) => alias.name),
  };
}

export function isEmpty({ branch, releases, aliases }: PushPlan): boolean {
  return !branch && releases.length + aliases.length === 0;
}

/**
 * Of a package's tags on this branch, highest first, the remote is owed the current one, those that have come since the highest that
 * it has, and those on commits that it lacks. An older one may have been deleted on purpose.
 */
function owedTags(
  { pkg, tags, current, isForced: force }: PackageTags,
  remote: ReadonlyMap<string, string>,
  unpushed: ReadonlySet<string>,
  allTags: readonly Tag[],
): OwedTags {
  const remoteCommit = ({ name }: Tag): string | undefined => remote.get(`refs/tags/${name}`);
  const own = tags.find(({ version }) => version === current);

  if (own && (remoteCommit(own) ?? own.commit) !== own.commit && !force) {
    const message = `The remote has ${own.name} on another commit, ${remoteCommit(own)?.slice(0, 7)}.`;
    throw new ReleaseError('PUSH_FAILED', aboutPackage(pkg, message), {
      hint: 'If that release came first, run `tagwright undo`, pull with its tags, and release again.',
    });
  }
  const highest = tags.findIndex((tag) => remoteCommit(tag) !== undefined);
  const isOwed = (tag: ReleaseTag, index: number): boolean =>
    tag === own
      ? !hasTag(remote, tag)
      : remoteCommit(tag) === undefined && (index < highest || unpushed.has(tag.commit));
  // A moving tag never goes back, though an old clone runs this.
  const isHigher = (ref: string): boolean => {
    const version = versionInTag(ref.replace('refs/tags/', ''), pkg.tagFormat, pkg.versions);
    return version !== undefined && pkg.versions.compare(version, current) > 0;
  };
  const isAhead = (alias: Tag): boolean =>
    [...remote].some(([ref, at]) => at === remoteCommit(alias) && isHigher(ref));
  const aliases = aliasNames(pkg, current).flatMap((name) => toArray(findTag(allTags, name)));
  const owed = tags.filter(isOwed).reverse();
  return {
    releases: owed.map((tag) => ({ tag, force: force && tag === own })),
    aliases: aliases.filter(
      (alias) => alias.commit === own?.commit && !hasTag(remote, alias) && !isAhead(alias),
    ),
  };
}
