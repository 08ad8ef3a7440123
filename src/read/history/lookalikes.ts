import { rangeEnds, type Baseline } from '../../core/facts/baseline.js';
import type { History } from '../../core/facts/history.js';
import { lookalikesOf, spellsCurrent, type Lookalike } from '../../core/facts/lookalikes.js';
import { versionInFiles } from '../../core/facts/project.js';
import { uniqueBy } from '../../core/text/values.js';
import { commitIds, type Tag } from '../../core/versioning/tags.js';
import { relativePath } from '../../system/files/paths.js';
import { containedIn } from '../../system/git/refs.js';
import type { Repository } from '../../system/git/repository.js';

/** The look-alike tags that matter: the current version's, and those that are newer than where the package counts from. */
export async function readLookalikes(
  repository: Repository,
  { graph, tip }: Pick<History, 'graph' | 'tip'>,
  baseline: Baseline,
  allTags: readonly Tag[],
  formerFolders: readonly string[] = [],
): Promise<Lookalike[]> {
  const { pkg, current, untagged, from } = baseline;
  const { tags } = baseline.records;
  if (from) return [];
  // A package that has moved may have its tags under the old folder's name. A section in its changelog settles that too.
  const folders = [relativePath(repository.root, pkg.settings.cwd), ...(untagged ? [] : formerFolders)];
  const inAnyFolder = folders.flatMap((folder) => lookalikesOf(pkg, folder, allTags, tags));
  const found = uniqueBy(inAnyFolder, ({ name }) => name);
  if (found.length === 0) return [];
  // A moving tag such as `v1.2` sits on a release that is understood.
  const understood = new Set(commitIds(tags));
  const loaded = found.flatMap(({ commit }) => (understood.has(commit) ? [] : (graph.get(commit) ?? [])));
  const ends = rangeEnds(baseline, pkg.versions.channel(current));
  const newer = new Set(graph.between(tip, ends, loaded).map(({ hash }) => hash));
  const isHigher = ({ version }: Lookalike): boolean =>
    version !== undefined && pkg.versions.compare(version, current) > 0;
  const higher = versionInFiles(pkg) === undefined ? found.filter(isHigher) : [];
  const real = (await areMistakes(repository, tags, higher)) ? higher : [];
  const older = await containedIn(repository, tip, commitIds(real));
  return found.filter(
    (tag) => newer.has(tag.commit) || older.has(tag.commit) || spellsCurrent(tag, baseline),
  );
}

/**
 * Whether the tags in the package's format are mistakes: they came after its real ones, which are higher and outnumber them.
 * A project that has started its numbers anew has made several in a row, and none in the old format since.
 */
async function areMistakes(
  repository: Repository,
  tags: readonly Tag[],
  higher: readonly Tag[],
): Promise<boolean> {
  const lowest = tags.at(-1);
  if (!lowest || higher.length <= tags.length) return false;
  if (tags.length === 1) return true;
  const commits = commitIds(higher);
  return (await containedIn(repository, lowest.commit, commits)).size < new Set(commits).size;
}
