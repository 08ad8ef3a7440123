import { membersOf, type Workspace } from '../facts/project.js';
import type { Plan } from '../plan/plan.js';
import type { Reporter } from '../terminal/reporter.js';
import { table } from '../terminal/table.js';

const MOST_COMMITS = 10;

/** Says which version each package gets, and why. */
export function explain(reporter: Reporter, { releases }: Plan, workspace: Workspace | undefined): void {
  const [only] = releases;
  if (!only || workspace) {
    const rows = releases.flatMap(({ pkg, previousVersion, version, level, reason }) =>
      membersOf(workspace, pkg).map(({ name }) => [
        name,
        previousVersion,
        version,
        level ? `${level}: ${reason}` : reason,
      ]),
    );
    return reporter.print(`${table([['package', 'old', 'new', 'why'], ...rows])}\n`);
  }
  const { previousVersion, version, level, reason, deciding } = only;
  reporter.info(
    `${previousVersion} → ${reporter.paint('bold', version)} (${level ? `${level}: ` : ''}${reason})`,
  );
  for (const { hash, header } of deciding.slice(0, MOST_COMMITS)) {
    const short = header && header.length > 68 ? `${header.slice(0, 67)}…` : header;
    reporter.print(`    ${reporter.paint('gray', hash?.slice(0, 7) ?? '')} ${short}`);
  }
  if (deciding.length > MOST_COMMITS) reporter.print(`    and ${deciding.length - MOST_COMMITS} more`);
}

export function showNotes(reporter: Reporter, { releases }: Plan): void {
  for (const { sections, pkg } of releases.filter((release) => release.sections.length > 0)) {
    reporter.print(`\n${releases.length > 1 ? `${pkg.changelog.name}:\n` : ''}---`);
    sections.forEach((text, index) => reporter.print(index < sections.length - 1 ? text : text.trimEnd()));
    reporter.print('---\n');
  }
}
