import type { Plan } from '../plan/plan.js';
import { membersOf } from '../project/project.js';
import { table } from '../terminal/table.js';

const MOST_COMMITS = 10;

/** Says which version each package gets, and why. */
export function explain({ releases, survey }: Plan): void {
  const { reporter } = survey.project.session;
  const [only] = releases;
  if (!only || survey.project.workspace) {
    const rows = releases.flatMap(({ pkg, previousVersion, version, level, reason }) =>
      membersOf(survey.project, pkg).map(({ name }) => [
        name,
        previousVersion,
        version,
        level ? `${level}: ${reason}` : reason,
      ]),
    );
    return reporter.print(`${table([['package', 'old', 'new', 'why'], ...rows])}\n`);
  }
  const { track, version, level, reason, deciding } = only;
  reporter.info(
    `${track.current} → ${reporter.paint('bold', version)} (${level ? `${level}: ` : ''}${reason})`,
  );
  for (const { hash, header } of deciding.slice(0, MOST_COMMITS)) {
    const short = header && header.length > 68 ? `${header.slice(0, 67)}…` : header;
    reporter.print(`    ${reporter.paint('gray', hash?.slice(0, 7) ?? '')} ${short}`);
  }
  if (deciding.length > MOST_COMMITS) reporter.print(`    and ${deciding.length - MOST_COMMITS} more`);
}

export function showNotes({ releases, survey }: Plan): void {
  const { reporter } = survey.project.session;
  for (const { sections, pkg } of releases.filter((release) => release.sections.length > 0)) {
    reporter.print(`\n${releases.length > 1 ? `${pkg.changelog.name}:\n` : ''}---`);
    sections.forEach((text, index) => reporter.print(index < sections.length - 1 ? text : text.trimEnd()));
    reporter.print('---\n');
  }
}
