import type { Config } from '../../../config/types.js';
import { historyOf, type PackageHistory } from '../../../core/facts/history.js';
import type { Package, Workspace } from '../../../core/facts/project.js';
import { allTagsOf } from '../../../core/facts/releases.js';
import { uniqueBy } from '../../../core/text/values.js';
import { tagName, type ReleaseTag, type Tag } from '../../../core/versioning/tags.js';
import { checkHistory } from '../../../plan/checks/history.js';
import { refuse } from '../../../plan/checks/refusals.js';
import { planBumpEdits } from '../../../plan/files/edits.js';
import { bumpsOf } from '../../../plan/plan.js';
import { decideVersions } from '../../../plan/versions/cascade.js';
import { decisionFor, type Decision } from '../../../plan/versions/decide.js';
import { openCheckout } from '../../../read/checkout.js';
import { readHistory } from '../../../read/history/history.js';
import { readReleases } from '../../../read/history/releases.js';
import { readFiles } from '../../../read/project/files.js';
import { readProject } from '../../../read/project/project.js';
import type { DatedTag } from '../../../system/git/refs.js';
import type { Repository } from '../../../system/git/repository.js';
import type { Difference, Outcome } from './differences.js';
import { compareLines } from './lines.js';
import type { PastRelease } from './past-releases.js';

/** Each package's highest tag among those of a release. A prerelease that is promoted has two on one commit. */
export function tagsByPackage(packages: readonly Package[], { tags }: PastRelease): Map<Package, ReleaseTag> {
  const sorted = byName(tags);
  const highest = new Map<Package, ReleaseTag>();
  for (const pkg of packages) {
    const [tag] = allTagsOf(pkg, sorted);
    if (tag) highest.set(pkg, tag);
  }
  return highest;
}

/** A release as it is read and planned under one config. What a workspace's rules add to that is left to `judge`. */
export interface Replanned extends Outcome {
  workspace?: Workspace | undefined;
  histories: PackageHistory[];
  real: Map<Package, ReleaseTag>;
  /** The real versions that no commits could have given. */
  chosen: Decision[];
}

/**
 * Reads a checkout of the release's time, and compares its tags and lines. The lines are planned for the real versions,
 * so that a hand-picked one says nothing against the files.
 */
export async function replan(
  config: Config,
  repository: Repository,
  release: PastRelease,
): Promise<Replanned> {
  const git = { head: release.commit, tags: byName(release.earlierTags), remoteUrls: [] };
  // Every file is tracked, so git needn't be asked for their status.
  const checkout = {
    ...openCheckout(undefined),
    repository,
    tags: () => Promise.resolve(git.tags),
    tagsByDate: () => Promise.resolve(release.earlierTags),
  };
  const project = await readProject(config, checkout);
  const real = tagsByPackage(project.packages, release);
  const isKnown = (tag: Tag): boolean => [...real.keys()].some((pkg) => allTagsOf(pkg, [tag]).length > 0);
  const unknown = byName(release.tags).filter((tag) => !isKnown(tag));
  const differences = unknown.map(({ name }): Difference => ({ kind: 'unknownTag', subject: name }));
  if (real.size === 0) return { release, differences, kept: [], histories: [], real, chosen: [] };

  const releases = await readReleases(repository, project, git, checkout.cache);
  const history = await readHistory(repository, project, git, checkout.cache, releases);
  const refusals = [...real.keys()].flatMap((pkg) => [...checkHistory(history, pkg)]);
  refuse(refusals.filter(({ error }) => error.code === 'SHALLOW_CLONE'));
  const asMade = [...real].map(([pkg, { version }]) => ({
    ...decisionFor(historyOf(history, pkg), { target: version, reason: '' }),
    version,
  }));
  // A first version is somebody's choice, and so is one that was in the file before the last release.
  const chosen = asMade.filter(
    ({ pkg, version, previousVersion }) => version === previousVersion || !historyOf(history, pkg).tags[0],
  );
  const bumping = asMade.map((decision) => ({ ...decision, notes: '', bumps: bumpsOf(decision) }));
  const { edits } = await planBumpEdits(project, await readFiles(project, checkout), bumping);
  const lines = await compareLines(repository, edits, release);
  differences.push(...lines.differences);
  const histories = [...history.packages.values()];
  return { release, differences, kept: lines.kept, workspace: project.workspace, histories, real, chosen };
}

/** Compares the versions too, under the groups and the rule for dependents of `today`. `everTagged` are the names of today's tags. */
export async function judge(
  { release, kept, differences, workspace, histories, real, chosen }: Replanned,
  today: Workspace | undefined,
  everTagged: ReadonlySet<string>,
): Promise<Outcome> {
  const byPath = new Map(workspace?.members.map((pkg) => [pkg.path, pkg]));
  const groups = today?.groups.map((group) => group.flatMap(({ path }) => byPath.get(path) ?? [])) ?? [];
  const rules = workspace && today && { ...workspace, groups, dependents: today.dependents };
  const requests = new Map(chosen.map(({ pkg, version }) => [pkg.path, { target: version, reason: '' }]));
  const decided = real.size ? await decideVersions(histories, rules, requests) : [];
  const decisions = uniqueBy([...chosen, ...decided], ({ pkg }) => pkg);
  return { release, kept, differences: [...compareVersions(decisions, real, everTagged), ...differences] };
}

function byName(tags: readonly DatedTag[]): Tag[] {
  return tags.map((tag) => ({ ...tag, object: tag.commit })).sort((a, b) => (a.name < b.name ? -1 : 1));
}

function* compareVersions(
  decisions: readonly Decision[],
  real: ReadonlyMap<Package, ReleaseTag>,
  everTagged: ReadonlySet<string>,
): Generator<Difference> {
  for (const [pkg, { name }] of real)
    if (!decisions.some((decision) => decision.pkg === pkg))
      yield { kind: 'notDue', subject: name, folder: pkg.path };
  for (const { pkg, version, reason, deciding } of decisions) {
    const [tag, made] = [tagName(pkg.tagFormat, version), real.get(pkg)];
    const about = { subject: `${tag} (${reason})`, folder: pkg.path };
    // Some tools give each package a release commit of its own, one after the other.
    if (!made && !everTagged.has(tag))
      yield { kind: 'extraTag', ...about, isTakenAlong: deciding.length === 0 };
    else if (made && pkg.versions.compare(made.version, version) !== 0)
      yield { kind: 'otherVersion', ...about };
  }
}
