import type { Settings } from '../../config/types.js';
import {
  currentTagOf,
  followsCurrent,
  withAssumed,
  withUntagged,
  type Assumed,
  type Baseline,
} from '../../core/facts/baseline.js';
import type { GitState } from '../../core/facts/facts.js';
import { writtenReleases } from '../../core/facts/files.js';
import {
  packageHistory,
  type Convention,
  type History,
  type PackageHistory,
} from '../../core/facts/history.js';
import { forPackage, versionInFiles, type Package, type Project } from '../../core/facts/project.js';
import type { FileCache } from '../../system/files/cache.js';
import { isFile } from '../../system/files/read.js';
import { resolveCommit } from '../../system/git/refs.js';
import type { Repository } from '../../system/git/repository.js';
import { groupBy } from '../../core/text/values.js';
import { findTag } from '../../core/versioning/tags.js';
import { readBaselines, readLookalikes, withFrom } from './baselines.js';
import { loadConvention } from '../config/convention.js';
import { readCommits } from './log.js';
import { untaggedReleases, withSharedTags } from './untagged.js';

export interface HistoryOptions {
  /** Also read the released commits. */
  whole?: boolean | undefined;
  /** Called when git starts on the log, so that other questions can go beside it. */
  onLog?: (baselines: readonly Baseline[]) => void;
  /** By package path. It takes the place of the search for untagged releases. */
  assumed?: ReadonlyMap<string, Assumed> | undefined;
  /** Nothing will be released, so `from` may reach behind a member's own tag. */
  isQuery?: boolean | undefined;
  onProgress?: ((text: string) => void) | undefined;
}

export async function readHistory(
  repository: Repository,
  project: Project,
  git: GitState,
  cache: FileCache,
  { whole = false, isQuery = false, assumed, onLog, onProgress }: HistoryOptions = {},
): Promise<History> {
  const { packages, settings } = project;
  const { tip, from } = await readEnds(repository, settings, git);
  const conventions = await loadConventions(project, git.remoteUrls);
  const conventionOf = (pkg: Package): Convention => conventions.get(pkg) as Convention;

  const tagged = await readBaselines(repository, packages, git.tags, tip);
  const counted = withFrom(tagged, from, git.tags, repository.root, isQuery);
  const shared = await withSharedTags(repository, tip, counted, git.tags);
  const { baselines, hasSection } = await withSections(repository, tip, shared, cache, assumed);
  const { commitsOf, formerFolders, ...log } = await readCommits(repository, project, {
    baselines,
    tip,
    from: from?.commit,
    whole: whole || packages.some((pkg) => pkg.settings.releaseCount !== 1),
    optionsOf: (pkg) => conventionOf(pkg).commits,
    onStart: () => onLog?.(baselines),
    onCommit(commit) {
      if (commit.position % 1000 === 999) onProgress?.(`Reading commits (${commit.position + 1})`);
    },
  });

  const histories = new Map<Package, PackageHistory>();
  for (const baseline of baselines) {
    const { pkg, tags } = baseline;
    const found = {
      convention: conventionOf(pkg),
      commits: commitsOf.get(pkg) ?? [],
      isNew: tags.length === 0 && !baseline.from && !hasSection.has(pkg),
      lookalikes: baseline.from
        ? []
        : await readLookalikes(repository, { ...log, tip }, baseline, git.tags, formerFolders?.get(pkg)),
    };
    histories.set(pkg, packageHistory({ ...log, tip }, baseline, found));
  }
  return { ...log, tip, from, packages: histories };
}

/** Adds the releases that have a section in the changelog and no tag. */
async function withSections(
  repository: Repository,
  tip: string,
  tagged: readonly Baseline[],
  cache: FileCache,
  assumed: HistoryOptions['assumed'],
): Promise<{ baselines: Baseline[]; hasSection: Set<Package> }> {
  const baselines: Baseline[] = [];
  const hasSection = new Set<Package>();
  for (const baseline of tagged) {
    const { pkg, current } = baseline;
    const text = !currentTagOf(baseline) && isFile(pkg.changelog.path) ? cache.read(pkg.changelog)?.text : '';
    const written = new Set(writtenReleases(pkg, text).map(({ version }) => version));
    if (written.has(current)) hasSection.add(pkg);
    const wasReleased =
      written.has(current) && !baseline.from && followsCurrent(baseline) && versionInFiles(pkg) === current;
    const given = assumed?.get(pkg.path);
    if (given) baselines.push(withAssumed(baseline, given));
    else if (wasReleased)
      baselines.push(withUntagged(baseline, await untaggedReleases(repository, tip, baseline, written)));
    else baselines.push(baseline);
  }
  return { baselines, hasSection };
}

/** The commits that the options `to` and `from` name. */
async function readEnds(
  repository: Repository,
  settings: Settings,
  { head, tags }: GitState,
): Promise<Pick<History, 'tip' | 'from'>> {
  const { from = settings.gitRawCommitsOpts?.from, to = settings.gitRawCommitsOpts?.to } = settings;
  const [tip, commit] = await Promise.all([
    to ? resolveCommit(repository, to) : head,
    from ? resolveCommit(repository, from) : undefined,
  ]);
  return { tip, from: from && commit ? { commit, name: findTag(tags, from)?.name ?? commit } : undefined };
}

async function loadConventions(
  { packages, settings }: Project,
  remoteUrls: readonly string[],
): Promise<Map<Package, Convention>> {
  const conventions = new Map<Package, Convention>();
  for (const alike of groupBy(packages, ({ options }) => options).values()) {
    const [first] = alike as [Package];
    const load = (): Promise<Convention> => loadConvention(first.settings, settings.cwd, remoteUrls);
    const convention = await (first.options ? forPackage(first, load) : load());
    for (const pkg of alike) conventions.set(pkg, convention);
  }
  return conventions;
}
