import { branchOf, branchRuleFor } from '../config/branches.js';
import type { Baseline, Merged } from '../core/facts/baseline.js';
import type { GitState } from '../core/facts/facts.js';
import { aboutPackage, type Project } from '../core/facts/project.js';
import { branchesContaining } from '../system/git/refs.js';
import type { Repository } from '../system/git/repository.js';
import { GitWriter } from '../system/git/write.js';
import { aliasNames } from '../plan/versions/aliases.js';
import { checkBranch, checkRange } from '../plan/checks/branch.js';
import { checkHistory } from '../plan/checks/history.js';
import { checkIdentity } from '../plan/checks/repository.js';
import {
  aboutOvertaken,
  aboutSlipped,
  checkMerges,
  isOtherBranches,
  PROPOSAL_PREFIX,
  tooLow,
  type CheckedMerge,
} from '../plan/publish/merged.js';
import { releaseMessage } from '../plan/notes/messages.js';
import type { OwedTags } from '../plan/publish/push.js';
import { refuse } from '../plan/checks/refusals.js';
import type { Checkout } from '../read/checkout.js';
import { readMerged } from '../read/history/merged.js';
import { uniqueBy } from '../core/text/values.js';
import type { Tag } from '../core/versioning/tags.js';
import { warning } from '../core/warnings.js';
import { lookAtFacts, withOptions, type Session } from './session.js';

/** The releases that were merged and aren't tagged yet, newest first for each package. Most runs find none, and read no history. */
export async function findMerges(
  session: Session,
  repository: Repository,
  { head }: GitState,
  baselines: readonly Baseline[],
  { cache }: Checkout,
): Promise<Map<string, CheckedMerge[]>> {
  const found = new Map<string, Merged[]>();
  for (const baseline of baselines) {
    const merged = await readMerged(repository, head, baseline, cache);
    if (merged.length) found.set(baseline.pkg.path, merged);
  }
  const checked = new Map<string, CheckedMerge[]>();
  if (found.size === 0) return checked;
  const assumed = new Map(Array.from(found.keys(), (path) => [path, { accepted: [] }]));
  const { project, history } = await lookAtFacts(withOptions(session, { firstRelease: false }), { assumed });
  for (const pkg of project.packages.filter(({ path }) => found.has(path))) {
    refuse([...checkHistory(history, pkg)]);
    checked.set(pkg.path, await checkMerges(history, pkg, found.get(pkg.path) ?? []));
  }
  return checked;
}

/** The merged releases that `publish` will tag. One that is too low stops all, since the others may depend on it. */
export async function mergesToTag(
  { reporter }: Session,
  repository: Repository,
  project: Project,
  git: GitState,
  found: ReadonlyMap<string, CheckedMerge[]>,
): Promise<CheckedMerge[]> {
  if (found.size === 0) return [];
  // A detached HEAD counts as being on the branches that contain it.
  const named = branchOf(git.ref, git.ci);
  const names = named ? [named] : await branchesContaining(repository, git.head);
  // On the proposal's own branch, nothing has been merged yet.
  if (names.length && names.every((name) => name.startsWith(PROPOSAL_PREFIX))) return [];
  const { branches, dryRun } = project.settings;
  const listed =
    branches && names.map((name) => branchRuleFor(branches, name)).find(({ options }) => options);
  const onBranch = { ...project, branch: listed ?? project.branch };
  refuse([...checkBranch(onBranch)], dryRun ? ['writing'] : []);
  const channel =
    project.given.call.prerelease ?? onBranch.branch?.options?.prerelease ?? project.settings.prerelease;
  const strangers = [...found.values()]
    .flat()
    .filter((merge) => isOtherBranches(merge, project.settings, channel));
  for (const { pkg, version } of strangers)
    reporter.warn(
      warning(
        'NOT_PUBLISHED',
        aboutPackage(
          pkg,
          `${version} has no tag, and belongs to another branch's channel. Publish it from there.`,
        ),
      ),
    );
  const merges = Array.from(found.values(), (own) => own.filter((merge) => !strangers.includes(merge)));
  const all = merges.flat();
  for (const [newest] of merges) {
    if (newest?.needed) throw tooLow(newest);
    if (newest) refuse([...checkRange(onBranch, { ...newest, reason: 'merged' })]);
  }
  reporter.warn(...all.flatMap(aboutSlipped));
  const overtaken = merges.flatMap((own) => own.slice(1));
  reporter.warn(...overtaken.flatMap(aboutOvertaken));
  return all.filter(({ needed }) => !needed);
}

/** The tags that merged releases would have: their own, and the moving ones of each package's newest. */
export function withTagsOf(merges: readonly CheckedMerge[], tags: readonly Tag[]): Tag[] {
  const added = merges.flatMap((merge) => [
    merge,
    ...aliasNames(merge.pkg, merge.version).map((name) => ({ ...merge, name })),
  ]);
  return uniqueBy([...added, ...tags], ({ name }) => name).sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** Makes the tags that the remote lacks. One that it has is left to `git fetch`, which would refuse to replace a twin. */
export async function tagMerges(
  { settings, reporter }: Session,
  repository: Repository,
  git: GitState,
  merges: readonly CheckedMerge[],
  owed: OwedTags,
): Promise<void> {
  const writer = new GitWriter(repository);
  const sign = settings.sign || git.signs.tags;
  for (const { pkg, name, version, commit, notes } of merges
    .filter((merge) => owed.releases.some(({ tag }) => tag.name === merge.name))
    .reverse()) {
    refuse([...checkIdentity(git)]);
    reporter.step(`tagging release ${name} on ${commit.slice(0, 7)}`);
    for (const alias of owed.aliases.filter(
      (each) => each.commit === commit && aliasNames(pkg, version).includes(each.name),
    ))
      await writer.tag({ name: alias.name, commit, sign: false, force: true });
    await writer.tag({
      name,
      commit,
      sign,
      force: false,
      message: releaseMessage(pkg.settings.releaseCommitMessageFormat, [{ pkg, version, tag: name, notes }]),
    });
  }
}
