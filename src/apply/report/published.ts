import { asReleaseError } from '../../core/errors.js';
import type { PublishResult } from '../../plan/result.js';
import type { Reporter } from '../../system/terminal/reporter.js';
import { table } from '../../system/terminal/table.js';

/** Shows how a publish has ended, also where it has failed halfway. */
export async function reportPublished(
  reporter: Reporter,
  titleOf: (target: string) => string,
  work: Promise<PublishResult>,
  ifEmpty = 'There is no tagged release to publish',
): Promise<PublishResult> {
  const result = await work.catch((error: unknown) => {
    const partial = asReleaseError(error).result as PublishResult | undefined;
    if (partial?.items.length) show(reporter, titleOf, partial);
    throw error;
  });
  if (result.items.length || result.published) show(reporter, titleOf, result);
  else reporter.info(ifEmpty);
  return result;
}

function show(
  reporter: Reporter,
  titleOf: (target: string) => string,
  { items, published, dryRun }: PublishResult,
): void {
  const rows = items.map(({ name, version, target, status, url = '' }) => [
    name,
    version,
    titleOf(target),
    status,
    url,
  ]);
  if (rows.length) reporter.print(table([['package', 'version', 'target', 'status', ''], ...rows]));
  const onlyPushes = items.every(({ target }) => target === 'push');
  if (onlyPushes) reporter.info('No `targets` are set, so this only pushes. For npm, pass --targets.npm');
  const unchecked = items.flatMap((item) => item.unchecked ?? []);
  if (unchecked.length) reporter.info(`Not checked: ${[...new Set(unchecked)].join('; ')}`);
  if (!published && !items.some(({ status }) => status === 'failed'))
    reporter.info(
      unchecked.length
        ? 'Nothing else is missing'
        : `Nothing is missing: everything is ${onlyPushes ? 'pushed' : 'published'}`,
    );
  else if (dryRun) reporter.info('A real run would send what is pending');
}
