import { createHash } from 'node:crypto';
import type { RawCommit } from '../../core/commits/types.js';
import { ReleaseError } from '../../core/errors.js';
import type { Package, Project } from '../../core/facts/project.js';
import {
  EDITED_TRAILER,
  proposalTrailer,
  type BranchEdit,
  type ProposalBranch,
  type Proposed,
} from '../../core/facts/remote.js';
import { shellWord } from '../../core/text/shell.js';
import { relativePath } from '../../system/files/paths.js';
import { pathsChangedBy, rawChanges } from '../../system/git/diff.js';
import { readLog } from '../../system/git/log.js';
import { changedPaths } from '../../system/git/objects.js';
import { containedIn, findCommits } from '../../system/git/refs.js';
import { fetchBranch, pushAddresses, readRemotes } from '../../system/git/remote.js';
import type { Repository } from '../../system/git/repository.js';
import type { GitCall } from '../../system/git/run.js';
import { describeEdit, readProposed } from './proposal-edits.js';
import { requireAnswer } from './refs.js';

/** How far back the base is searched for the merge of a person's edits. */
const MOST_SEARCHED = 100;

export async function readProposalBranch(
  repository: Repository,
  project: Project,
  { name, remote, base, head }: Record<'name' | 'remote' | 'base' | 'head', string>,
  call: GitCall,
): Promise<ProposalBranch> {
  const [[answer], [address = remote]] = await Promise.all([
    readRemotes(repository, remote, call),
    pushAddresses(repository, remote),
  ]);
  const refs = requireAnswer(answer);
  const [tip, theirs] = [refs.get(`refs/heads/${name}`), refs.get(`refs/heads/${base}`)];
  if (!theirs) {
    const message = `The remote has no branch ${base} to open a pull request against.`;
    const hint = `Push it first: \`git push ${shellWord(remote)} ${shellWord(`HEAD:refs/heads/${base}`)}\`.`;
    throw new ReleaseError('PUSH_FAILED', message, { hint });
  }
  const isHere = async (commit: string): Promise<boolean> =>
    (await findCommits(repository, [commit])).size > 0;
  const isContained = (await isHere(theirs)) && (await containedIn(repository, head, [theirs])).size > 0;
  const position = theirs === head ? 'same' : isContained ? 'behind' : 'ahead';
  const found = { name, remote, tip, base: position } as const;
  if (!tip || found.base === 'ahead')
    return { ...found, digest: undefined, parent: undefined, proposed: new Map(), edits: [] };
  if (!(await isHere(tip))) await fetchBranch(repository, address, `refs/heads/${name}`, call);
  const { digest, parent, edits } = await contentsOf(repository, project, head, tip);
  const proposed = parent
    ? await readProposed(repository, project, parent, tip)
    : new Map<Package, Proposed>();
  const described: BranchEdit[] = [];
  for (const { isCarried, ...commit } of edits)
    described.push(
      isCarried ? { commit, renumbered: [], others: [] } : await describeEdit(repository, proposed, commit),
    );
  return { ...found, digest, parent, proposed, edits: described };
}

/** A commit with a person's work. One that `isCarried` is Tagwright's own, with the edits of earlier ones. */
type EditingCommit = RawCommit & { paths: string[]; isCarried: boolean };

async function contentsOf(
  repository: Repository,
  { packages }: Project,
  head: string,
  tip: string,
): Promise<Pick<ProposalBranch, 'digest' | 'parent'> & { edits: EditingCommit[] }> {
  const commits = await readLog(repository, { heads: [tip], floors: [head] });
  const changelogs = new Set(packages.map(({ changelog }) => relativePath(repository.root, changelog.path)));
  const edits: EditingCommit[] = [];
  let digest: string | undefined;
  let parent: string | undefined;
  for (const commit of commits) {
    const trailer = proposalTrailer(commit.message);
    const [first, merged] = commit.parents;
    const isOurs =
      trailer && first && !merged && trailer.digest === (await digestOf(repository, first, commit.hash));
    const isCarried = Boolean(isOurs) && commit.message.includes(`\n${EDITED_TRAILER}`);
    const changed = isOurs && !isCarried ? [] : await pathsChangedBy(repository, commit.hash, 'own');
    // Only the changelogs show whether it is merged, since other commits may change the manifests meanwhile.
    const paths = changed.filter((path) => !isCarried || changelogs.has(path));
    parent ??= trailer?.parent;
    if (isOurs && edits.length === 0 && !commits.some(({ hash }) => hash === first)) digest = trailer.digest;
    // A merge that only brings the branch up to date holds nobody's work.
    if (isCarried || (!isOurs && (paths.length || !merged))) edits.push({ ...commit, paths, isCarried });
    // The commits below its original parent came from the base branch, which has been rewritten since.
    if (isOurs && first.startsWith(trailer.parent)) break;
  }
  const isOpen = edits.length > 0 && !(await wereMerged(repository, head, tip, edits));
  const found = await findCommits(repository, parent && /^[0-9a-f]+$/.test(parent) ? [parent] : []);
  return { digest, parent: found.get(parent ?? ''), edits: isOpen ? edits : [] };
}

/** A squash or a rebase leaves the branch's commits out of the base, which then has had their files as the branch has them. */
async function wereMerged(
  repository: Repository,
  head: string,
  tip: string,
  edits: readonly { paths: string[] }[],
): Promise<boolean> {
  const paths = new Set(edits.flatMap((edit) => edit.paths));
  const later = await readLog(repository, { heads: [head], floors: [tip], paths: true });
  const touching = later.filter((commit) => commit.paths?.some((path) => paths.has(path)));
  for (const { hash } of touching.slice(-MOST_SEARCHED))
    if (!(await changedPaths(repository, hash, tip)).some((path) => paths.has(path))) return true;
  return false;
}

export async function digestOf(repository: Repository, parent: string, commit: string): Promise<string> {
  const changes = await rawChanges(repository, parent, commit);
  return createHash('sha256').update(changes.join('\n')).digest('hex').slice(0, 16);
}
