import { createHash } from 'node:crypto';
import type { RawCommit } from '../../core/commits/types.js';
import { ReleaseError } from '../../core/errors.js';
import { PROPOSAL_PREFIX, PROPOSAL_TRAILER, type ProposalBranch } from '../../core/facts/remote.js';
import { shellWord } from '../../core/text/words.js';
import { pathsChangedBy, rawChanges } from '../../system/git/diff.js';
import { readLog } from '../../system/git/log.js';
import { changedPaths } from '../../system/git/objects.js';
import { containedIn, findCommits } from '../../system/git/refs.js';
import { fetchBranch, pushAddresses, readRemotes } from '../../system/git/remote.js';
import type { Repository } from '../../system/git/repository.js';
import type { GitCall } from '../../system/git/run.js';
import { requireAnswer } from './refs.js';

/** It names the commit's parent and its changes, which tells Tagwright's own commit from one that a person has amended. */
const TRAILER = new RegExp(String.raw`^${PROPOSAL_TRAILER}: (\w+) (\w+)$`, 'm');
/** How far back the base is searched for the merge of a person's edits. */
const MOST_SEARCHED = 100;

export async function readProposalBranch(
  repository: Repository,
  { remote, base, head }: { remote: string; base: string; head: string },
  call: GitCall,
): Promise<ProposalBranch> {
  const name = PROPOSAL_PREFIX + base;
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
  if (!tip || found.base === 'ahead') return { ...found, digest: undefined, edits: [] };
  if (!(await isHere(tip))) await fetchBranch(repository, address, `refs/heads/${name}`, call);
  return { ...found, ...(await contentsOf(repository, head, tip)) };
}

async function contentsOf(
  repository: Repository,
  head: string,
  tip: string,
): Promise<Pick<ProposalBranch, 'digest' | 'edits'>> {
  const commits = await readLog(repository, { heads: [tip], floors: [head] });
  const edits: (RawCommit & { paths: string[] })[] = [];
  for (const commit of commits) {
    const [, parent, digest] = TRAILER.exec(commit.message) ?? [];
    const [own] = commit.parents;
    if (own && commit.parents.length === 1 && digest === (await digestOf(repository, own, commit.hash))) {
      const isOnBase = !commits.some(({ hash }) => hash === own);
      if (edits.length === 0 && isOnBase) return { digest, edits };
      // The commits below its original parent came from the base branch, which has been rewritten since.
      if (own.startsWith(parent ?? '')) break;
      continue;
    }
    // A merge that only brings the branch up to date holds nobody's work.
    const paths = await pathsChangedBy(repository, commit.hash, 'own');
    if (paths.length || commit.parents.length < 2) edits.push({ ...commit, paths });
  }
  const wouldBeLost = edits.length > 0 && !(await wereMerged(repository, head, tip, edits));
  return { digest: undefined, edits: wouldBeLost ? edits : [] };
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
