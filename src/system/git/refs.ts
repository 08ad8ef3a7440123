import { join } from 'node:path';
import { ReleaseError } from '../../core/errors.js';
import type { Tag } from '../../core/versioning/tags.js';
import { readText } from '../files/read.js';
import { readObjects } from './objects.js';
import type { Repository } from './repository.js';
import { asLines, queryList } from './run.js';

/** As many commit ids as fit on a command line anywhere. */
const MOST_ARGUMENTS = 400;

export interface Refs {
  /** Undefined before the first commit. */
  head: string | undefined;
  /** Sorted by name. */
  tags: Tag[];
}

/** A tag with its commit's time, in seconds. */
export type DatedTag = Pick<Tag, 'name' | 'commit'> & { time: number };

export async function readRefs({ root }: Repository): Promise<Refs> {
  const tags = new Map<string, Tag>();
  let head: string | undefined;
  const lines = await queryList(root, ['show-ref', '--head', '--tags', '--dereference'], { accept: [1] });
  for (const line of lines) {
    const [id = '', ref = ''] = line.split(' ');
    const name = ref.slice('refs/tags/'.length, ref.endsWith('^{}') ? -3 : undefined);
    if (ref === 'HEAD') head = id;
    else tags.set(name, { name, object: tags.get(name)?.object ?? id, commit: id });
  }
  return { head, tags: [...tags.values()].sort((a, b) => (a.name < b.name ? -1 : 1)) };
}

/** Those of these tags that exist. Mostly none does, and then the others aren't listed. */
export async function existingTags(repository: Repository, names: readonly string[]): Promise<Tag[]> {
  const refs = names.map((name) => `refs/tags/${name}`);
  if (!(await readObjects(repository, refs)).some(Boolean)) return [];
  // Git also finds an object for a name that ends like those of `git describe`, so the list of tags decides.
  return (await readRefs(repository)).tags.filter(({ name }) => names.includes(name));
}

/** The commit that each revision names, for those that name one. */
export async function findCommits(
  { root }: Repository,
  revisions: readonly string[],
): Promise<Map<string, string>> {
  const names = revisions.filter((revision) => !revision.includes('\n'));
  if (names.length === 0) return new Map();
  const answers = await queryList(root, ['cat-file', '--batch-check=%(objectname)'], {
    input: asLines(names.map((name) => `${name}^{commit}`)),
    accept: [128],
  });
  const pairs = names.map((name, index) => [name, answers[index] ?? ''] as const);
  return new Map(pairs.filter(([, answer]) => /^[0-9a-f]+$/.test(answer)));
}

export async function resolveCommit(repository: Repository, revision: string): Promise<string> {
  const commit = (await findCommits(repository, [revision])).get(revision);
  if (commit) return commit;
  throw new ReleaseError('UNKNOWN_REVISION', `"${revision}" is not a commit in this repository.`, {
    hint: 'Give a tag, branch or commit that `git log` knows. A fresh clone may need `git fetch --tags`.',
  });
}

export async function commitTime({ root }: Repository, commit: string): Promise<Date> {
  const [line = ''] = await queryList(root, ['rev-list', '--timestamp', '--max-count=1', commit, '--']);
  return new Date(parseInt(line, 10) * 1000);
}

/** Those of `commits` that `tip` contains. Git walks back only as far as the oldest of them, unless clocks were wrong. */
export async function containedIn(
  { root }: Repository,
  tip: string,
  commits: Iterable<string>,
): Promise<Set<string>> {
  const asked = [...new Set(commits)];
  if (asked.length === 0) return new Set();
  const outside = new Set(
    await queryList(root, ['rev-list', '--stdin'], { input: asLines([...asked, `^${tip}`]) }),
  );
  const doubted = asked.filter((commit) => outside.has(commit));
  // That walk goes by date and may give up early. A merge base among the commits "outside" shows that it did.
  const isMisled = async (): Promise<boolean> =>
    (await queryList(root, ['merge-base', '--all', tip, ...doubted], { accept: [1] })).some((base) =>
      outside.has(base),
    );
  if (doubted.length === 0 || (doubted.length <= MOST_ARGUMENTS && !(await isMisled())))
    return new Set(asked.filter((commit) => !outside.has(commit)));
  const all = new Set(await queryList(root, ['rev-list', tip, '--']));
  return new Set(asked.filter((commit) => all.has(commit)));
}

/** `containedIn`, with the merges on other branches of which `tip` has all the work, as git-flow leaves them. */
export async function reachedFrom(
  repository: Repository,
  tip: string,
  commits: readonly string[],
): Promise<Set<string>> {
  const reached = await containedIn(repository, tip, commits);
  const others = commits.filter((commit) => !reached.has(commit));
  if (others.length === 0) return reached;
  const input = asLines([...others, `^${tip}`]);
  const lacking = new Set<string>();
  const args = ['rev-list', '--parents', '--topo-order', '--reverse', '--stdin'];
  for (const line of await queryList(repository.root, args, { input })) {
    const [commit = '', ...parents] = line.split(' ');
    if (parents.length < 2 || parents.some((parent) => lacking.has(parent))) lacking.add(commit);
    else reached.add(commit);
  }
  return reached;
}

/** The newest commits that all of `commits` contain. */
export async function commonAncestors({ root }: Repository, commits: readonly string[]): Promise<string[]> {
  const distinct = [...new Set(commits)];
  if (distinct.length < 2) return distinct;
  return queryList(root, ['merge-base', '--octopus', '--all', ...distinct], { accept: [1] });
}

/** A remote-tracking branch that contains the commit. */
export async function remoteContaining({ root }: Repository, commit: string): Promise<string | undefined> {
  const flags = ['--count=1', '--format=%(refname:lstrip=2)', '--contains', commit];
  return (await queryList(root, ['for-each-ref', ...flags, 'refs/remotes']))[0];
}

/** The commits whose parents a shallow clone lacks. */
export async function shallowEdge(repository: Repository): Promise<Set<string>> {
  const listed = readText(join(repository.commonDir, 'shallow'))?.split('\n').filter(Boolean) ?? [];
  if (listed.length === 0) return new Set();
  // A clone that is exactly as deep as the history lists the true root too.
  const objects = await readObjects(repository, listed);
  return new Set(listed.filter((_, index) => /^tree \w+\nparent /.test(objects[index]?.toString() ?? '')));
}

/** The tags that HEAD contains, or those of all branches, newest first. */
export async function tagsByDate({ root }: Repository, of: 'HEAD' | 'all' = 'HEAD'): Promise<DatedTag[]> {
  const format =
    '--format=%(refname:lstrip=2) %(if)%(*objectname)%(then)%(*objectname) %(*committerdate:unix)%(else)%(objectname) %(committerdate:unix)%(end)';
  const flags = [...(of === 'HEAD' ? ['--merged=HEAD'] : []), '--sort=-version:refname', format];
  const lines = await queryList(root, ['for-each-ref', ...flags, 'refs/tags'], { accept: [128, 129] });
  return lines
    .map((line) => line.split(' '))
    .map(([name = '', commit = '', time]) => ({ name, commit, time: Number(time) }))
    .sort((a, b) => b.time - a.time);
}

/** The names of the local and remote branches that contain the commit, without their remote's. */
export async function branchesContaining({ root }: Repository, commit: string): Promise<string[]> {
  const flags = ['--format=%(refname)', '--contains', commit];
  const refs = await queryList(root, ['for-each-ref', ...flags, 'refs/heads', 'refs/remotes']);
  return refs.map((ref) => ref.replace(/^refs\/(?:heads|remotes\/[^/]+)\//, ''));
}
