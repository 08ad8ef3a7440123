import { baselineOf, stableTags, tagsOf, type Baseline } from '../facts/baseline.js';
import type { Package } from '../facts/project.js';
import { containedIn } from '../git/refs.js';
import type { Repository } from '../git/repository.js';
import type { Tag } from '../versioning/tags.js';

/** Asks git about as few tags as it can: finding out whether an old one is contained takes a long walk. */
export async function readBaselines(
  repository: Repository,
  packages: readonly Package[],
  allTags: readonly Tag[],
  tip: string,
): Promise<Baseline[]> {
  const found = packages.map((pkg) => {
    const tags = tagsOf(pkg, allTags);
    const [stable] = stableTags(pkg, tags);
    return { pkg, tags, stable, newest: stable ? tags.slice(0, tags.indexOf(stable) + 1) : tags };
  });
  const ask = (tags: readonly Tag[]): Promise<Set<string>> =>
    containedIn(
      repository,
      tip,
      tags.map(({ commit }) => commit),
    );
  let contained = await ask(found.flatMap(({ newest }) => newest));
  if (found.some(({ stable }) => stable && !contained.has(stable.commit)))
    contained = await ask(found.flatMap(({ tags }) => tags));
  return found.map(({ pkg, tags }) => baselineOf(pkg, tags, contained));
}
