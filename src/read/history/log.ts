import type { CommitOptions } from '../../config/shapes.js';
import { AUTHOR_FIELD, contactsOf } from '../../core/commits/authors.js';
import { CommitGraph } from '../../core/commits/graph.js';
import { headerOf, tidyMessage, withoutPullNumber } from '../../core/commits/message.js';
import { revertOf } from '../../core/commits/reverts.js';
import type { RawCommit } from '../../core/commits/types.js';
import {
  baselineBefore,
  previousRelease,
  rangeEnds,
  releasesToCheck,
  runningChannels,
  type Baseline,
} from '../../core/facts/baseline.js';
import type { History } from '../../core/facts/history.js';
import type { Package, Project } from '../../core/facts/project.js';
import { toArray } from '../../core/text/values.js';
import { commitIds } from '../../core/versioning/tags.js';
import {
  mapContacts,
  parseLogFormat,
  readLog,
  selectCommits,
  type LogRequest,
  type Range,
} from '../../system/git/log.js';
import { commonAncestors, containedIn, findCommits, shallowEdge } from '../../system/git/refs.js';
import type { Repository } from '../../system/git/repository.js';
import { readOwnership, type Ownership } from './ownership.js';

interface Commits extends Pick<History, 'graph' | 'shallowEdge' | 'contacts' | 'ownerless'> {
  /** The loaded commits that concern each package. */
  commitsOf: Map<Package, readonly RawCommit[]>;
  formerFolders: Ownership['formerFolders'] | undefined;
}

interface CommitsRequest {
  baselines: readonly Baseline[];
  tip: string;
  /** Also read the released commits. */
  whole: boolean;
  optionsOf: (pkg: Package) => CommitOptions;
  onCommit: LogRequest['onCommit'];
}

/** One pass over the log, for all packages. */
export async function readCommits(
  repository: Repository,
  project: Project,
  request: CommitsRequest,
): Promise<Commits> {
  const range = await rangeToRead(repository, request);
  const whole = { heads: [...range.heads, ...range.floors], floors: [] };
  // Git finds the end of a range by date. Where wrong clocks misled it, the whole graph gives the right answer.
  const commits = await readRange(repository, project, request, range);
  return commits ?? ((await readRange(repository, project, request, whole)) as Commits);
}

/** Whether the oldest loaded commits of any side branch are in fact released. */
async function reachesBelow(
  repository: Repository,
  commits: readonly RawCommit[],
  floors: readonly string[],
): Promise<boolean> {
  if (!floors[0]) return false;
  const known = new Set([...floors, ...hashesOf(commits)]);
  const oldest = commits.filter(({ parents }) => !parents.some((parent) => known.has(parent)));
  return (await containedIn(repository, floors[0], hashesOf(oldest))).size > 0;
}

/** It gives nothing where wrong clocks have made git read past the range's end. */
async function readRange(
  repository: Repository,
  project: Project,
  request: CommitsRequest,
  range: Range,
): Promise<Commits | undefined> {
  const { packages, settings, workspace } = project;
  const byOwner = workspace?.mode === 'independent';
  const listsAuthors = packages.some(({ settings }) => settings.contributors);
  const credits = packages.some(({ settings }) => settings.credits);
  const { fields, messageFormat } = parseLogFormat(
    packages.map((pkg) => request.optionsOf(pkg).format).find(Boolean),
  );
  const [read, edge, filters] = await Promise.all([
    readLog(repository, {
      ...range,
      messageFormat,
      paths: byOwner,
      fields: { ...fields, ...((listsAuthors || credits) && AUTHOR_FIELD) },
      onCommit: request.onCommit,
    }),
    shallowEdge(repository),
    readFilters(packages, request, range),
  ]);
  const [isMisled, beside, reverted] = await Promise.all([
    reachesBelow(repository, read, range.floors),
    releasedBeside(repository, read, range.floors),
    revertedEarlier(repository, read, request.tip),
  ]);
  if (isMisled) return undefined;
  const graph = new CommitGraph([...read, ...beside], reverted);
  const onlyBeside = new Set(beside);
  const commits = beside.length ? graph.commits.filter((commit) => !onlyBeside.has(commit)) : graph.commits;
  const tagged = new Set(request.baselines.flatMap(({ tags }) => commitIds(tags)));
  const ownership = byOwner
    ? await readOwnership(repository, commits, workspace, settings, tagged)
    : undefined;
  const commitsOf = (pkg: Package, index: number): readonly RawCommit[] => {
    // A package's own `path` takes the place of its folder.
    const candidates = (pkg.settings.path ? undefined : ownership?.owned.get(pkg)) ?? commits;
    const isSelected = filters[index];
    const more = pkg.settings.path ? ownership?.indirect.get(pkg) : undefined;
    return isSelected ? candidates.filter((commit) => isSelected(commit) || more?.has(commit)) : candidates;
  };
  const roots = edge.size ? commits.filter(({ parents }) => parents.length === 0) : [];
  return {
    graph,
    ownerless: ownership?.ownerless ?? [],
    formerFolders: ownership?.formerFolders,
    commitsOf: new Map(packages.map((pkg, index) => [pkg, commitsOf(pkg, index)])),
    // Where a tag's own ancestry is cut, a root that another branch reaches may be released already.
    shallowEdge: new Set([...edge, ...hashesOf(roots)]),
    contacts: await mapContacts(repository, listsAuthors ? [...new Set(commits.flatMap(contactsOf))] : []),
  };
}

/** The released commits that were made beside a merged branch, and so may be the originals of its cherry-picks. */
async function releasedBeside(
  repository: Repository,
  commits: readonly RawCommit[],
  floors: readonly string[],
): Promise<RawCommit[]> {
  if (floors.length === 0) return [];
  const known = new Set([...floors, ...hashesOf(commits)]);
  const forks = commits.flatMap(({ parents }) => parents.filter((parent) => !known.has(parent)));
  if (forks.length === 0) return [];
  return readLog(repository, { heads: floors, floors: await commonAncestors(repository, forks) });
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

/** As little as holds every package's new commits, in each of its channels. */
async function rangeToRead(
  repository: Repository,
  { baselines, tip, whole }: CommitsRequest,
): Promise<Range> {
  // A tag on a merge of another branch marks commits here as released only if the way to it is loaded too.
  const heads = [tip];
  const oldest: (string | undefined)[] = [];
  for (const baseline of baselines) {
    const { pkg, from, tags, current } = baseline;
    const earlier = releasesToCheck(baseline).map((release) => baselineBefore(baseline, release));
    for (const each of [baseline, ...earlier])
      for (const channel of runningChannels(each)) {
        heads.push(...rangeEnds(each, channel));
        oldest.push((from?.alone ? from : (previousRelease(each, channel) ?? from))?.commit);
      }
    const past = tags.filter(({ version }) => whole && pkg.versions.compare(version, current) <= 0);
    heads.push(...commitIds(past));
  }
  const known = oldest.filter((commit) => commit !== undefined);
  const needsAll = whole || known.length < oldest.length;
  return { heads, floors: needsAll ? [] : await commonAncestors(repository, known) };
}

/** For each package whose options leave commits out, the test for the others. Packages with the same options share git's answer. */
function readFilters(
  packages: readonly Package[],
  { optionsOf }: CommitsRequest,
  range: Range,
): Promise<(((commit: RawCommit) => boolean) | undefined)[]> {
  const answers = new Map<string, Promise<Set<string>>>();
  const filters = packages.map(async (pkg) => {
    const { firstParent, merges, since, path } = optionsOf(pkg);
    const pathspecs = toArray(pkg.settings.path ?? path ?? undefined);
    const selection = { pathspecs, firstParent, since: since instanceof Date ? since.toISOString() : since };
    const key = JSON.stringify([pathspecs.length && pkg.settings.cwd, selection]);
    if ((pathspecs.length || firstParent || since) && !answers.has(key))
      answers.set(key, selectCommits(pkg.settings.cwd, range, selection));
    const selected = await answers.get(key);
    if (!selected && typeof merges !== 'boolean') return undefined;
    return ({ hash, parents }: RawCommit) =>
      (selected?.has(hash) ?? true) && (typeof merges !== 'boolean' || merges === parents.length > 1);
  });
  return Promise.all(filters);
}

function hashesOf(commits: readonly RawCommit[]): string[] {
  return commits.map(({ hash }) => hash);
}
