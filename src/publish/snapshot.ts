import { rollBackOrExplain } from '../apply/transaction/recovery.js';
import { Transaction } from '../apply/transaction/transaction.js';
import { forPackage } from '../core/facts/project.js';
import type { Edit } from '../core/updaters/edit.js';
import { refuse } from '../plan/checks/refusals.js';
import { planSnapshotUploads, type SnapshotPlan } from '../plan/publish/snapshot.js';
import type { PublishResult } from '../plan/result.js';
import { buildAll } from './build.js';
import { registryTasks } from './registries.js';
import { askAll, withTools } from './run.js';
import { checkoutComparer } from './same-files.js';
import { sendAll } from './send.js';
import type { PublishContext, RemoteContext } from './task.js';

/** Asks the registry, and then builds and sends what it lacks from the checkout. */
export function sendSnapshot(
  remote: RemoteContext,
  { releases, edits }: SnapshotPlan,
): Promise<PublishResult> {
  const { reporter } = remote;
  const { dryRun } = remote.project.settings;
  const notesOf: PublishContext['notesOf'] = ({ notes = '' }) => Promise.resolve(notes);
  return withTools(remote, async (tools) => {
    const context = { ...remote, tools, remoteTags: [], notesOf, filesNotOfTag: checkoutComparer(remote) };
    const plan = planSnapshotUploads(remote, await askAll(await registryTasks(context, releases), reporter));
    reporter.warn(...plan.warnings);
    refuse(plan.refusals);
    const published = plan.uploads.length > 0;
    if (dryRun) for (const { task } of plan.uploads) await forPackage(task.pkg, () => task.check?.(false));
    if (dryRun || !published) return { published, dryRun, items: plan.items };
    return whileEdited(remote, edits, async () => {
      await buildAll(context, plan.uploads);
      return sendAll(context, plan);
    });
  });
}

/** Makes the edits for as long as `work` runs. After a kill, the journal lets the next run take them back. */
async function whileEdited<T>(
  { project, repository, reporter }: RemoteContext,
  edits: readonly Edit[],
  work: () => Promise<T>,
): Promise<T> {
  const { ended } = await Transaction.run(
    repository,
    project.settings.cwd,
    'the snapshot',
    async (transaction) => {
      await transaction.write(edits);
      // The promise is handed out unopened: the transaction would report a failed upload as rolled back.
      const ended = work();
      await Promise.allSettled([ended]);
      const { warnings } = await rollBackOrExplain(transaction.journal, repository, false);
      reporter.warn(...warnings);
      return { ended };
    },
  );
  return ended;
}
