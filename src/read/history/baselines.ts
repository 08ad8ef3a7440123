import { baselineOf, stableTags, tagsOf, type Baseline } from '../../core/facts/baseline.js';
import { rangeEnds, type History } from '../../core/facts/history.js';
import { lookalikesOf, spellsCurrent, type Lookalike } from '../../core/facts/lookalikes.js';
import { versionInFiles, type Package } from '../../core/facts/project.js';
import { relativePath } from '../../system/files/paths.js';
import { containedIn, findCommits, reachedFrom } from '../../system/git/refs.js';
import type { Repository } from '../../system/git/repository.js';
import { toArray, uniqueBy } from '../../core/text/values.js';
import { findTag, type ReleaseTag, type Tag } from '../../core/versioning/tags.js';

/** A package's tags, and the `newest` of them: those down to the one that could be its last stable release. */
function candidatesOf(
  pkg: Package,
  allTags: readonly Tag[],
): { pkg: Package; tags: ReleaseTag[]; stable: ReleaseTag | undefined; newest: ReleaseTag[] } {
  const tags = tagsOf(pkg, allTags);
  const [stable] = stableTags(pkg, tags);
  return { pkg, tags, stable, newest: stable ? tags.slice(0, tags.indexOf(stable) + 1) : tags };
}

/** Asks git about as few tags as it can: finding out whether an old one is contained takes a long walk. */
export async function readBaselines(
  repository: Repository,
  packages: readonly Package[],
  allTags: readonly Tag[],
  tip: string,
): Promise<Baseline[]> {
  const found = packages.map((pkg) => candidatesOf(pkg, allTags));
  const ask = async (tags: readonly Tag[]): Promise<Set<string>> => {
    const ids = tags.map(({ commit }) => commit);
    // A tag may be on a tree or a blob, which a walk passes over.
    const [reached, commits] = await Promise.all([
      reachedFrom(repository, tip, ids),
      findCommits(repository, ids),
    ]);
    return new Set(ids.filter((id) => reached.has(id) && commits.has(id)));
  };
  let contained = await ask(found.flatMap(({ newest }) => newest));
  if (found.some(({ stable }) => stable && !contained.has(stable.commit)))
    contained = await ask(found.flatMap(({ tags }) => tags));
  const baselines = found.map(({ pkg, tags }) => baselineOf(pkg, tags, contained));
  if (!baselines.some(movesOwnTag)) return baselines;
  contained = await ask(found.flatMap(({ tags }) => tags));
  return baselines.map((baseline) => {
    const { pkg, tags, current } = baseline;
    const others = tags.filter(({ version }) => version !== current);
    return movesOwnTag(baseline) ? { ...baselineOf(pkg, others, contained), current } : baseline;
  });
}

/** Where tags give the version, it takes the baseline to tell which of them `tagForce` is about to replace. */
function movesOwnTag({ pkg, tags }: Baseline): boolean {
  const { tagForce, skip, releaseAs } = pkg.settings;
  return (
    tagForce &&
    skip.bump === true &&
    !skip.tag &&
    !releaseAs &&
    tags.length > 0 &&
    versionInFiles(pkg) === undefined
  );
}

/** Gives `from` to the packages that it is meant for. In a release, another package's tag says nothing about a member. */
export function withFrom(
  baselines: readonly Baseline[],
  from: History['from'],
  allTags: readonly Tag[],
  gitRoot: string,
  isQuery: boolean,
): Baseline[] {
  if (!from) return [...baselines];
  const tag = toArray(findTag(allTags, from.name));
  const owners = baselines.filter(
    ({ pkg, tags }) =>
      (tags.some(({ name }) => name === from.name) && pkg.path !== '.') ||
      lookalikesOf(pkg, relativePath(gitRoot, pkg.settings.cwd), tag, tags).some(({ isShared }) => !isShared),
  );
  return baselines.map((baseline) => {
    const alone = isQuery || !baseline.pkg.isMember;
    const holds = alone || owners.length === 0 || owners.includes(baseline);
    return holds ? withVersionOfFrom({ ...baseline, from: { ...from, alone } }, allTags, gitRoot) : baseline;
  });
}

/** A project that changes its tag format names its last release with `from`, which then gives the version too. */
function withVersionOfFrom(baseline: Baseline, allTags: readonly Tag[], gitRoot: string): Baseline {
  const { pkg, tags, current, from } = baseline;
  if (!from || versionInFiles(pkg) !== undefined) return baseline;
  const lookalikes = lookalikesOf(pkg, relativePath(gitRoot, pkg.settings.cwd), allTags, tags);
  const tag = lookalikes.find(
    ({ name, isShared }) => name === from.name && !(isShared && pkg.isMember && tags.length),
  );
  if (!tag?.version || (tags.length && pkg.versions.compare(tag.version, current) <= 0)) return baseline;
  return { ...baseline, current: tag.version, tags: [{ ...tag, version: tag.version }, ...tags] };
}

/** The look-alike tags that matter: the current version's, and those that are newer than where the package counts from. */
export async function readLookalikes(
  repository: Repository,
  { graph, tip }: Pick<History, 'graph' | 'tip'>,
  baseline: Baseline,
  allTags: readonly Tag[],
  formerFolders: readonly string[] = [],
): Promise<Lookalike[]> {
  const { pkg, current, tags } = baseline;
  // A package that has moved may have its tags under the old folder's name. A section in its changelog settles that too.
  const folders = [
    relativePath(repository.root, pkg.settings.cwd),
    ...(baseline.untagged ? [] : formerFolders),
  ];
  const found = uniqueBy(
    folders.flatMap((folder) => lookalikesOf(pkg, folder, allTags, tags)),
    ({ name }) => name,
  );
  if (found.length === 0) return [];
  // A moving tag such as `v1.2` sits on a release that is understood.
  const understood = new Set(tags.map(({ commit }) => commit));
  const loaded = found.flatMap(({ commit }) => (understood.has(commit) ? [] : toArray(graph.get(commit))));
  const newer = new Set(
    graph.between(tip, rangeEnds(baseline, pkg.versions.channel(current)), loaded).map(({ hash }) => hash),
  );
  const isHigher = ({ version }: Lookalike): boolean =>
    version !== undefined && pkg.versions.compare(version, current) > 0;
  const higher = versionInFiles(pkg) === undefined ? found.filter(isHigher) : [];
  const older = await containedIn(
    repository,
    tip,
    (await areSlips(repository, tags, higher)) ? higher.map(({ commit }) => commit) : [],
  );
  return found.filter(
    (tag) => newer.has(tag.commit) || older.has(tag.commit) || spellsCurrent(tag, baseline),
  );
}

/**
 * Whether the tags in the package's format are strays that came after its real ones, which are higher and outnumber them.
 * A project that has started its numbers anew has made several in a row, and none in the old format since.
 */
async function areSlips(
  repository: Repository,
  tags: readonly Tag[],
  higher: readonly Tag[],
): Promise<boolean> {
  const lowest = tags.at(-1);
  if (!lowest || higher.length <= tags.length) return false;
  if (tags.length === 1) return true;
  const commits = higher.map(({ commit }) => commit);
  return (await containedIn(repository, lowest.commit, commits)).size < new Set(commits).size;
}
