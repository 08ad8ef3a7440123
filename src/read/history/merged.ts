import { ReleaseError, shallowClone } from '../../core/errors.js';
import { currentTagOf, type Baseline, type Merged } from '../../core/facts/baseline.js';
import { writtenReleases } from '../../core/facts/files.js';
import { aboutPackage, versionInFiles, type Package } from '../../core/facts/project.js';
import type { FileCache } from '../../system/files/cache.js';
import { relativePath } from '../../system/files/paths.js';
import { isFile } from '../../system/files/read.js';
import { fileHistory } from '../../system/git/log.js';
import { readObjects } from '../../system/git/objects.js';
import { shallowEdge } from '../../system/git/refs.js';
import type { Repository } from '../../system/git/repository.js';
import { decode } from '../../core/text/encoding.js';
import { uniqueBy } from '../../core/text/values.js';
import { tagName } from '../../core/versioning/tags.js';
import { versionRuns } from './untagged.js';

/** Most sections were added a few changes of their file ago. */
const DEPTHS = [8, 200, 1_000_000];

/**
 * The releases that the changelog has above the package's highest tag, newest first, each on the commit that brought it. Without
 * any tag, older sections may be from before tags were used, so only the newest counts.
 */
export async function readMerged(
  repository: Repository,
  tip: string,
  baseline: Baseline,
  cache: FileCache,
): Promise<Merged[]> {
  const { pkg, tags, reachable } = baseline;
  const { versions, settings, changelog } = pkg;
  const inFiles = versionInFiles(pkg);
  if (settings.skip.tag || (inFiles && currentTagOf(baseline)) || !isFile(changelog.path)) return [];
  const isOpen = (version: string): boolean =>
    versions.isValid(version) &&
    !tags.some((tag) => tag.version === version) &&
    (version === inFiles ||
      (versions.compare(version, reachable[0]?.version ?? version) >= 0 &&
        versions.compare(version, inFiles ?? version) <= 0));
  const sections = uniqueBy(writtenReleases(pkg, cache.read(changelog)?.text), ({ version }) => version)
    .flatMap(({ version, text }) => (version && isOpen(version) ? [{ version, notes: text }] : []))
    .slice(0, reachable.length ? undefined : 1);
  if (inFiles && sections[0]?.version !== inFiles) return [];

  const merged: Merged[] = [];
  for (const { version, notes } of sections) {
    // A first release keeps the version that the file has had all along.
    const commit =
      inFiles && reachable.length
        ? await commitOfVersion(repository, tip, pkg, version)
        : await commitOfSection(repository, tip, pkg, version);
    if (commit)
      merged.push({ name: tagName(pkg.tagFormat, version), version, commit, object: commit, notes });
    else if (merged.length === 0) break;
  }
  const edge = merged.length ? await shallowEdge(repository) : undefined;
  const cut = merged.find(({ commit }) => edge?.has(commit));
  if (!cut) return merged;
  throw new ReleaseError(
    'SHALLOW_CLONE',
    aboutPackage(
      pkg,
      `${cut.version} has no tag here, and this clone is too shallow to find the commit that brought it.`,
    ),
    {
      hint: shallowClone().hint,
    },
  );
}

async function commitOfVersion(
  repository: Repository,
  tip: string,
  pkg: Package,
  version: string,
): Promise<string | undefined> {
  for (const depth of DEPTHS) {
    const run = (await versionRuns(repository, tip, pkg, depth)).find((each) => each.version === version);
    if (run) return run.commit;
  }
  return undefined;
}

/** The oldest of the latest run of first-parent commits that have the section. */
async function commitOfSection(
  repository: Repository,
  tip: string,
  pkg: Package,
  version: string,
): Promise<string | undefined> {
  for (const depth of DEPTHS) {
    const commits = await fileHistory(
      repository,
      tip,
      relativePath(repository.root, pkg.changelog.path),
      depth,
    );
    const blobs = await readObjects(
      repository,
      commits.map(({ hash, path }) => `${hash}:${path}`),
    );
    const without = blobs.findIndex(
      (blob) => !blob || !writtenReleases(pkg, decode(blob).text).some((each) => each.version === version),
    );
    if (without >= 0 || commits.length < depth)
      return commits[(without < 0 ? commits.length : without) - 1]?.hash;
  }
  return undefined;
}
