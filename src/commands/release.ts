import { Planner } from '../apply/planner.js';
import { reportDryRun } from '../apply/report/dry-run.js';
import { showMarkdown } from '../apply/report/explain.js';
import { publishHint } from '../apply/report/publish-hint.js';
import { recap } from '../apply/report/recap.js';
import { StepReport } from '../apply/report/steps.js';
import { exclusively } from '../apply/transaction/recovery.js';
import { Transaction } from '../apply/transaction/transaction.js';
import { HOOKS } from '../config/callbacks.js';
import { asReleaseError, ReleaseError, withOutcome, withResult } from '../core/errors.js';
import { refuse, wouldBeRefused } from '../plan/checks/refusals.js';
import { aboutLeftBehind } from '../plan/files/left-behind.js';
import { earlyHooks } from '../plan/hooks.js';
import { labelOfRun } from '../plan/notes/messages.js';
import { planReleases } from '../plan/plan.js';
import { branchRefspec, requirePushRemote } from '../plan/publish/push.js';
import { NO_RELEASE, resultOf, type ReleaseResult } from '../plan/result.js';
import { withCredits } from '../read/facts.js';
import { openRepository, type Repository } from '../system/git/repository.js';
import { confirm, requireTerminal } from '../system/terminal/prompts.js';
import type { Reporter } from '../system/terminal/reporter.js';
import { review } from './review.js';
import { lookAtFacts, skipsPullRequestBuild, withOptions, type Session } from './session.js';

type Planned = Pick<Planner, 'facts' | 'plan'>;

/** A release that stays local never loads this code. */
const publishing = (): Promise<typeof import('./publish.js')> => import('./publish.js');

async function lookAhead(session: Session, showsNotes = false): Promise<Planned> {
  const read = await lookAtFacts(session);
  const facts = showsNotes ? await withCredits(read, session.reporter) : read;
  return { facts, plan: await planReleases(facts, { onProgress: session.reporter.progress }) };
}

/** The plan of the next release, with no hooks and no writes. It refuses as a real run would, or warns that one might. */
export async function planOnly(session: Session, known?: Planned): Promise<Planned> {
  const { settings, reporter } = session;
  const { facts, plan } = known ?? (await lookAhead(session));
  refuse(plan.refusals, earlyHooks(plan.hooks, settings).length ? ['writing', 'curable'] : ['writing']);
  reporter.warn(...plan.warnings);
  const leftBehind = aboutLeftBehind(plan.leftBehind);
  if (!plan.hooks.some(({ step }) => HOOKS.indexOf(step) <= HOOKS.indexOf('postcommit')))
    reporter.warn(...leftBehind);
  else if (settings.dryRun)
    for (const { message } of leftBehind) reporter.info(`Unless a hook writes it: ${message}`);
  for (const { kind, error } of plan.refusals) {
    const unless = kind === 'curable' ? ', unless a hook fixes that' : '';
    reporter.warn(wouldBeRefused(error, `A release would be refused${unless}.`));
  }
  return { facts, plan };
}

/** `notesTo` gets a dry run's notes, where the session is silent. */
export async function release(given: Session, notesTo?: Reporter): Promise<ReleaseResult> {
  // An Unreleased section is no release, whatever the config says of those.
  const session = given.settings.unreleased ? withOptions(given, { push: false, publish: false }) : given;
  const { settings, reporter } = session;
  if (settings.publish && (settings.skip.tag || settings.skip.commit))
    throw new ReleaseError('USAGE', '--publish needs the commit and the tag of the release.', {
      hint: 'Leave out --publish, and run `tagwright publish` once the release is tagged.',
    });
  if ((session.branch || settings.publish || settings.push) && skipsPullRequestBuild(session))
    return { ...NO_RELEASE, ...(settings.publish && { published: false, items: [] }) };
  if (!settings.dryRun) return cut(session);
  const looked = await lookAhead(session, true);
  const repository = settings.publish && (await openRepository(settings.cwd));
  const finished = repository && (await finishInstead(session, repository, looked));
  if (finished) return finished;
  const { facts, plan } = await planOnly(session, looked);
  reportDryRun(reporter, facts, plan);
  if (notesTo) showMarkdown(notesTo, plan);
  const made = { plan, hasCommit: false };
  const sent = repository && (await (await publishing()).publishCurrent(session, repository, made));
  if (!settings.unreleased) recap(reporter, facts, plan.releases);
  return { ...resultOf(facts.project, plan, true), ...sent };
}

/** Running `--publish` again finishes the last release, and cuts no empty one. Undefined where there is none to finish. */
async function finishInstead(
  session: Session,
  repository: Repository,
  { facts, plan }: Planned,
): Promise<ReleaseResult | undefined> {
  if (!session.settings.publish) return undefined;
  const { hasReleaseToFinish, publishCurrent } = await publishing();
  if (!(await hasReleaseToFinish(session, repository, facts, plan))) return undefined;
  if (session.settings.interactive && !session.settings.dryRun) await confirm('Publish the rest?');
  try {
    return { ...NO_RELEASE, ...(await publishCurrent(session, repository)) };
  } catch (error) {
    throw withResult(error, { ...NO_RELEASE, published: false, items: [], ...asReleaseError(error).result });
  }
}

/** A real release: lock, recover, plan, then refuse or apply. */
async function cut(session: Session): Promise<ReleaseResult> {
  const { settings, reporter } = session;
  const { to, gitRawCommitsOpts, skip, interactive } = settings;
  if ((to ?? gitRawCommitsOpts?.to ?? 'HEAD') !== 'HEAD' && !(skip.commit && skip.tag)) {
    const message = '--to is for commands that make no commit or tag: a release is always cut from HEAD.';
    throw new ReleaseError('USAGE', message, {
      hint: 'Use it with `notes`, `next` or --dry-run, or check that commit out.',
    });
  }
  if (interactive) requireTerminal('--interactive', 'Leave it out, or look at the plan with --dry-run.');
  // The code for a real release loads while git answers.
  const opening = Promise.all([openRepository(settings.cwd), import('../apply/lifecycle.js')]);
  const [repository, { applyRelease }] = await opening;
  return exclusively(repository, reporter, async () => {
    const planner = await Planner.start(session, repository, { onProgress: reporter.progress });
    const sending = settings.push || settings.publish ? await publishing() : undefined;
    if (sending) requirePushRemote(planner.facts.git);
    const finished = await finishInstead(session, repository, planner);
    if (finished) return finished;
    // This refuses a HEAD that has no branch to be pushed to.
    if (sending && planner.plan.releases.length) branchRefspec(planner.facts.git);
    if (interactive) await review(planner, reporter);
    const { refusals, hooks, releases } = planner.plan;
    refuse(refusals, earlyHooks(hooks, settings).length ? ['curable'] : []);
    if (settings.publish && releases.length)
      await sending?.checkBeforeRelease(session, repository, planner.plan);

    let begun: Transaction | undefined;
    const resultSoFar = (): ReleaseResult => {
      const git = begun?.journal.record.git;
      return resultOf(planner.facts.project, planner.plan, false, git?.commit && git.head);
    };
    await Transaction.run(repository, settings.cwd, labelOfRun(releases, settings), (transaction) =>
      applyRelease(planner, (begun = transaction), reporter),
    ).catch((error: unknown) => {
      if (!begun?.isSealed) throw error;
      const outcome = 'It was not pushed: `tagwright publish` sends it.';
      throw withResult(sending ? withOutcome(error, outcome) : error, resultSoFar());
    });
    const result = resultSoFar();
    const made = { plan: planner.plan, hasCommit: result.commit !== null };
    try {
      if (settings.publish)
        return { ...result, ...(await sending?.publishCurrent(session, repository, made)) };
      await sending?.pushReleases(session, repository, made);
      const ref = begun?.journal.record.git?.ref;
      if (result.released) new StepReport(reporter).whatIsNext(publishHint(planner.facts, planner.plan, ref));
      return result;
    } catch (error) {
      const outcome = `Nothing was rolled back: ${labelOfRun(planner.plan.releases, settings)} stands.`;
      throw withResult(result.released ? withOutcome(error, outcome) : error, {
        ...result,
        ...(settings.publish && { published: false, items: [] }),
        ...asReleaseError(error).result,
      });
    }
  });
}
