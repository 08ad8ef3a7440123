import { ReleaseError } from '../errors.js';
import { openRepository } from '../git/repository.js';
import type { Plan } from '../plan/plan.js';
import { Planner } from '../plan/planner.js';
import type { Session } from '../project/session.js';
import { snapshotAfterRecovery } from '../transaction/recovery.js';
import { preview } from './preview.js';
import { resultOf, type ReleaseResult } from './result.js';
import { vetForPreview } from './verdict.js';

/** The plan of the next release, with no hooks and no writes. */
export async function planOnly(session: Session): Promise<Plan> {
  const repository = await openRepository(session.settings.cwd);
  const plan = await new Planner(session, repository).plan(
    await snapshotAfterRecovery(repository, session.reporter),
  );
  vetForPreview(plan);
  return plan;
}

export async function release(session: Session): Promise<ReleaseResult> {
  const { dryRun, to, gitRawCommitsOpts, skip } = session.settings;
  if (dryRun) {
    const plan = await planOnly(session);
    await preview(plan);
    return resultOf(plan, true);
  }
  if ((to ?? gitRawCommitsOpts?.to ?? 'HEAD') !== 'HEAD' && !(skip.commit && skip.tag)) {
    throw new ReleaseError(
      'USAGE',
      '--to is for commands that make no commit or tag: a release is always cut from HEAD.',
      {
        hint: 'Use it with `notes`, `next` or --dry-run, or check that commit out.',
      },
    );
  }
  const { cut } = await import('./cut.js');
  return cut(session);
}
