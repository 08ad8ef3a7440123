import { asReleaseError, ReleaseError, withResult } from '../core/errors.js';
import { someOf } from '../core/text/words.js';
import { warning } from '../core/warnings.js';
import type { Upload, UploadPlan } from '../plan/publish/plan.js';
import { isEmpty, type PushPlan } from '../plan/publish/push.js';
import type { PublishItem, PublishResult, PublishStatus } from '../plan/result.js';
import { targetTitles } from '../read/remote/connection.js';
import { withoutSecrets } from '../system/secrets.js';
import { push, PushError } from './push.js';
import type { PublishTask, PublishContext } from './task.js';

type Labeller = (item: PublishItem) => string;

/** Pushes, and then sends each upload. A failed push stops all. */
export async function sendAll(
  context: PublishContext,
  { items, uploads }: UploadPlan<PublishTask>,
  pushPlan?: PushPlan,
): Promise<PublishResult> {
  const titleOf = await targetTitles(context);
  const labelOf: Labeller = ({ name, version, target, tag }) =>
    target === 'push' ? `the tag ${tag}` : `${name} ${version} (${titleOf(target)})`;
  const pushes = pushPlan !== undefined && !isEmpty(pushPlan);
  const pushFailure = pushes ? await push(context, pushPlan).catch(asReleaseError) : undefined;
  const hasArrived = ({ tag }: PublishItem): boolean =>
    !pushFailure || (pushFailure instanceof PushError && pushFailure.arrived.includes(tag));
  for (const item of items.filter((each) => each.target === 'push' && isPending(each)))
    item.status = hasArrived(item) ? 'done' : 'failed';
  const pending = uploads.filter(({ item }) => isPending(item));
  const failures = pushFailure ? [pushFailure] : await upload(context, pending, labelOf);
  for (const item of items.filter(isPending)) item.status = 'skipped';
  const hasSent = items.some(({ status }) => status === 'done' || status === 'staged');
  const result = { published: (pushes && !pushFailure) || hasSent, dryRun: false, items };
  const snapshot = uploads[0]?.task.release.snapshot;
  const command = snapshot ? `publish --snapshot ${snapshot}` : 'publish';
  if (failures.length) throw withResult(unfinished(failures, items, command, labelOf), result);
  return result;
}

function isPending({ status }: PublishItem): boolean {
  return status === 'pending';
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
