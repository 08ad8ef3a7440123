import { isBreakingNote } from '../../core/commits/classify.js';
import type { Facts } from '../../core/facts/facts.js';
import { changesOf, historyOf } from '../../core/facts/history.js';
import { counted, oneLine, someOf } from '../../core/text/words.js';
import type { PlannedRelease } from '../../plan/plan.js';
import { runChannel } from '../../plan/versions/requests.js';
import type { Reporter } from '../../system/terminal/reporter.js';
import { clipped } from '../../system/terminal/table.js';

const MOST_BREAKING = 4;
const MOST_VERSIONS = 40;

/** Where things are on the screen. The defaults are for the end of a dry run. */
interface Layout {
  /** The reporter's row at which the notes start. */
  notesAt?: number;
  versionsAt?: number;
  /** The rows that are yet to come. */
  rowsBelow?: number;
}

/** Repeats the versions and the breaking changes, if they have scrolled off the screen. */
export function recap(
  reporter: Reporter,
  facts: Facts,
  releases: readonly PlannedRelease[],
  { notesAt = 0, versionsAt = 0, rowsBelow = 3 }: Layout = {},
): void {
  if (releases.length === 0) return;
  const screenRows = reporter.screen.rows - rowsBelow;
  const breaking = reporter.row - notesAt > screenRows ? breakingChanges(facts, releases) : [];
  const breakingRows = breaking.length ? 1 + Math.min(breaking.length, MOST_BREAKING) : 0;
  const room = screenRows - breakingRows;
  if (reporter.row - versionsAt > room) {
    // The list may be cut short, so the releases that break something come first.
    const first = releases.filter((release) => breakingChanges(facts, [release]).length > 0);
    const versions = [...new Set([...first, ...releases])].map(({ pkg, version }) =>
      pkg.isMember ? `${pkg.name}@${version}` : version,
    );
    const line = (most: number): string =>
      `New ${versions.length > 1 ? 'versions' : 'version'}: ${someOf(versions, most)}`;
    let most = MOST_VERSIONS;
    while (most > 1 && reporter.rowsFor(`ℹ ${line(most)}`) > room) most--;
    reporter.info(line(most));
  }
  showBreaking(reporter, breaking);
}

/** Gives the count, and one row each for the first few. */
export function showBreaking(reporter: Reporter, changes: readonly string[]): void {
  if (changes.length === 0) return;
  const which = changes.length > MOST_BREAKING ? `, of which the first ${MOST_BREAKING} are` : '';
  reporter.info(`${reporter.paint('bold', counted(changes.length, 'breaking change'))}${which}:`);
  for (const text of changes.slice(0, MOST_BREAKING))
    reporter.print(clipped(`  • ${text}`, reporter.screen.columns));
}

/** Each breaking change as one line. One that several packages share is listed once. */
export function breakingChanges({ history }: Facts, releases: readonly PlannedRelease[]): string[] {
  const lines = releases.flatMap(({ pkg }) => {
    const own = historyOf(history, pkg);
    return changesOf(own, runChannel(own)).changes.flatMap(({ scope, notes }) =>
      notes.filter(isBreakingNote).map(({ text }) => oneLine(scope ? `${scope}: ${text}` : text)),
    );
  });
  return [...new Set(lines)];
}
