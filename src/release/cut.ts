import { openRepository } from '../git/repository.js';
import { Planner } from '../plan/planner.js';
import type { Session } from '../project/session.js';
import { exclusively } from '../transaction/recovery.js';
import { Transaction } from '../transaction/transaction.js';
import { labelOf, Lifecycle } from './lifecycle.js';
import { resultOf, type ReleaseResult } from './result.js';
import { earlyHooksOf, refuse } from './verdict.js';

/** A real release: lock, recover, plan, refuse or apply. */
export async function cut(session: Session): Promise<ReleaseResult> {
  const { settings, reporter } = session;
  const repository = await openRepository(settings.cwd);
  return exclusively(repository, reporter, async () => {
    const planner = new Planner(session, repository);
    const plan = await planner.plan();
    refuse(plan, earlyHooksOf(plan).length ? ['curable'] : []);
    const done = await Transaction.run(repository, settings.cwd, labelOf(plan), (transaction) =>
      Lifecycle.run(planner, plan, transaction),
    );
    return resultOf(done.plan, false, done.commit);
  });
}
