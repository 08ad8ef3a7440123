import { asReleaseError, ReleaseError, withResult } from '../core/errors.js';
import { toArray } from '../core/text/values.js';
import { someOf } from '../core/text/words.js';
import { warning } from '../core/warnings.js';
import type { PublishPlan, Upload } from '../plan/publish/plan.js';
import { isEmpty, type PushPlan } from '../plan/publish/push.js';
import type { PublishItem, PublishResult, PublishStatus } from '../plan/result.js';
import { targetTitles } from '../read/remote/connection.js';
import { withoutSecrets } from '../system/secrets.js';
import { push, PushError } from './push.js';
import type { PublishTask, PublishContext, RemoteContext } from './task.js';

type Labeller = (item: PublishItem) => string;

/** Pushes, and then sends each upload. A failed push stops all. */
export async function sendAll(
  context: PublishContext,
  plan: PublishPlan<PublishTask>,
): Promise<PublishResult> {
  const { items } = plan;
  const titleOf = await targetTitles(context);
  const labelOf: Labeller = ({ name, version, target, tag }) =>
    target === 'push' ? `the tag ${tag}` : `${name} ${version} (${titleOf(target)})`;
  const pushes = items.filter(({ target }) => target === 'push');
  const failures = await pushOrSkip(context, plan.push, pushes);
  const hasPushed = failures.length === 0 && !isEmpty(plan.push);
  if (failures.length === 0)
    failures.push(
      ...(await upload(
        context,
        plan.uploads.filter(({ item }) => isPending(item)),
        labelOf,
      )),
    );
  for (const item of items.filter(isPending)) item.status = 'skipped';
  const hasSent = items.some(({ status }) => status === 'done' || status === 'staged');
  const result = { published: hasPushed || hasSent, dryRun: false, items };
  const snapshot = plan.uploads[0]?.task.release.snapshot;
  const command = snapshot ? `publish --snapshot ${snapshot}` : 'publish';
  if (failures.length) throw withResult(unfinished(failures, items, command, labelOf), result);
  return result;
}

function isPending({ status }: PublishItem): boolean {
  return status === 'pending';
}

async function pushOrSkip(
  context: RemoteContext,
  pushPlan: PushPlan,
  items: readonly PublishItem[],
): Promise<ReleaseError[]> {
  const failure = isEmpty(pushPlan) ? undefined : await push(context, pushPlan).catch(asReleaseError);
  const arrived = ({ tag }: PublishItem): boolean =>
    !failure || (failure instanceof PushError && failure.arrived.includes(tag));
  for (const item of items.filter(isPending)) item.status = arrived(item) ? 'done' : 'failed';
  return toArray(failure ?? undefined);
}

/** Sends each task in turn. A task that needs a failed one is left out, and the others go on. */
async function upload(
  { reporter, signal }: PublishContext,
  uploads: readonly Upload<PublishTask>[],
  labelOf: Labeller,
): Promise<ReleaseError[]> {
  const failures: ReleaseError[] = [];
  const absent: PublishTask[] = [];
  for (const [index, { task, item }] of uploads.entries()) {
    if (absent.some((other) => task.waitsFor(other))) {
      absent.push(task);
      continue;
    }
    const label = labelOf(item);
    const step = `publishing ${label}${uploads.length > 3 ? ` (${index + 1} of ${uploads.length})` : ''}`;
    reporter.progress(step);
    try {
      const { status, url, trouble } = await task.send();
      Object.assign(item, { status }, url && { url });
      if (status !== 'skipped') reporter.step(step);
      if (trouble)
        reporter.warn(warning('AFTER_PUBLISH', withoutSecrets(`${label} is there, though ${trouble}`)));
    } catch (error) {
      const { code, message, hint } = asReleaseError(error);
      failures.push(new ReleaseError(code, `${label}: ${message}`, { hint }));
      item.status = 'failed';
      absent.push(task);
      if (signal.aborted) break;
    }
  }
  return failures;
}

function unfinished(
  failures: readonly ReleaseError[],
  items: readonly PublishItem[],
  command: string,
  labelOf: Labeller,
): ReleaseError {
  const listed = (...statuses: PublishStatus[]): string =>
    someOf(items.filter(({ status }) => statuses.includes(status)).map(labelOf), 8) || 'nothing';
  const [{ code, hint }] = failures as [ReleaseError];
  const lines = [
    ...failures.slice(0, 5).map(({ message }) => message),
    `Out: ${listed('done', 'already', 'staged')}.`,
    `Not out: ${listed('failed', 'skipped')}.`,
  ];
  if (code === 'PUSH_FAILED') return new ReleaseError(code, lines.join('\n'), { hint });
  return new ReleaseError(code === 'INTERRUPTED' ? code : 'PUBLISH_FAILED', lines.join('\n'), {
    hint: `${hint} Running \`tagwright ${command}\` again finishes the rest.`,
  });
}
