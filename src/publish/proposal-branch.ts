import { createHash } from 'node:crypto';
import { headerOf } from '../core/commits/message.js';
import type { RawCommit } from '../core/commits/types.js';
import { messageOf, ReleaseError } from '../core/errors.js';
import { pathsChangedBy, rawChanges } from '../system/git/diff.js';
import { readLog } from '../system/git/log.js';
import { changedPaths } from '../system/git/objects.js';
import { containedIn, findCommits } from '../system/git/refs.js';
import { fetchBranch, pushAddresses, readRemotes } from '../system/git/remote.js';
import type { Repository } from '../system/git/repository.js';
import { GitWriter } from '../system/git/write.js';
import { PROPOSAL_PREFIX, PROPOSAL_TRAILER } from '../plan/publish/merged.js';
import { requirePushRemote } from '../plan/publish/push.js';
import { shellWord, someOf } from '../core/text/words.js';
import type { RemoteContext } from './task.js';
import { stoppable } from './push.js';
import { withoutSecrets } from '../system/secrets.js';

/** It names the commit's parent and its changes, which tells Tagwright's own commit from one that a person has amended. */
const TRAILER = new RegExp(String.raw`^${PROPOSAL_TRAILER}: (\w+) (\w+)$`, 'm');
/** How far back the base is searched for the merge of a person's edits. */
const MOST_SEARCHED = 100;

/** The branch of the release pull request, as the remote has it. */
export interface ProposalBranch {
  name: string;
  remote: string;
  tip: string | undefined;
  /** The digest of the changes that it proposes, where it is Tagwright's alone and isn't merged. */
  digest: string | undefined;
  /** The commits that people have added, and that would be lost. */
  edits: RawCommit[];
  /** Where the remote's base branch is, seen from HEAD. */
  base: 'same' | 'ahead' | 'behind';
}

export async function readProposalBranch(
  { repository, git, signal }: RemoteContext,
  base: string,
): Promise<ProposalBranch> {
  const [name, remote] = [PROPOSAL_PREFIX + base, requirePushRemote(git)];
  const [[refs], [address = remote]] = await Promise.all([
    readRemotes(repository, remote, stoppable(signal)),
    pushAddresses(repository, remote),
  ]);
  if (!(refs instanceof Map))
    throw new ReleaseError('PUSH_FAILED', refs?.message ?? '', {
      hint: "Check the remote's address, and your access to it.",
    });
  const [tip, theirs] = [refs.get(`refs/heads/${name}`), refs.get(`refs/heads/${base}`)];
  if (!theirs)
    throw new ReleaseError(
      'PUSH_FAILED',
      `The remote has no branch ${base} to open a pull request against.`,
      { hint: `Push it first: \`git push ${shellWord(remote)} ${shellWord(`HEAD:refs/heads/${base}`)}\`.` },
    );
  const isHere = async (commit: string): Promise<boolean> =>
    (await findCommits(repository, [commit])).size > 0;
  const isContained = (await isHere(theirs)) && (await containedIn(repository, git.head, [theirs])).size > 0;
  const found = {
    name,
    remote,
    tip,
    base: theirs === git.head ? 'same' : isContained ? 'behind' : 'ahead',
  } as const;
  if (!tip || found.base === 'ahead') return { ...found, digest: undefined, edits: [] };
  if (!(await isHere(tip))) await fetchBranch(repository, address, `refs/heads/${name}`, stoppable(signal));
  return { ...found, ...(await contentsOf(repository, git.head, tip)) };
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
      // What is below the parent that it was made on was the base's, before that was rewritten.
      if (own.startsWith(parent ?? '')) break;
      continue;
    }
    // A merge that only brings the branch up to date holds nobody's work.
    const paths = await pathsChangedBy(repository, commit.hash, 'own');
    if (paths.length || commit.parents.length < 2) edits.push({ ...commit, paths });
  }
  return {
    digest: undefined,
    edits: edits.length && !(await wereMerged(repository, head, tip, edits)) ? edits : [],
  };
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
  for (const { hash } of later
    .filter((commit) => commit.paths?.some((path) => paths.has(path)))
    .slice(-MOST_SEARCHED))
    if (!(await changedPaths(repository, hash, tip)).some((path) => paths.has(path))) return true;
  return false;
}

async function digestOf(repository: Repository, parent: string, commit: string): Promise<string> {
  return createHash('sha256')
    .update((await rawChanges(repository, parent, commit)).join('\n'))
    .digest('hex')
    .slice(0, 16);
}

export function requireUnedited({ name, remote, edits }: ProposalBranch): void {
  if (edits.length === 0) return;
  const listed = someOf(
    edits.map(({ hash, message }) => `${hash.slice(0, 7)} "${headerOf(message).slice(0, 60)}"`),
  );
  throw new ReleaseError(
    'BRANCH_EDITED',
    `${name} has commits that Tagwright didn't make, and it won't overwrite them: ${listed}.`,
    {
      hint: `Merge the pull request as it is. If it is merged already, or you have saved those commits, run \`git push ${shellWord(remote)} --delete ${shellWord(name)}\`.`,
    },
  );
}

/** Puts the release on the branch as one commit, unless the same changes are there. Resolves to the branch's tip. */
export async function pushProposal(
  { repository, git, signal, reporter }: RemoteContext,
  { name, remote, tip, digest: proposed }: ProposalBranch,
  draft: { base: string; commit: string; message: string; sign: boolean },
): Promise<string> {
  const digest = await digestOf(repository, draft.base, draft.commit);
  if (tip && digest === proposed) {
    reporter.info(`${name} has this release already`);
    return tip;
  }
  const writer = new GitWriter(repository, stoppable(signal));
  const message = draft.message.trimEnd();
  const gap = /\n\n(?:[\w-]+: .*\n?)+$/.test(message) ? '\n' : '\n\n';
  const trailer = `${PROPOSAL_TRAILER}: ${draft.base.slice(0, 12)} ${digest}`;
  const commit = await writer.commitLike(
    draft.commit,
    draft.base,
    `${message}${gap}${trailer}\n`,
    draft.sign || git.signs.commits,
  );
  reporter.step(`pushing ${name} to ${withoutSecrets(remote)}`);
  // The lease keeps a commit that someone has pushed in the meantime.
  await writer
    .push(remote, [`${commit}:refs/heads/${name}`], [`--force-with-lease=refs/heads/${name}:${tip ?? ''}`])
    .catch((cause: unknown) => {
      throw new ReleaseError('PUSH_FAILED', messageOf(cause), {
        hint: `Check that you may push to ${name}, with force. Then run again.`,
      });
    });
  return commit;
}
