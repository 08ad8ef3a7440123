import type { PublishResult } from '../plan/result.js';
import type { Reporter } from '../terminal/reporter.js';
import { table } from '../terminal/table.js';

export function reportPublished(reporter: Reporter, { items, published, dryRun }: PublishResult): void {
  const rows = items.map(({ name, version, target, status, url = '' }) => [
    name,
    version,
    target,
    status,
    url,
  ]);
  if (rows.length) reporter.print(table([['package', 'version', 'target', 'status', ''], ...rows]));
  if (!published && !items.some(({ status }) => status === 'failed'))
    reporter.info(
      items.length ? 'Nothing is missing: everything is published' : 'There is no tagged release to publish',
    );
  else if (dryRun) reporter.info('Run `tagwright publish` to send what is pending');
}
