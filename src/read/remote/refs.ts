import { isProposalBranch } from '../../config/branches.js';
import type { Settings } from '../../config/types.js';
import { ReleaseError } from '../../core/errors.js';
import { hasTag, type RemoteState } from '../../core/facts/remote.js';
import { commitIds, type Tag } from '../../core/versioning/tags.js';
import { reachedFrom } from '../../system/git/refs.js';
import { readRemotes, unpushedAmong, type RemoteRefs } from '../../system/git/remote.js';
import type { Repository } from '../../system/git/repository.js';
import type { GitCall } from '../../system/git/run.js';

/** Asks the remote about these tags. With `lenient`, an address that doesn't answer counts as one that has nothing. */
export async function readRemoteState(
  repository: Repository,
  settings: Settings,
  { name, head, tags, lenient }: { name: string; head: string; tags: readonly Tag[]; lenient?: boolean },
  call: GitCall,
): Promise<RemoteState> {
  const answers = await readRemotes(repository, name, call);
  if (!lenient) answers.forEach(requireAnswer);
  const known = answers.map((refs) => (refs instanceof Map ? refs : undefined));
  // Git isn't asked about the tags that the remote has, since finding an old one takes a long walk.
  const lacking = tags.filter((tag) => !known.every((refs) => refs && hasTag(refs, tag)));
  const contained = await reachedFrom(repository, head, commitIds(lacking));
  const addresses: RemoteState['addresses'] = [];
  for (const refs of known) {
    // A head that isn't here makes `unpushedAmong` go by the tracking branches.
    const heads = refs
      ? [...refs].flatMap(([ref, commit]) => (keepsCommits(ref, settings) ? [commit] : []))
      : ['unknown'];
    const unpushed = await unpushedAmong(repository, name, heads, [...contained]);
    addresses.push({ refs: refs ?? new Map(), unpushed });
  }
  return { name, addresses, contained };
}

export function requireAnswer(answer: RemoteRefs | ReleaseError | undefined): RemoteRefs {
  if (answer instanceof Map) return answer;
  throw new ReleaseError('PUSH_FAILED', answer?.message ?? '', {
    hint: "Check the remote's address, and your access to it.",
  });
}

/** Release-PR branches are force-pushed, so a commit that is only there doesn't count as pushed. */
function keepsCommits(ref: string, settings: Settings): boolean {
  return ref.startsWith('refs/heads/') && !isProposalBranch(ref.slice('refs/heads/'.length), settings);
}
