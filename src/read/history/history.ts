import type { Baseline } from '../../core/facts/baseline.js';
import type { GitState } from '../../core/facts/facts.js';
import { writtenReleases } from '../../core/facts/files.js';
import {
  packageHistory,
  type Convention,
  type History,
  type PackageHistory,
} from '../../core/facts/history.js';
import { forPackage, type Package, type Project } from '../../core/facts/project.js';
import type { FileCache } from '../../system/files/cache.js';
import { isFile } from '../../system/files/read.js';
import type { Repository } from '../../system/git/repository.js';
import { loadConvention } from '../config/convention.js';
import { readCommits } from './log.js';
import { readLookalikes } from './lookalikes.js';
import type { ReleaseOptions, Releases } from './releases.js';

export interface HistoryOptions extends ReleaseOptions {
  /** Also read the released commits. */
  whole?: boolean | undefined;
  onProgress?: ((text: string) => void) | undefined;
}

/** Each package's commits since its releases. */
export async function readHistory(
  repository: Repository,
  project: Project,
  git: Pick<GitState, 'tags' | 'remoteUrls'>,
  cache: FileCache,
  { tip, from, baselines }: Releases,
  { whole = false, onProgress }: HistoryOptions = {},
): Promise<History> {
  const conventions = await loadConventions(project, git.remoteUrls);
  const conventionOf = (pkg: Package): Convention => conventions.get(pkg) as Convention;
  const { commitsOf, formerFolders, ...log } = await readCommits(repository, project, {
    baselines,
    tip,
    whole: whole || project.packages.some((pkg) => pkg.settings.releaseCount !== 1),
    optionsOf: (pkg) => conventionOf(pkg).commits,
    onCommit(commit) {
      if (commit.position % 1000 === 999) onProgress?.(`Reading commits (${commit.position + 1})`);
    },
  });
  const packages = new Map<Package, PackageHistory>();
  const history = { ...log, tip, from, packages };
  for (const baseline of baselines) {
    const { pkg } = baseline;
    const found = {
      convention: conventionOf(pkg),
      commits: commitsOf.get(pkg) ?? [],
      isNew: baseline.records.tags.length === 0 && !baseline.from && !hasSection(baseline, cache),
      lookalikes: await readLookalikes(repository, history, baseline, git.tags, formerFolders?.get(pkg)),
    };
    packages.set(pkg, packageHistory(history, baseline, found));
  }
  return history;
}

function hasSection({ pkg, current }: Baseline, cache: FileCache): boolean {
  const text = isFile(pkg.changelog.path) ? cache.read(pkg.changelog)?.text : undefined;
  return writtenReleases(pkg, text).some(({ version }) => version === current);
}

/** Packages without options of their own share one convention. */
async function loadConventions(
  { packages, settings }: Project,
  remoteUrls: readonly string[],
): Promise<Map<Package, Convention>> {
  const conventions = new Map<Package, Convention>();
  let shared: Convention | undefined;
  for (const pkg of packages) {
    const load = (): Promise<Convention> => loadConvention(pkg.settings, settings.cwd, remoteUrls);
    const hasOwnOptions = Object.keys(pkg.options ?? {}).length > 0;
    conventions.set(pkg, hasOwnOptions ? await forPackage(pkg, load) : (shared ??= await load()));
  }
  return conventions;
}
