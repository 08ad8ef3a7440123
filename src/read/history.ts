import type { Settings } from '../config/types.js';
import type { GitState } from '../facts/facts.js';
import { writtenReleases } from '../facts/files.js';
import { packageHistory, type Convention, type History } from '../facts/history.js';
import type { Package, Project } from '../facts/project.js';
import { isFile, type FileCache } from '../files/read.js';
import { resolveCommit } from '../git/refs.js';
import type { Repository } from '../git/repository.js';
import { groupBy } from '../text/values.js';
import { findTag } from '../versioning/tags.js';
import { readBaselines } from './baselines.js';
import { loadConvention } from './convention.js';
import { readCommits } from './log.js';

export interface HistoryOptions {
  /** Also read the released commits. */
  whole?: boolean;
  onProgress?: (text: string) => void;
}

export async function readHistory(
  repository: Repository,
  project: Project,
  git: GitState,
  cache: FileCache,
  { whole = false, onProgress }: HistoryOptions = {},
): Promise<History> {
  const { packages, settings } = project;
  const { tip, from } = await readEnds(repository, settings, git);
  const [baselines, conventions] = await Promise.all([
    readBaselines(repository, packages, git.tags, tip),
    loadConventions(project, git.remotes),
  ]);
  const conventionOf = (pkg: Package): Convention => conventions.get(pkg) as Convention;
  const parsesAll = packages.length === 1 && !whole && !settings.path && settings.releaseCount <= 1;
  const { reader } = conventionOf(packages[0] as Package);
  const { commitsOf, ...log } = await readCommits(repository, project, {
    baselines,
    tip,
    from: from?.commit,
    whole: whole || packages.some((pkg) => pkg.settings.releaseCount !== 1),
    optionsOf: (pkg) => conventionOf(pkg).commits,
    onCommit(commit) {
      if (parsesAll) reader.anticipate(commit);
      if (commit.position % 1000 === 999) onProgress?.(`Reading commits (${commit.position + 1})`);
    },
  });
  const histories = baselines.map((baseline) => {
    const { pkg, tags, current } = baseline;
    const hasSection = (): boolean =>
      isFile(pkg.changelog.path) &&
      writtenReleases(pkg, cache.read(pkg.changelog)?.text).some(({ version }) => version === current);
    return packageHistory({ ...log, tip, from }, baseline, {
      convention: conventionOf(pkg),
      commits: commitsOf.get(pkg) ?? [],
      isNew: tags.length === 0 && !from && !hasSection(),
    });
  });
  return { ...log, tip, from, packages: new Map(histories.map((each) => [each.pkg, each])) };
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
  remotes: GitState['remotes'],
): Promise<Map<Package, Convention>> {
  const conventions = new Map<Package, Convention>();
  for (const alike of groupBy(packages, ({ options }) => options).values()) {
    const convention = await loadConvention((alike[0] as Package).settings, settings.cwd, remotes);
    for (const pkg of alike) conventions.set(pkg, convention);
  }
  return conventions;
}
