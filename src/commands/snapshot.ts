import { reportPublished } from '../apply/report/published.js';
import { watchingSignals } from '../apply/transaction/interrupts.js';
import { exclusively } from '../apply/transaction/recovery.js';
import { planReleases } from '../plan/plan.js';
import { planSnapshot, snapshotName } from '../plan/publish/snapshot.js';
import type { PublishResult } from '../plan/result.js';
import { sendSnapshot } from '../publish/snapshot.js';
import { targetTitles } from '../read/remote/connection.js';
import { commitTime } from '../system/git/refs.js';
import { openRepository } from '../system/git/repository.js';
import { lookAtFacts, type Session } from './session.js';

/** Sends the next version as a throw-away prerelease, and leaves git and the files as they were. */
export async function snapshot(session: Session, given: string | true): Promise<PublishResult> {
  const { settings, reporter } = session;
  const { dryRun } = settings;
  const name = snapshotName(given);
  const repository = await openRepository(settings.cwd);
  const run = async (): Promise<PublishResult> => {
    const facts = await lookAtFacts(session);
    const { project, git } = facts;
    const next = await planReleases(facts, { onProgress: reporter.progress });
    const plan = await planSnapshot(facts, next, name, await commitTime(repository, git.head));
    const titleOf = await targetTitles({ repository, project, git });
    if (plan.passedOver.length)
      reporter.info(
        `A snapshot goes only to npm, so it passes over ${plan.passedOver.map(titleOf).join(', ')}`,
      );
    const sending = watchingSignals((signal) =>
      sendSnapshot({ project, repository, git, reporter, signal }, plan),
    );
    return reportPublished(
      reporter,
      titleOf,
      sending,
      'There is nothing new for npm, so no snapshot is sent',
    );
  };
  return dryRun ? run() : exclusively(repository, reporter, run);
}
