import { branchOf, branchRuleFor, isProposalBranch } from '../../config/branches.js';
import type { Options, Settings } from '../../config/types.js';
import { listCommits } from '../../core/commits/message.js';
import type { PublishFacts } from '../../core/facts/facts.js';
import { aboutPackage, targetNames } from '../../core/facts/project.js';
import { shellWord } from '../../core/text/shell.js';
import { warning, type Warning } from '../../core/warnings.js';
import { checkBranch, checkRange } from '../checks/branch.js';
import { checkHistory } from '../checks/history.js';
import { refusal, type Refusal } from '../checks/refusals.js';
import { releaseMessage } from '../notes/messages.js';
import { checkUntagged, type CheckedRelease } from '../versions/untagged.js';

const MOST_LISTED = 50;

/** The tag that a merged release gets. */
export interface MergedTag extends CheckedRelease {
  message: string;
}

interface MergedPlan {
  merged: MergedTag[];
  refusals: Refusal[];
  warnings: Warning[];
}

/** The tags of the releases that were merged without one. One that is too low stops all, since the others may depend on it. */
export async function planMergedTags(facts: PublishFacts): Promise<MergedPlan> {
  const { project, git, history } = facts;
  const plan: MergedPlan = { merged: [], refusals: [], warnings: [] };
  const named = branchOf(git.ref, git.ci);
  const names = named ? [named] : facts.branches;
  // On the proposal's own branch, nothing has been merged yet.
  if (!history || (names.length && names.every((name) => isProposalBranch(name, project.settings))))
    return plan;
  const { branches } = project.settings;
  const listed =
    branches && names.map((name) => branchRuleFor(branches, name)).find(({ options }) => options);
  const onBranch = { ...project, branch: listed ?? project.branch };
  const channel =
    project.given.call.prerelease ?? onBranch.branch?.options?.prerelease ?? project.settings.prerelease;
  plan.refusals.push(...checkBranch(onBranch));
  for (const own of [...history.packages.values()].filter(({ records }) => records.awaitsTags)) {
    const all = await checkUntagged(history, own);
    const elsewhere = all.filter((each) => belongsToOtherBranch(each, project.settings, channel));
    const releases = all.filter((each) => !elsewhere.includes(each));
    const [newest, ...overtaken] = releases;
    if (all.length) plan.refusals.push(...checkHistory(history, own.pkg));
    if (newest?.needed) plan.refusals.push(tooLow(newest));
    if (newest) plan.refusals.push(...checkRange(onBranch, { ...newest, reason: 'merged' }));
    const messages = [...elsewhere.map(aboutOtherChannel), ...overtaken.flatMap(aboutOvertaken)];
    plan.warnings.push(...releases.flatMap(aboutSlipped));
    for (const message of messages)
      plan.warnings.push(warning('NOT_PUBLISHED', aboutPackage(own.pkg, message)));
    for (const release of releases.filter(({ needed }) => !needed).reverse()) {
      const format = own.pkg.settings.releaseCommitMessageFormat;
      plan.merged.push({ ...release, message: releaseMessage(format, [{ ...release, tag: release.name }]) });
    }
  }
  return plan;
}

function aboutSlipped({ pkg, version, slipped, reverted }: CheckedRelease): Warning[] {
  const { name } = pkg.changelog;
  return [
    slipped.length &&
      `The notes of ${version} lack what came in before its merge: ${listCommits(slipped, MOST_LISTED)}. Add that to ${name}.`,
    reverted.length &&
      `The notes of ${version} list what was reverted before its merge: ${listCommits(reverted, MOST_LISTED)}. Take that out of ${name}.`,
  ].flatMap((message) => (message ? [warning('SLIPPED_IN', aboutPackage(pkg, message))] : []));
}

function aboutOtherChannel({ version }: CheckedRelease): string {
  return `${version} has no tag, and belongs to another branch's channel. Publish it from there.`;
}

/** Only a package's current version is published. */
function aboutOvertaken({ pkg, version, name, needed }: CheckedRelease): string[] {
  const message = `${version} gets its tag but isn't published, since a later version has been merged. If you need it, run \`git switch --detach ${shellWord(name)}\` and publish from there.`;
  return targetNames(pkg.settings).length > 0 && !needed ? [message] : [];
}

/** A release of another channel has come in with another branch, whose own job tags it where it was merged. */
function belongsToOtherBranch(
  { pkg, version }: CheckedRelease,
  { branches = {} }: Settings,
  own: Options['prerelease'],
): boolean {
  const channel = pkg.versions.channel(version);
  const isOf = (prerelease: Options['prerelease']): boolean =>
    prerelease === true || prerelease === '' ? channel !== undefined : channel === (prerelease || undefined);
  const others = Object.values(branches).some((rule) => rule && isOf(rule.prerelease));
  return others && !isOf(own);
}

function tooLow({ pkg, version, needed, slipped }: CheckedRelease): Refusal {
  const message = `${version} was merged, but can't be tagged: what came in before its merge calls for ${needed}: ${listCommits(slipped, MOST_LISTED)}.`;
  const hint = `Run \`tagwright release-pr\`, which proposes ${needed} in its place.`;
  return refusal('always', 'VERSION_TOO_LOW', aboutPackage(pkg, message), hint);
}
