import { membersOf, type Workspace } from '../../core/facts/project.js';
import { fencedLines } from '../../core/text/fences.js';
import type { Plan } from '../../plan/plan.js';
import { joinedNotes } from '../../plan/scopes.js';
import { isBump } from '../../plan/versions/decide.js';
import type { Reporter } from '../../system/terminal/reporter.js';
import { clipped, table } from '../../system/terminal/table.js';

const MOST_COMMITS = 10;

/** Says which version each package gets, and why. */
export function explain(
  reporter: Reporter,
  { releases, notices }: Plan,
  workspace: Workspace | undefined,
  withCommits = true,
): void {
  for (const notice of notices) reporter.info(notice);
  const [only] = releases;
  if (!only || workspace) {
    const rows = releases.flatMap(({ pkg, previousVersion, version, level, reason, isAssumed }) =>
      membersOf(workspace, pkg).map(({ name, path, hasNamesake }) => [
        hasNamesake ? `${name} (${path})` : name,
        isAssumed ? '-' : previousVersion,
        version,
        level && !isAssumed ? `${level}: ${reason}` : reason,
      ]),
    );
    return reporter.print(`${table([['package', 'old', 'new', 'why'], ...rows])}\n`);
  }
  const { previousVersion, version, level, reason, deciding } = only;
  const isStep = isBump(only) && !only.isAssumed;
  reporter.info(
    `${isStep ? `${previousVersion} → ` : ''}${reporter.paint('bold', version)} (${isStep && level ? `${level}: ` : ''}${reason})`,
  );
  if (!withCommits) return;
  for (const { hash, header } of deciding.slice(0, MOST_COMMITS)) {
    reporter.print(`    ${reporter.paint('gray', hash?.slice(0, 7) ?? '')} ${clipped(header ?? '', 68)}`);
  }
  if (deciding.length > MOST_COMMITS) reporter.print(`    and ${deciding.length - MOST_COMMITS} more`);
}

/** Shows the notes: at a terminal as a reader would see them, and elsewhere as Markdown. */
export function showNotes(reporter: Reporter, plan: Plan): void {
  if (!reporter.isAtTerminal) return showMarkdown(reporter, plan);
  const written = plan.releases.flatMap(({ pkg, sections }) =>
    sections.length ? [{ pkg, notes: sections.join('\n') }] : [],
  );
  if (written.length) showAsRead(reporter, joinedNotes(written));
}

export function showMarkdown(reporter: Reporter, { releases }: Plan): void {
  for (const { sections, pkg } of releases.filter((release) => release.sections.length > 0)) {
    reporter.print(`\n${releases.length > 1 ? `${pkg.changelog.name}:\n` : ''}---`);
    sections.forEach((text, index) => reporter.print(index < sections.length - 1 ? text : text.trimEnd()));
    reporter.print('---\n');
  }
}

/** The notes as a reader would see them: links as their text, and no marks. */
export function showAsRead(reporter: Reporter, notes: string): void {
  // A package's name and its version share one line.
  const joined = notes.trimEnd().replace(/^(# .*)\n\n#+ (?=\[?\d)/gm, '$1 ');
  const lines = joined.split('\n');
  const fenced = fencedLines(lines);
  const plain = (line: string): string =>
    line
      .replace(/(?<!\\)\[((?:\\.|[^[\]\\])*)\]\([^\s)]*\)/g, '$1')
      .replace(/(`+).*?\1|\\([^\w\s])|&lt;/g, (whole, code?: string, mark?: string) =>
        code ? whole : (mark ?? '<'),
      );
  const shown = lines.map((line, index) => {
    if (fenced[index]) return line;
    if (/^#+ /.test(line)) return reporter.paint('bold', plain(line.replace(/^#+ /, '')));
    return plain(line.replace(/^(\s*)\* /, '$1• ')).replace(
      /`[^`]*`|\*\*(.+?)\*\*|\b__(.+?)__\b/g,
      (whole, starred?: string, lined?: string) =>
        whole.startsWith('`') ? whole : reporter.paint('bold', starred ?? lined ?? ''),
    );
  });
  const text = shown.join('\n').replace(/\n{3,}/g, '\n\n');
  reporter.say(`\n${text.replace(/^(?=.)/gm, '  ')}\n`);
}
