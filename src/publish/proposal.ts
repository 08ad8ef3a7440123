import { messageOf, ReleaseError } from '../core/errors.js';
import { EDITED_TRAILER, PROPOSAL_TRAILER, type ProposalBranch } from '../core/facts/remote.js';
import { digestOf } from '../read/remote/proposal-branch.js';
import { GitWriter } from '../system/git/write.js';
import { withoutSecrets } from '../system/secrets.js';
import { stoppable } from './push.js';
import type { RemoteContext } from './task.js';
import { verifiedCommit, type Signer } from './verified.js';

/** Puts the release on the branch as one commit, unless the same changes are there, on the same base. Resolves to the branch's tip. */
export async function pushProposal(
  context: RemoteContext,
  { name, remote, tip, parent, digest: proposed }: ProposalBranch,
  draft: { base: string; commit: string; message: string; sign: boolean; isEdited: boolean },
  signer: Signer | undefined,
): Promise<string> {
  const { repository, git, reporter } = context;
  const digest = await digestOf(repository, draft.base, draft.commit);
  if (tip && digest === proposed && parent === draft.base) {
    reporter.info(`${name} has this release already`);
    return tip;
  }
  const writer = new GitWriter(repository, stoppable(context));
  const message = draft.message.trimEnd();
  const gap = /\n\n(?:[\w-]+: .*\n?)+$/.test(message) ? '\n' : '\n\n';
  const trailer = `${PROPOSAL_TRAILER}: ${draft.base.slice(0, 12)} ${digest}${draft.isEdited ? `\n${EDITED_TRAILER}` : ''}`;
  const sign = draft.sign || git.signs.commits;
  const whole = `${message}${gap}${trailer}\n`;
  const commit = signer
    ? await verifiedCommit(context, remote, { ...draft, message: whole }, signer)
    : await writer.commitLike(draft.commit, draft.base, whole, sign);
  // The lease keeps a commit that someone has pushed in the meantime.
  await writer
    .push(remote, [`${commit}:refs/heads/${name}`], [`--force-with-lease=refs/heads/${name}:${tip ?? ''}`])
    .catch((cause: unknown) => {
      throw new ReleaseError('PUSH_FAILED', messageOf(cause), {
        hint: `Check that you may push to ${name}, with force. Then run again.`,
      });
    });
  reporter.step(`pushing ${name} to ${withoutSecrets(remote)}`);
  return commit;
}
