import { branchOf } from '../../config/branches.js';
import { withoutCommands } from '../../core/changelog/inert.js';
import { shortened } from '../../core/changelog/shorten.js';
import { headerOf, listCommits } from '../../core/commits/message.js';
import { ReleaseError } from '../../core/errors.js';
import type { Facts, GitState } from '../../core/facts/facts.js';
import { PROPOSAL_PREFIX, type ProposalBranch } from '../../core/facts/remote.js';
import { shellWord } from '../../core/text/words.js';
import { warning, type Warning } from '../../core/warnings.js';
import { refusal, type Refusal } from '../checks/refusals.js';
import type { Plan } from '../plan.js';
import { joinedNotes } from '../scopes.js';

const FOOTER =
  '---\nOnce this is merged, `tagwright publish` tags and publishes the release. Tagwright rewrites this text with each new commit.';

export interface ProposalPlan {
  /** What becomes of the pull request. It is `outdated` for a run that is behind its branch. */
  action: 'propose' | 'close' | 'leave' | 'outdated';
  refusals: Refusal[];
  warnings: Warning[];
}

/** What to do with the release pull request, given whether there is a release to propose, and its branch on the remote. */
export function planProposal(
  { project, git }: Facts,
  hasRelease: boolean,
  branch: ProposalBranch,
): ProposalPlan {
  const base = baseOf(git);
  const none = { refusals: [], warnings: [] };
  if (branch.base === 'ahead') {
    const message = `The remote's ${base} has moved on, so the pull request is left as it is. Pull, or wait for the run of the newest commit.`;
    return { ...none, action: 'outdated', warnings: [warning('NOT_PUSHED', message)] };
  }
  // A run for some packages knows nothing of what the others have to release.
  if (!hasRelease) return { ...none, action: project.settings.package ? 'leave' : 'close' };
  const unpushed = `${base} has commits that aren't pushed, and the pull request takes them along. Push them first.`;
  return {
    action: 'propose',
    refusals: branch.edits.length ? [editedBranch(branch)] : [],
    warnings: branch.base === 'behind' ? [warning('NOT_PUSHED', unpushed)] : [],
  };
}

/** `rest` stands for the notes that don't fit into `longest` characters. */
export function proposalText(
  { releases }: Plan,
  commitMessage: string,
  longest: number,
  rest: string,
): { title: string; body: string } {
  const body = `${withoutCommands(joinedNotes(releases)).trimEnd()}\n\n${FOOTER}`;
  return {
    title: withoutCommands(headerOf(commitMessage)).slice(0, 250),
    body: shortened(body, longest, `${rest}\n\n${FOOTER}`),
  };
}

/** The branch that the pull request is to be merged into. */
export function baseOf({ ref, ci }: GitState): string {
  const base = branchOf(ref, ci);
  if (base && !base.startsWith(PROPOSAL_PREFIX)) return base;
  const message = base
    ? `${base} is itself the branch of a release pull request.`
    : 'A pull request needs a base branch, and HEAD is detached.';
  throw new ReleaseError('WRONG_BRANCH', message, { hint: 'Switch to the branch that the release is for.' });
}

function editedBranch({ name, remote, edits }: ProposalBranch): Refusal {
  const listed = listCommits(edits.map(({ hash, message }) => ({ hash, header: headerOf(message) })));
  const message = `${name} has commits that Tagwright didn't make, and it won't overwrite them: ${listed}.`;
  const hint = `Merge the pull request as it is. If it is merged already, or you have saved those commits, run \`git push ${shellWord(remote)} --delete ${shellWord(name)}\`.`;
  return refusal('always', 'BRANCH_EDITED', message, hint);
}
