import type { PublishFacts } from '../../core/facts/facts.js';
import { aboutPackage, targetNames, type Package, type Project } from '../../core/facts/project.js';
import { remoteTagsOf, type RemoteState } from '../../core/facts/remote.js';
import { shellWord } from '../../core/text/shell.js';
import { someOf } from '../../core/text/words.js';
import { findTag, type Tag } from '../../core/versioning/tags.js';
import { warning, type Warning } from '../../core/warnings.js';
import { refusal, type Refusal } from '../checks/refusals.js';
import type { PublishItem } from '../result.js';
import type { DueReleases, TaggedRelease } from './due.js';
import type { MergedTag } from './merged.js';
import { planPush, type PushPlan } from './push.js';
import { hasBuildHook } from './targets.js';

/** One thing that one target should have. */
export interface Wanted {
  release: TaggedRelease;
  /** The package that is sent: in fixed mode a member, and otherwise the release's own. */
  pkg: Package;
  name: string;
  target: string;
}

/** What a target says of it, and what sending it would take. */
export interface TargetAnswer extends Pick<PublishItem, 'url' | 'unchecked'> {
  status: 'already' | 'pending' | 'skipped';
  /** It is a command without a `check`, and so always `pending`. */
  hasNoCheck?: boolean;
  /** The checkout's files that aren't the tag's. Undefined where nothing is made from files, as for a hosted release without assets. */
  differing?: string[] | undefined;
  /** The workspace's packages that it needs, and that the target neither has nor is about to get. */
  lacks?: { pkg: Package; name: string; version: string }[];
}

export interface Upload<Task> {
  task: Task;
  item: PublishItem;
  /** Where it is built and packed; undefined where it needs no files. */
  tree: 'checkout' | 'worktree' | undefined;
  differing: string[];
}

export interface UploadPlan<Task> {
  /** In the order in which they are sent. */
  uploads: Upload<Task>[];
  /** The status of each release at each target, the push first. */
  items: PublishItem[];
  refusals: Refusal[];
  warnings: Warning[];
}

export interface PublishPlan<Task> extends UploadPlan<Task> {
  /** The tags to make, oldest first. */
  tags: MergedTag[];
  push: PushPlan;
}

/** What to tag, push and upload so that the remote and the targets have the due releases. `withBranch` pushes the branch even where it carries no tag. */
export function planPublish<Task extends Wanted>(
  facts: Pick<PublishFacts, 'project' | 'git'>,
  due: DueReleases,
  remote: RemoteState,
  answers: ReadonlyMap<Task, TargetAnswer>,
  withBranch = false,
): PublishPlan<Task> {
  const push = planPush(facts.git, remote, due.baselines, withBranch);
  const remoteTags = remoteTagsOf(remote);
  // A tag that the remote has is left to `git fetch`, which would refuse to replace a twin.
  const owed = new Set(push.releases.map(({ tag }) => tag.name));
  const isOwed = ({ tag, commit }: TaggedRelease): boolean =>
    !commit || owed.has(tag) || push.aliases.some((alias) => alias.commit === commit);
  const pushes = due.releases.map((release): PublishItem => {
    const { pkg, version, tag } = release;
    return { name: pkg.name, version, tag, target: 'push', status: isOwed(release) ? 'pending' : 'already' };
  });
  const stranded = due.releases.filter(
    (each) => !isOwed(each) && findTag(remoteTags, each.tag)?.commit !== each.commit,
  );
  const { uploads, items, refusals, warnings } = planUploads(facts, answers, remoteTags);
  return {
    tags: due.merged.filter(({ name }) => owed.has(name)),
    push,
    uploads,
    items: [...pushes, ...items],
    refusals: [...stranded.map(strandedTag), ...refusals],
    warnings: [...unusedTargets(facts.project, due.releases, [...answers.keys()]), ...warnings],
  };
}

/** What to send to the targets, given their answers. */
export function planUploads<Task extends Wanted>(
  { project, git }: Pick<PublishFacts, 'project' | 'git'>,
  answers: ReadonlyMap<Task, TargetAnswer>,
  remoteTags: readonly Tag[],
): UploadPlan<Task> {
  const plan: UploadPlan<Task> = { uploads: [], items: [], refusals: [], warnings: [] };
  for (const [task, { status, url, unchecked, hasNoCheck, differing, lacks = [] }] of answers) {
    const { release, pkg, name, target } = task;
    const { version, tag, commit } = release;
    const item: PublishItem = { name, version, tag, target, status, ...(url && { url }) };
    plan.items.push(Object.assign(item, unchecked && { unchecked }));
    if (status !== 'pending') continue;
    const isLater = commit !== undefined && commit !== git.head && Boolean(differing?.length);
    // Otherwise every later job would run it again.
    if (hasNoCheck && isLater && findTag(remoteTags, tag)) {
      Object.assign(item, { status: 'skipped', unchecked: `targets.${target} has no check` });
      plan.warnings.push(withoutCheck(task));
      continue;
    }
    for (const lacking of lacks) {
      const message = `${name} needs ${lacking.name} ${lacking.version}, which isn't published.`;
      const hint = `Release it first: \`tagwright --package ${shellWord(lacking.pkg.path)} --first-release\`.`;
      const narrowed = warning('NOT_PUBLISHED', `${message} Publish that too, by leaving out --package.`);
      if (project.settings.package) plan.warnings.push(narrowed);
      else plan.refusals.push(refusal('always', 'PUBLISH_FAILED', aboutPackage(pkg, message), hint));
    }
    // Only the hook can put assets into a worktree.
    const canRebuild = commit !== undefined && (target !== 'forge' || hasBuildHook(project, pkg));
    if (isLater && !canRebuild) plan.warnings.push(laterAssets(task, differing ?? []));
    const tree = differing && (canRebuild && differing.length ? 'worktree' : 'checkout');
    plan.uploads.push({ task, item, tree, differing: differing ?? [] });
  }
  return plan;
}

export function laterAssets({ pkg, release }: Wanted, changed: readonly string[]): Warning {
  const message = `${someOf(changed)} changed after ${release.tag}, so assets that were built here may not be that release's. Let scripts.prepublish build them, which it does from the tag's files.`;
  return warning('LATER_ASSETS', aboutPackage(pkg, message));
}

function withoutCheck({ pkg, target, release }: Wanted): Warning {
  const message = `targets.${target} isn't run, since the files have changed after ${release.tag}. Give it a \`check\`, which tells whether that release is there.`;
  return warning('NOT_PUBLISHED', aboutPackage(pkg, message));
}

/** A forge would make the missing tag by itself, on whatever its default branch has. */
function strandedTag({ tag }: TaggedRelease): Refusal {
  const message = `The remote lacks the tag ${tag}, and its commit is not on this branch.`;
  const hint = `Was the release rebased or amended? Run \`git tag -d ${shellWord(tag)}\`, and \`tagwright publish\` tags the commit that has the version now.`;
  return refusal('always', 'TAG_NOT_ANCESTOR', message, hint);
}

function unusedTargets(
  { settings }: Project,
  releases: readonly TaggedRelease[],
  wanted: readonly Wanted[],
): Warning[] {
  if (releases.length === 0 || settings.package) return [];
  return targetNames(settings)
    .filter((name) => !wanted.some(({ target }) => target === name))
    .map((name) =>
      warning('UNUSED_OPTION', `targets.${name} has no effect: no released package has anything for it.`),
    );
}
