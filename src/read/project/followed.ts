import type { FoundFiles } from '../../core/facts/found-files.js';
import type { Package, VersionFile } from '../../core/facts/project.js';
import { allTagsOf } from '../../core/facts/releases.js';
import { commitIds, tagName, type ReleaseTag } from '../../core/versioning/tags.js';
import { findCommits, reachedFrom } from '../../system/git/refs.js';
import type { Checkout } from '../checkout.js';
import { versionsInCommits } from '../committed.js';

/** How far each file has gone along with the package's release tags. */
export async function compareWithTags(
  pkg: Package,
  files: readonly VersionFile[],
  checkout: Checkout,
): Promise<Pick<FoundFiles, 'files' | 'latest'>> {
  const { repository } = checkout;
  const all = await checkout.tags();
  const tags = allTagsOf(pkg, all);
  // Some builds keep a SNAPSHOT in the file even at the tag, and a tag may end in a build number that the file keeps apart.
  const holds = (text = '', tag: ReleaseTag | undefined): boolean =>
    tag !== undefined &&
    [text, text.replace(/-SNAPSHOT$/, '')].some((each) =>
      [tag.version, tag.version.replace(/\+.*/, '')].includes(pkg.versions.clean(each) ?? ''),
    );
  // Mostly every file has the highest tag's version, and then git needn't be asked.
  const isInStep = files.every(({ version }) => holds(version, tags[0]));
  const releases = isInStep || tags.length === 0 ? [] : await lastReleases(checkout, pkg, tags);
  const latest = isInStep ? tags[0] : releases[0];
  const found = files.map(async (file) => {
    const places = releases.map(({ commit }) => ({ file, commit }));
    const earlier = repository ? await versionsInCommits(repository, places) : [];
    // A tag that spells a version outside the scheme calls for another scheme, and not for ignoring the file.
    const isTagged =
      !pkg.versions.clean(file.version) &&
      !latest &&
      all.some(({ name }) => name === tagName(pkg.tagFormat, file.version));
    const followsTags =
      isTagged || holds(file.version, latest) || releases.some((tag, index) => holds(earlier[index], tag));
    return { file, followsTags, isChanged: earlier[0] !== file.version };
  });
  return { files: await Promise.all(found), latest };
}

/** The last two releases that HEAD contains and the last two stable ones: by version, and by date, since numbers may have been started anew. */
async function lastReleases(
  { repository, tagsByDate }: Checkout,
  { versions }: Package,
  tags: readonly ReleaseTag[],
): Promise<ReleaseTag[]> {
  const head = repository && (await findCommits(repository, ['HEAD'])).get('HEAD');
  if (!head) return [];
  const last = (among: readonly ReleaseTag[]): ReleaseTag[] => {
    const stable = among.filter(({ version }) => versions.isStable(version));
    return [...new Set([...among.slice(0, 2), ...stable.slice(0, 2)])];
  };
  const contained = async (among: readonly ReleaseTag[]): Promise<ReleaseTag[]> => {
    const reached = await reachedFrom(repository, head, commitIds(among));
    return among.filter(({ commit }) => reached.has(commit));
  };
  const highest = await contained(last(tags));
  const byName = new Map(tags.map((tag) => [tag.name, tag]));
  const newest = (await tagsByDate()).flatMap(({ name }) => byName.get(name) ?? []);
  const isComplete = highest.length === last(tags).length;
  return [...new Set([...(isComplete ? highest : last(await contained(tags))), ...last(newest)])];
}
