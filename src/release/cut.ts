import { openRepository } from '../git/repository.js';
import { Planner } from '../plan/planner.js';
import type { Session } from '../project/session.js';
import { requireTerminal } from '../terminal/prompts.js';
import { exclusively } from '../transaction/recovery.js';
import { Transaction } from '../transaction/transaction.js';
import { labelOf, Lifecycle } from './lifecycle.js';
import { requirePushRemote } from './push.js';
import { resultOf, type ReleaseResult } from './result.js';
import { review } from './review.js';
import { earlyHooksOf, refuse } from './verdict.js';

/** A real release: lock, recover, plan, refuse or apply. */
export async function cut(session: Session): Promise<ReleaseResult> {
  const { settings, reporter } = session;
  if (settings.interactive)
    requireTerminal('--interactive', 'Leave it out, or look at the plan with --dry-run.');
  const repository = await openRepository(settings.cwd);
  return exclusively(repository, reporter, async () => {
    const planner = new Planner(session, repository);
    const first = await planner.plan();
    if (settings.push) requirePushRemote(first.survey.config, first.survey.ref);
    // A person may pick a version that is free, as a hook may.
    if (settings.interactive) refuse(first, ['curable']);
    const plan = settings.interactive ? await review(planner, first) : first;
    refuse(plan, earlyHooksOf(plan).length ? ['curable'] : []);
    const done = await Transaction.run(repository, settings.cwd, labelOf(plan), (transaction) =>
      Lifecycle.run(planner, plan, transaction),
    );
    return resultOf(done.plan, false, done.commit);
  });
}
