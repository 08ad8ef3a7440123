import { AUTHOR_FIELD, contactsOf } from '../commits/authors.js';
import { CommitGraph } from '../commits/graph.js';
import { headerOf, tidyMessage, withoutPullNumber } from '../commits/message.js';
import { revertOf } from '../commits/reverts.js';
import type { RawCommit } from '../commits/types.js';
import type { CommitOptions } from '../config/shapes.js';
import { parseLogFormat } from '../git/log-format.js';
import {
  mapContacts,
  readLog,
  selectCommits,
  type LogRequest,
  type Range,
  type Selection,
} from '../git/log.js';
import { commonAncestors, containedIn, findCommits, shallowEdge } from '../git/refs.js';
import type { Repository } from '../git/repository.js';
import type { Package } from '../project/package.js';
import type { Project } from '../project/project.js';
import { toArray } from '../text/values.js';
import { boundaries, type Lineage } from './lineage.js';
import { commitsByOwner } from './ownership.js';

/** The commits that a run looks at, read once for all packages. */
export interface History {
  graph: CommitGraph;
  /** The loaded commits that concern each package. */
  commitsOf: Map<Package, readonly RawCommit[]>;
  /** The commits whose parents a shallow clone lacks. */
  shallowEdge: ReadonlySet<string>;
  /** `.mailmap`'s spelling of each author, where contributors are listed. */
  contacts: ReadonlyMap<string, string>;
}

export interface HistoryRequest {
  lineages: readonly Lineage[];
  tip: string;
  from: string | undefined;
  /** Also read the released commits. */
  whole: boolean;
  optionsOf: (pkg: Package) => CommitOptions;
  onCommit: LogRequest['onCommit'];
}

/** Asks git which commits pass a filter. Packages with the same filter share the answer. */
type Select = (folder: string, selection: Selection) => Promise<Set<string>>;

export async function readHistory(
  repository: Repository,
  project: Project,
  request: HistoryRequest,
): Promise<History> {
  const range = await rangeToRead(repository, request);
  const history = await readRange(repository, project, request, range);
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
  return (
    (
      await containedIn(
        repository,
        floors[0],
        oldest.map(({ hash }) => hash),
      )
    ).size > 0
  );
}

async function readRange(
  repository: Repository,
  project: Project,
  request: HistoryRequest,
  range: Range,
): Promise<History> {
  const { packages, session, workspace } = project;
  const byOwner = workspace?.mode === 'independent';
  const listsAuthors = packages.some(({ settings }) => settings.contributors);
  const { fields, messageFormat } = parseLogFormat(
    packages.map((pkg) => request.optionsOf(pkg).format).find(Boolean),
  );
  const asked = new Map<string, Promise<Set<string>>>();
  const select: Select = (folder, selection) => {
    const key = JSON.stringify([selection.pathspecs.length && folder, selection]);
    return (
      asked.get(key) ??
      (asked.set(key, selectCommits(folder, range, selection)).get(key) as Promise<Set<string>>)
    );
  };
  const [read, edge, selections] = await Promise.all([
    readLog(repository, {
      ...range,
      messageFormat,
      paths: byOwner,
      fields: { ...fields, ...(listsAuthors && AUTHOR_FIELD) },
      onCommit(commit) {
        request.onCommit?.(commit);
        if (commit.position % 1000 === 999)
          session.reporter.progress(`Reading commits (${commit.position + 1})`);
      },
    }),
    shallowEdge(repository),
    Promise.all(packages.map((pkg) => selectFor(pkg, request.optionsOf(pkg), select))),
  ]);
  const graph = new CommitGraph(read, await revertedEarlier(repository, read, request.tip));
  const { commits } = graph;
  const tagged = new Set(request.lineages.flatMap(({ tags }) => tags.map(({ commit }) => commit)));
  const owned = byOwner
    ? commitsByOwner(commits, workspace, repository.root, session.settings, tagged)
    : undefined;
  const commitsOf = (pkg: Package, index: number): readonly RawCommit[] => {
    // A package's own `path` takes the place of its folder.
    const candidates = (pkg.settings.path ? undefined : owned?.get(pkg)) ?? commits;
    return selections[index] ? candidates.filter(selections[index]) : candidates;
  };
  return {
    graph,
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
  { lineages, tip, from, whole }: HistoryRequest,
): Promise<Range> {
  if (from !== undefined && !whole) return { heads: [tip], floors: [from] };
  // A tag on another branch marks commits here as released only if the way to it is loaded too.
  const recent = lineages.flatMap(({ counting, anchor }) =>
    counting.slice(0, anchor ? counting.indexOf(anchor) : undefined),
  );
  const heads = [tip, ...(from ? [from] : []), ...recent.map(({ commit }) => commit)];
  const [only, another] = lineages;
  if (whole || !only) return { heads, floors: [] };
  if (!another)
    return { heads, floors: boundaries(only, only.counting, undefined).map(({ commit }) => commit) };
  const anchors = lineages.flatMap(({ anchor }) => anchor?.commit ?? []);
  return {
    heads,
    floors: anchors.length < lineages.length ? [] : await commonAncestors(repository, anchors),
  };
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
