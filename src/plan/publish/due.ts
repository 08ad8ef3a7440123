import { shallowClone } from '../../core/errors.js';
import { baselineOf, currentTagElsewhere, currentTagOf, type Baseline } from '../../core/facts/baseline.js';
import type { PublishFacts } from '../../core/facts/facts.js';
import { aboutPackage, chosenPackages, type Package } from '../../core/facts/project.js';
import { allTagsOf } from '../../core/facts/releases.js';
import { uniqueBy } from '../../core/text/values.js';
import type { Tag } from '../../core/versioning/tags.js';
import { warning, type Warning } from '../../core/warnings.js';
import type { Refusal } from '../checks/refusals.js';
import { taggedReleases, type Plan } from '../plan.js';
import { aliasNames } from '../versions/aliases.js';
import { planMergedTags, type MergedTag } from './merged.js';
import type { PackageTags } from './push.js';

/** A package's current release, which every target should have. */
export interface TaggedRelease {
  pkg: Package;
  version: string;
  previousVersion: string;
  tag: string;
  /** Undefined for a release that is yet to be made. */
  commit: string | undefined;
  /** Undefined where they are to be read from the changelog or from git. */
  notes: string | undefined;
  /** The name of the snapshot, where it is one. */
  snapshot?: string;
}

/** What the remote and the targets are asked about. */
export interface DueReleases {
  /** The merged releases that have no tag here, oldest first. */
  merged: MergedTag[];
  /** Git's tags as they will be then. */
  tags: Tag[];
  baselines: PackageTags[];
  releases: TaggedRelease[];
  refusals: Refusal[];
  warnings: Warning[];
}

export interface PublishRequest {
  /** The release that this run has just cut, or in a dry run would. */
  made: Plan | undefined;
  dryRun: boolean;
  /** A tag replaces the remote's. */
  tagForce: boolean;
}

/** Which release of each package the remote and the targets should have. */
export async function dueReleases(facts: PublishFacts, request: PublishRequest): Promise<DueReleases> {
  const { merged, refusals, warnings } = await planMergedTags(facts);
  const cut = request.made ? taggedReleases(request.made) : [];
  const made = new Map(cut.map((each) => [each.pkg.path, each]));
  const chosen = new Set(chosenPackages(facts.project));
  const baselines: PackageTags[] = [];
  const releases: TaggedRelease[] = [];
  for (const { records, pkg } of facts.baselines) {
    const untagged = merged.filter((each) => each.pkg === pkg).reverse();
    const baseline = baselineOf({ ...records, untagged });
    const own = made.get(pkg.path);
    // With the bump skipped, the version that was tagged needn't be the files'.
    const current = own && !request.dryRun ? own.version : baseline.current;
    const isForced = own && !request.dryRun ? own.pkg.settings.tagForce : request.tagForce;
    baselines.push({ ...baseline, current, isForced });
    const release = own && request.dryRun ? { ...own, commit: undefined } : releaseOf(baseline, current);
    if (release && (own ?? chosen.has(pkg))) releases.push({ ...release, ...own, pkg });
    if (!records.awaitsTags) continue;
    warnings.push(...aboutTagElsewhere(baseline));
    // A shallow clone has only the tags of the commits that it has.
    if (facts.isShallow && baseline.tags.length === 0)
      refusals.push({ kind: 'always', error: shallowClone() });
  }
  return { merged, tags: withTagsOf(merged, facts.git.tags), baselines, releases, refusals, warnings };
}

function releaseOf({ pkg, tags }: Baseline, version: string): TaggedRelease | undefined {
  const tag = currentTagOf({ pkg, tags, current: version });
  // A member may count from a shared tag, which is no release of its own.
  if (!tag || allTagsOf(pkg, [tag]).length === 0) return undefined;
  const previous = tags.find((each) => pkg.versions.compare(each.version, version) < 0)?.version;
  const { name, commit } = tag;
  return { pkg, version, previousVersion: previous ?? version, tag: name, commit, notes: undefined };
}

/** Two branches may have come to one version, and then only the first is out. */
function aboutTagElsewhere(baseline: Baseline): Warning[] {
  const tag = currentTagElsewhere(baseline);
  if (!tag) return [];
  const message = `${tag.name} is on a commit that this branch doesn't have, so this branch's changes may not be in it. If they aren't, release another version, with --from at this branch's last release.`;
  return [warning('NOT_PUBLISHED', aboutPackage(baseline.pkg, message))];
}

/** Adds the tags that merged releases would have: their own, and the moving ones of each package's newest. */
function withTagsOf(merged: readonly MergedTag[], tags: readonly Tag[]): Tag[] {
  const added = merged
    .toReversed()
    .flatMap((each) => [each, ...aliasNames(each.pkg, each.version).map((name) => ({ ...each, name }))]);
  return uniqueBy([...added, ...tags], ({ name }) => name).sort((a, b) => (a.name < b.name ? -1 : 1));
}
