import { branchOf, isProposalBranch } from '../../config/branches.js';
import { withoutCommands, withoutTeams } from '../../core/changelog/inert.js';
import { shortened } from '../../core/changelog/shorten.js';
import { headerOf } from '../../core/commits/message.js';
import type { RawCommit } from '../../core/commits/types.js';
import { ReleaseError } from '../../core/errors.js';
import type { Facts } from '../../core/facts/facts.js';
import type { ProposalBranch } from '../../core/facts/remote.js';
import { warning, type Warning } from '../../core/warnings.js';
import type { Plan } from '../plan.js';
import { joinedNotes } from '../scopes.js';

const FOOTER =
  '---\nOnce this is merged, `tagwright publish` tags and publishes the release. Tagwright rewrites this text with each new commit, so edit the notes in the changelog, on this branch.';

/** What keeps a CI service from building a commit. */
const SKIPS_CI =
  /[ \t]*(?:\[(?:(?:skip|no)[ _-](?:ci|actions)|(?:ci|actions)[ _-]skip)\]|\*{3}NO_CI\*{3})|^skip-checks: ?true$/gim;
/** GitLab and Gitea know a draft by its title. */
export const DRAFT_MARK = /^(?:(?:draft|wip):|\[(?:draft|wip)\]|\(draft\))\s*/i;

export interface ProposalPlan {
  /** What becomes of the pull request. It is `outdated` for a run that is behind its branch. */
  action: 'propose' | 'close' | 'leave' | 'outdated';
  warnings: Warning[];
}

/** What to do with the release pull request, given whether there is a release to propose, and its branch on the remote. */
export function planProposal(facts: Facts, hasRelease: boolean, branch: ProposalBranch): ProposalPlan {
  const [base, { settings }] = [baseOf(facts), facts.project];
  if (branch.base === 'ahead') {
    const message = `The remote's ${base} has moved on, so the pull request is left as it is. Pull, or wait for the run of the newest commit.`;
    return { action: 'outdated', warnings: [warning('NOT_PUSHED', message)] };
  }
  // A run for some packages knows nothing of what the others have to release.
  if (!hasRelease) return { action: settings.package ? 'leave' : 'close', warnings: [] };
  if (branch.base === 'same') return { action: 'propose', warnings: [] };
  if (settings.pullRequest?.verified) {
    const message = `${base} has commits that aren't pushed, so GitHub can't make a commit on top of them.`;
    throw new ReleaseError('PUSH_FAILED', message, { hint: 'Push them first.' });
  }
  const unpushed = `${base} has commits that aren't pushed, and the pull request takes them along. Push them first.`;
  return { action: 'propose', warnings: [warning('NOT_PUSHED', unpushed)] };
}

/** The message of the request's commit: the release commit's, without what would skip the job that publishes it. */
export function proposalMessage(commits: readonly RawCommit[], { releases }: Plan): string {
  // Hooks may have made other commits before and after the release commit.
  const own = commits.findLast(({ message }) => releases.some(({ version }) => message.includes(version)));
  return (
    (own ?? commits[0])?.message.replace(SKIPS_CI, '').trim() || releases.map(({ tag }) => tag).join(', ')
  );
}

/** `rest` stands for the notes that don't fit into `longest` characters. A request that is a draft by its `oldTitle` stays one. */
export function proposalText(
  { releases }: Plan,
  commitMessage: string,
  longest: number,
  rest: string,
  oldTitle = '',
): { title: string; body: string } {
  const body = `${withoutTeams(withoutCommands(joinedNotes(releases))).trimEnd()}\n\n${FOOTER}`;
  const title = withoutCommands(withPackageName(headerOf(commitMessage), releases)).slice(0, 240);
  return {
    title: DRAFT_MARK.test(title) ? title : (DRAFT_MARK.exec(oldTitle)?.[0] ?? '') + title,
    body: shortened(body, longest, `${rest}\n\n${FOOTER}`),
  };
}

/** The header for several packages lists their tags, but that for one may have only its version. */
function withPackageName(header: string, [only, another]: Plan['releases']): string {
  if (!only?.pkg.isMember || another) return header;
  const { pkg, version, tag } = only;
  const named = tag.includes(pkg.name) ? tag : `${pkg.name}@${version}`;
  if (header.includes(named) || header.split(/[\s():,]/).includes(pkg.name)) return header;
  const bare = [tag, `v${version}`, version].find((each) => header.includes(each));
  return bare ? header.replace(bare, () => named) : `${header} (${named})`;
}

/** The branch that the pull request is to be merged into. */
export function baseOf({ project: { settings }, git }: Facts): string {
  const base = branchOf(git.ref, git.ci);
  if (base && !isProposalBranch(base, settings)) return base;
  const message = base
    ? `${base} is itself the branch of a release pull request.`
    : 'A pull request needs a base branch, and HEAD is detached.';
  const orRename = base && settings.pullRequest?.branch ? ', or give pullRequest.branch another name' : '';
  throw new ReleaseError('WRONG_BRANCH', message, {
    hint: `Switch to the branch that the release is for${orRename}.`,
  });
}
