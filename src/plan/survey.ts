import type { Commit, RawCommit } from '../commits/types.js';
import { ReleaseError } from '../errors.js';
import { currentRef, readRefs, resolveCommit, type Refs } from '../git/refs.js';
import { readGitConfig, type GitConfig, type Repository } from '../git/repository.js';
import { MAX_MESSAGE_BYTES, MIB } from '../limits.js';
import { loadConvention, type Convention } from '../project/convention.js';
import { writtenReleases, type Package } from '../project/package.js';
import type { Project } from '../project/project.js';
import { groupBy } from '../text/values.js';
import { findTag } from '../versioning/tags.js';
import { readHistory, type History } from './history.js';
import { boundaries, readLineages, type Lineage } from './lineage.js';

/** Everything that planning needs to know from git. */
export interface Survey extends History {
  repository: Repository;
  project: Project;
  refs: Refs;
  /** The branch's full name, or `HEAD`. */
  ref: string;
  config: GitConfig;
  /** The commit that the release is made from. */
  tip: string;
  /** The `from` option: its commit, and its name in links. */
  from: { commit: string; name: string } | undefined;
  tracks: Track[];
}

/** One package's part of the survey. */
export interface Track extends Lineage {
  convention: Convention;
  /** Nothing shows that the package was released before: no tag, no section in its changelog, no `from`. */
  isNew(): boolean;
  /** The changes since the last stable release, or with a channel since its last prerelease. */
  unreleased(channel?: string): { raw: RawCommit[]; changes: Commit[] };
}

export function requireHead({ head }: Refs): string {
  if (head) return head;
  throw new ReleaseError('NO_COMMITS', 'This branch has no commits yet.', {
    hint: 'Commit your work first.',
  });
}

/** With `whole`, the released history is read too. */
export async function takeSurvey(
  repository: Repository,
  loading: Promise<Project> | Project,
  { whole = false } = {},
): Promise<Survey> {
  const [project, refs, ref, config] = await Promise.all([
    loading,
    readRefs(repository),
    currentRef(repository),
    readGitConfig(repository),
  ]);
  const { settings, reporter } = project.session;
  const head = requireHead(refs);
  const { from: fromName = settings.gitRawCommitsOpts?.from, to = settings.gitRawCommitsOpts?.to } = settings;
  const [tip, fromCommit] = await Promise.all([
    to ? resolveCommit(repository, to) : head,
    fromName ? resolveCommit(repository, fromName) : undefined,
  ]);
  const from =
    fromName && fromCommit
      ? { commit: fromCommit, name: findTag(refs.tags, fromName)?.name ?? fromCommit }
      : undefined;

  const [lineages, conventions] = await Promise.all([
    readLineages(repository, project.packages, refs.tags, tip),
    loadConventions(project, config),
  ]);
  const conventionOf = (pkg: Package): Convention => conventions.get(pkg) as Convention;
  const [first] = project.packages as [Package];
  const readsAll = project.packages.length === 1 && !whole && !settings.path && settings.releaseCount <= 1;
  const history = await readHistory(repository, project, {
    lineages,
    tip,
    from: from?.commit,
    whole: whole || project.packages.some((pkg) => pkg.settings.releaseCount !== 1),
    optionsOf: (pkg) => conventionOf(pkg).commits,
    onCommit: readsAll ? (commit) => conventionOf(first).reader.anticipate(commit) : undefined,
  });
  for (const { hash } of history.graph.commits.filter(({ truncated }) => truncated)) {
    reporter.warn(
      `Only the first ${MAX_MESSAGE_BYTES / MIB} MiB of the message of commit ${hash.slice(0, 7)} is read.`,
    );
  }

  const tracks = lineages.map((lineage): Track => {
    const convention = conventionOf(lineage.pkg);
    let last: ReturnType<Track['unreleased']> | undefined;
    const unreleased: Track['unreleased'] = (channel) => {
      const stops = from
        ? [from.commit]
        : boundaries(lineage, lineage.counting, channel).map(({ commit }) => commit);
      const raw = history.graph.between(tip, stops, history.commitsOf.get(lineage.pkg));
      const same =
        last?.raw.length === raw.length && last.raw.every((commit, index) => commit === raw[index]);
      return (last = last && same ? last : { raw, changes: convention.reader.read(raw, history.graph) });
    };
    const { pkg, tags, current } = lineage;
    const isWrittenUp = (): boolean =>
      writtenReleases(pkg, project).some(({ version }) => version === current);
    return { ...lineage, convention, unreleased, isNew: () => tags.length === 0 && !from && !isWrittenUp() };
  });
  return { ...history, repository, project, refs, ref, config, tip, from, tracks };
}

async function loadConventions(
  { packages, session }: Project,
  { remotes }: GitConfig,
): Promise<Map<Package, Convention>> {
  const conventions = new Map<Package, Convention>();
  for (const alike of groupBy(packages, ({ options }) => options).values()) {
    const convention = await loadConvention((alike[0] as Package).settings, session.settings.cwd, remotes);
    for (const pkg of alike) conventions.set(pkg, convention);
  }
  return conventions;
}
