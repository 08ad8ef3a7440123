import { draftRelease } from '../apply/lifecycle.js';
import { Planner } from '../apply/planner.js';
import { explain, showNotes } from '../apply/report/explain.js';
import { recap } from '../apply/report/recap.js';
import { StepReport } from '../apply/report/steps.js';
import { watchingSignals } from '../apply/transaction/interrupts.js';
import { exclusively } from '../apply/transaction/recovery.js';
import { Transaction } from '../apply/transaction/transaction.js';
import { proposalBranchFor } from '../config/branches.js';
import { ReleaseError } from '../core/errors.js';
import type { ProposalBranch } from '../core/facts/remote.js';
import { toArray } from '../core/text/values.js';
import { warning, type Warning } from '../core/warnings.js';
import { ApiError, isDenied, type PullRequest, type PullRequests } from '../forges/api.js';
import { refuse } from '../plan/checks/refusals.js';
import { earlyHooks } from '../plan/hooks.js';
import { labelOfRun } from '../plan/notes/messages.js';
import type { PlannedRelease } from '../plan/plan.js';
import { carriedNotes, planOpenProposal } from '../plan/publish/edits.js';
import { baseOf, planProposal, proposalMessage, proposalText } from '../plan/publish/proposal.js';
import { requirePushRemote } from '../plan/publish/push.js';
import { NO_RELEASE, resultOf, type ReleaseResult } from '../plan/result.js';
import { openForge, restOfNotes } from '../publish/forge.js';
import { pushProposal } from '../publish/proposal.js';
import { stoppable } from '../publish/push.js';
import { readProposalBranch } from '../read/remote/proposal-branch.js';
import { readLog } from '../system/git/log.js';
import { openRepository, type Repository } from '../system/git/repository.js';
import { safeError } from '../system/secrets.js';
import { requireTerminal } from '../system/terminal/prompts.js';
import { writeNotesFile } from './notes.js';
import { review } from './review.js';
import { skipsPullRequestBuild, withOptions, type Session } from './session.js';

interface ProposalResult extends ReleaseResult {
  pullRequest: { number: number; url: string } | null;
}

/** Opens, updates or closes the pull request that holds the next release. */
export async function releasePullRequest(given: Session): Promise<ProposalResult> {
  const session = withOptions(given, { noBumpWhenEmptyChanges: true, push: false, publish: false });
  const { settings, reporter } = session;
  const skipped = (['changelog', 'commit'] as const).find((step) => settings.skip[step]);
  if (skipped || settings.to) {
    const message = `A release pull request can't ${skipped ? `skip the ${skipped}` : 'take --to'}: \`publish\` finds the release by its section in the merged commit.`;
    throw new ReleaseError('USAGE', message, { hint: 'Leave that option out.' });
  }
  if (skipsPullRequestBuild(session)) return { ...NO_RELEASE, pullRequest: null };
  const repository = await openRepository(settings.cwd);
  if (settings.dryRun) return preview(session, repository);
  return exclusively(repository, reporter, () =>
    watchingSignals((signal) => propose(session, repository, signal)).catch((error: unknown) => {
      throw safeError(error);
    }),
  );
}

/** A release that is merged already counts as tagged. */
function startPlanner(session: Session, repository: Repository): Promise<Planner> {
  return Planner.start(session, repository, {
    onProgress: session.reporter.progress,
    awaitsTags: () => true,
  });
}

async function preview(session: Session, repository: Repository): Promise<ProposalResult> {
  const { reporter } = session;
  const { facts, plan } = await startPlanner(session, repository);
  refuse(plan.refusals, ['writing']);
  reporter.warn(...plan.warnings);
  if (plan.releases.length === 0) new StepReport(reporter).nothingToRelease();
  else {
    explain(reporter, plan, facts.project.workspace);
    showNotes(reporter, plan);
    const name = proposalBranchFor(baseOf(facts), session.settings.pullRequest?.branch);
    reporter.info(`This would be proposed on the branch ${name}`);
    recap(reporter, facts, plan.releases);
  }
  return { ...resultOf(facts.project, plan, true), pullRequest: null };
}

async function propose(
  session: Session,
  repository: Repository,
  signal: AbortSignal,
): Promise<ProposalResult> {
  const { settings, reporter } = session;
  const planner = await startPlanner(session, repository);
  const { project, git } = planner.facts;
  const base = baseOf(planner.facts);
  const options = settings.pullRequest ?? {};
  if (settings.interactive) {
    requireTerminal('--interactive', 'Leave it out, or look at the plan with --dry-run.');
    await review(planner, reporter, 'Propose');
  }
  refuse(planner.plan.refusals, earlyHooks(planner.plan.hooks, settings).length ? ['curable'] : []);
  const context = { project, repository, git, reporter, signal };
  const { connection, http } = await openForge(context);
  const requests = connection.api.pullRequests(http, connection.repository);
  const signer = options.verified
    ? connection.api.signedCommit?.bind(undefined, http, connection.repository)
    : undefined;
  if (options.verified && !signer)
    throw new ReleaseError(
      'INVALID_CONFIG',
      `pullRequest.verified is for GitHub, and this is ${connection.api.title}.`,
      {
        hint: 'Leave it out. To sign with a key of your own, set `sign`.',
      },
    );
  const { name, open } = await onForge('look for', () => findRequest(requests, base, options.branch));
  const question = { name, remote: requirePushRemote(git), base, head: git.head };
  const branch = await readProposalBranch(repository, project, question, stoppable(context));
  const described = (request: PullRequest | undefined): ProposalResult['pullRequest'] =>
    request ? { number: request.number, url: request.url } : null;
  const isEdited = await carryOver(planner, branch);
  const first = planProposal(planner.facts, planner.plan.releases.length > 0, branch);
  const draft = (transaction: Transaction): Promise<string | undefined> =>
    draftRelease(planner, transaction, reporter);
  const label = labelOfRun(planner.plan.releases, settings);
  const commit =
    first.action === 'outdated' ? undefined : await Transaction.run(repository, settings.cwd, label, draft);
  // The hooks of the draft may have changed the plan.
  const { plan } = planner;
  const { action, warnings } = planProposal(planner.facts, Boolean(commit), branch);
  reporter.warn(...warnings);
  if (action === 'close' && open) {
    await onForge('close', () => requests.close(open.number));
    reporter.step(`closing pull request #${open.number}`);
  }
  if (!commit) return { ...NO_RELEASE, pullRequest: action === 'close' ? null : described(open) };
  const drafted = await readLog(repository, { heads: [commit], floors: [git.head] });
  const message = proposalMessage(drafted, plan);
  const proposal = { base: git.head, commit, message, sign: settings.sign, isEdited };
  const tip = await pushProposal(context, branch, proposal, signer);

  const [{ pkg }] = plan.releases as [PlannedRelease];
  const rest = restOfNotes(connection, repository, pkg.changelog);
  const text = proposalText(plan, message, connection.api.longestRequest, rest, open?.title);
  const request = open ?? (await onForge('open', () => requests.open(name, base, text, options.draft)));
  const isStale =
    open && (open.title !== text.title || open.body.replaceAll('\r\n', '\n').trim() !== text.body);
  if (isStale) await onForge('update', () => requests.update(request.number, text));
  const verb = open ? (isStale ? 'updated' : 'kept') : 'opened';
  reporter.step(`${verb} pull request #${request.number}: ${request.url}`);
  reporter.warn(...(await addLabels(requests, request, toArray(options.labels))));
  await writeNotesFile(session, plan.edits.notesFile);
  return { ...resultOf(planner.facts.project, plan, false, tip), pullRequest: described(request) };
}

/** Gives the plan the versions and the notes that people have chosen on the branch. Resolves to whether there are any. */
async function carryOver(planner: Planner, branch: ProposalBranch): Promise<boolean> {
  const open = await planOpenProposal(planner.facts, branch);
  await planner.choose({ requests: open?.requests });
  const { notes, refusals } = await carriedNotes(planner.facts, planner.plan, branch, open);
  refuse(refusals);
  await planner.choose({ notes });
  return notes.size > 0 || (branch.edits.length > 0 && Boolean(open?.requests.size));
}

/** The open request, and the branch for it. One from before `format` was set goes on where it is, with its edits. */
async function findRequest(
  requests: PullRequests,
  base: string,
  format: string | undefined,
): Promise<{ name: string; open: PullRequest | undefined }> {
  const [name, usual] = [proposalBranchFor(base, format), proposalBranchFor(base)];
  const open = await requests.find(name, name === format ? undefined : base);
  if (open && open.base !== base)
    throw new ReleaseError(
      'INVALID_CONFIG',
      `${name} is the branch of pull request #${open.number}, into ${open.base}.`,
      {
        hint: 'Put {{base}} into pullRequest.branch, so that each base has a branch of its own.',
      },
    );
  const older = open || name === usual ? undefined : await requests.find(usual, base);
  return older ? { name: usual, open: older } : { name, open };
}

/** Labels are decoration, so a failure is only a warning. */
async function addLabels(
  requests: PullRequests,
  { number, labels }: PullRequest,
  wanted: readonly string[],
): Promise<Warning[]> {
  const missing = wanted.filter((name) => !labels.some((has) => has.toLowerCase() === name.toLowerCase()));
  try {
    if (missing.length) await requests.label(number, [...new Set(missing)]);
    return [];
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    const hint = isDenied(error) ? `The token needs ${requests.labelScope}.` : error.hint;
    return [
      warning(
        'NOT_LABELLED',
        `Can't label pull request #${number}. ${error.message.replace(/\.?$/, '.')} ${hint}`,
      ),
    ];
  }
}

async function onForge<T>(verb: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    if (!(cause instanceof ApiError)) throw cause;
    throw new ReleaseError(cause.code, `Can't ${verb} the pull request. ${cause.message}`, {
      hint: cause.hint,
      cause,
    });
  }
}
