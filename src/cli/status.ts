import type { Session } from '../commands/session.js';
import { status } from '../commands/status.js';
import type { PackageStatus, ReleaseStatus } from '../plan/status.js';
import { Reporter } from '../system/terminal/reporter.js';
import { table } from '../system/terminal/table.js';
import { printJson } from './output.js';

const STATES = {
  current: '',
  stale: ' (stale: below the base)',
  differs: ' (not the current version)',
  unused: " (unused: releases don't change it)",
};

export async function showStatus(session: Session): Promise<void> {
  const result = await status(session);
  if (session.settings.json) return printJson(result);
  const output = new Reporter({});
  output.print(result.packages.map(described).join('\n\n'));
  for (const { code, message, hint } of result.refusals)
    output.say(`\nA release would be refused [${code}]: ${message} ${hint}`);
}

function described(pkg: PackageStatus): string {
  const { name, version, base, previous, files, changelog, commits, since, next, level, reason } = pkg;
  const release = (each: ReleaseStatus | null): string =>
    each ? (each.tag ?? `${each.version} (no tag, at ${each.commit.slice(0, 7)})`) : 'none';
  const section =
    changelog.version && changelog.version + (changelog.version === version ? '' : STATES.differs);
  const counts = Object.entries(commits).map(([type, count]) => `${count} ${type}`);
  const sinceOthers = since.some((name) => name !== (previous?.tag ?? previous?.commit));
  const isAssumed = !base && !previous && !pkg.tag && files.every(({ state }) => state === 'unused');
  const rows = [
    ['base', release(base)],
    ['previous', release(previous)],
    ...files.map((file) => [file.path, file.version + STATES[file.state]]),
    [changelog.path, section ?? 'no release'],
    ['new commits', (counts.join(', ') || 'none') + (sinceOthers ? ` since ${since.join(' and ')}` : '')],
    ['next', next ? `${next} (${level && !isAssumed ? `${level}: ` : ''}${reason})` : 'nothing to release'],
  ];
  return `${name} ${isAssumed ? '(no version yet)' : version}\n${table(rows).replace(/^/gm, '  ')}`;
}
