import { AUTHOR_FIELD, contactsOf } from '../../core/commits/authors.js';
import { CommitGraph } from '../../core/commits/graph.js';
import { headerOf, tidyMessage, withoutPullNumber } from '../../core/commits/message.js';
import { revertOf } from '../../core/commits/reverts.js';
import type { RawCommit } from '../../core/commits/types.js';
import type { CommitOptions } from '../../config/shapes.js';
import type { Baseline } from '../../core/facts/baseline.js';
import { rangeEnds, type History } from '../../core/facts/history.js';
import type { Package, Project } from '../../core/facts/project.js';
import {
  mapContacts,
  parseLogFormat,
  readLog,
  selectCommits,
  type LogRequest,
  type Range,
  type Selection,
} from '../../system/git/log.js';
import { commonAncestors, containedIn, findCommits, shallowEdge } from '../../system/git/refs.js';
import type { Repository } from '../../system/git/repository.js';
import { toArray } from '../../core/text/values.js';
import type { Tag } from '../../core/versioning/tags.js';
import { readOwnership, type Ownership } from './ownership.js';

export interface Commits extends Pick<History, 'graph' | 'shallowEdge' | 'contacts' | 'ownerless'> {
  /** The loaded commits that concern each package. */
  commitsOf: Map<Package, readonly RawCommit[]>;
  formerFolders: Ownership['formerFolders'] | undefined;
}

interface CommitsRequest {
  baselines: readonly Baseline[];
  tip: string;
  from: string | undefined;
  /** Also read the released commits. */
  whole: boolean;
  optionsOf: (pkg: Package) => CommitOptions;
  onStart: () => void;
  onCommit: LogRequest['onCommit'];
}

/** Asks git which commits pass a filter. Packages with the same filter share the answer. */
type Select = (folder: string, selection: Selection) => Promise<Set<string>>;

/** One pass over the log, for all packages. */
export async function readCommits(
  repository: Repository,
  project: Project,
  request: CommitsRequest,
): Promise<Commits> {
  const range = await rangeToRead(repository, request);
  const reading = readRange(repository, project, request, range);
  request.onStart();
  const history = await reading;
  // Git finds the end of a range by date. Where wrong clocks misled it, the whole graph gives the right answer.
  const misled = await reachesBelow(repository, history.graph, range.floors);
  return misled
    ? readRange(repository, project, request, { heads: [...range.heads, ...range.floors], floors: [] })
    : history;
}

/** Whether the oldest loaded commits of any side branch are in fact released. */
async function reachesBelow(
  repository: Repository,
  graph: CommitGraph,
  floors: readonly string[],
): Promise<boolean> {
  if (!floors[0]) return false;
  const known = new Set(floors);
  const oldest = graph.commits.filter(
    ({ parents }) => !parents.some((parent) => known.has(parent) || graph.get(parent)),
  );
  const released = await containedIn(
    repository,
    floors[0],
    oldest.map(({ hash }) => hash),
  );
  return released.size > 0;
}

async function readRange(
  repository: Repository,
  project: Project,
  request: CommitsRequest,
  range: Range,
): Promise<Commits> {
  const { packages, settings, workspace } = project;
  const byOwner = workspace?.mode === 'independent';
  const listsAuthors = packages.some(({ settings }) => settings.contributors);
  const { fields, messageFormat } = parseLogFormat(
    packages.map((pkg) => request.optionsOf(pkg).format).find(Boolean),
  );
  const asked = new Map<string, Promise<Set<string>>>();
  const select: Select = (folder, selection) => {
    const key = JSON.stringify([selection.pathspecs.length && folder, selection]);
    const answer = asked.get(key) ?? selectCommits(folder, range, selection);
    asked.set(key, answer);
    return answer;
  };
  const [read, edge, selections] = await Promise.all([
    readLog(repository, {
      ...range,
      messageFormat,
      paths: byOwner,
      fields: { ...fields, ...(listsAuthors && AUTHOR_FIELD) },
      onCommit: request.onCommit,
    }),
    shallowEdge(repository),
    Promise.all(packages.map((pkg) => selectFor(pkg, request.optionsOf(pkg), select))),
  ]);
  const graph = new CommitGraph(read, await revertedEarlier(repository, read, request.tip));
  const { commits } = graph;
  const tagged = new Set(request.baselines.flatMap(({ tags }) => tags.map(({ commit }) => commit)));
  const {
    owned,
    indirect,
    formerFolders,
    ownerless = [],
  } = byOwner ? await readOwnership(repository, commits, workspace, settings, tagged) : {};
  const commitsOf = (pkg: Package, index: number): readonly RawCommit[] => {
    // A package's own `path` takes the place of its folder.
    const candidates = (pkg.settings.path ? undefined : owned?.get(pkg)) ?? commits;
    const [isSelected, more] = [selections[index], pkg.settings.path && indirect?.get(pkg)];
    return isSelected
      ? candidates.filter((commit) => isSelected(commit) || (more && more.has(commit)))
      : candidates;
  };
  return {
    graph,
    ownerless,
    formerFolders,
    commitsOf: new Map(packages.map((pkg, index) => [pkg, commitsOf(pkg, index)])),
    // Where a tag's own ancestry is cut, a root that another branch reaches may be released already.
    shallowEdge: edge.size
      ? new Set([...edge, ...commits.filter(({ parents }) => parents.length === 0).map(({ hash }) => hash)])
      : edge,
    contacts: await mapContacts(repository, listsAuthors ? [...new Set(commits.flatMap(contactsOf))] : []),
  };
}

/** A revert falls back on its quoted subject only if the commit that it names is not in the history. Git knows. */
async function revertedEarlier(
  repository: Repository,
  commits: readonly RawCommit[],
  tip: string,
): Promise<Set<string>> {
  const reverts = commits.flatMap(({ message }) =>
    /^\s*re(?:vert|apply)/i.test(message) ? (revertOf(tidyMessage(message)) ?? []) : [],
  );
  if (reverts.length === 0) return new Set();
  const titles = new Set(commits.map(({ message }) => withoutPullNumber(headerOf(message))));
  const named = reverts
    .filter(({ header = '' }) => titles.has(withoutPullNumber(header)))
    .flatMap(({ hashes }) => hashes);
  const found = await findCommits(repository, named);
  const contained = await containedIn(repository, tip, found.values());
  return new Set(named.filter((hash) => contained.has(found.get(hash) ?? '')));
}

/** As little as holds every package's unreleased commits. */
async function rangeToRead(
  repository: Repository,
  { baselines, tip, from, whole }: CommitsRequest,
): Promise<Range> {
  if (from !== undefined && !whole && !baselines[0]?.pkg.isMember) return { heads: [tip], floors: [from] };
  // A tag on another branch marks commits here as released only if the way to it is loaded too.
  const tags = baselines.flatMap((baseline) => (whole ? baseline.released : tagsSinceLastStable(baseline)));
  const heads = [tip, ...toArray(from), ...tags.map(({ commit }) => commit)];
  return { heads, floors: whole ? [] : await releasedByAll(repository, baselines, from) };
}

function tagsSinceLastStable({ released, lastStable }: Baseline): Tag[] {
  return lastStable ? released.slice(0, released.indexOf(lastStable) + 1) : released;
}

/** The newest commits that every package has released. */
async function releasedByAll(
  repository: Repository,
  baselines: readonly Baseline[],
  from: string | undefined,
): Promise<string[]> {
  if (baselines.length === 1 && !from) return baselines.flatMap((baseline) => rangeEnds(baseline));
  const stable = baselines.flatMap((baseline) => (baseline.lastStable ?? baseline.from)?.commit ?? []);
  return stable.length < baselines.length ? [] : commonAncestors(repository, [...stable, ...toArray(from)]);
}

async function selectFor(
  { settings }: Package,
  options: CommitOptions,
  select: Select,
): Promise<((commit: RawCommit) => boolean) | undefined> {
  const { firstParent, merges } = options;
  const pathspecs = toArray(settings.path ?? options.path ?? undefined);
  const since = options.since instanceof Date ? options.since.toISOString() : options.since;
  const selected =
    pathspecs.length || firstParent || since
      ? await select(settings.cwd, { pathspecs, firstParent, since })
      : undefined;
  if (!selected && typeof merges !== 'boolean') return undefined;
  return ({ hash, parents }) =>
    (selected?.has(hash) ?? true) && (typeof merges !== 'boolean' || merges === parents.length > 1);
}
