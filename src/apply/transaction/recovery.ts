import { join } from 'node:path';
import { messageOf, ReleaseError } from '../../core/errors.js';
import { shellWord } from '../../core/text/shell.js';
import { attempt } from '../../core/text/values.js';
import { warning, type Warning } from '../../core/warnings.js';
import { FileCache } from '../../system/files/cache.js';
import { readRefs } from '../../system/git/refs.js';
import type { Repository } from '../../system/git/repository.js';
import type { Reporter } from '../../system/terminal/reporter.js';
import { Journal, type Home, type JournalRecord } from './journal.js';
import { acquireLock, isLocked } from './lock.js';
import { endProcesses } from './processes.js';
import { examine, filesStillHeld, isComplete, REASONS_TO_STAY } from './remains.js';
import { clearGitLocks, rollBack, type Outcome } from './rollback.js';
import { removeWorktrees } from './worktrees.js';

/** Tells the user how to finish a release that is incomplete and can't be rolled back. */
export function howToFinish({ git }: JournalRecord, commit: string | undefined): string {
  const tag = shellWord(git?.planned?.[0] ?? '');
  if (commit && git?.planned?.length === 1)
    return `To finish it, tag its commit: \`git tag -a ${tag} -m ${tag} ${commit.slice(0, 12)}\`.`;
  return 'To finish it, run again with --skip.bump.';
}

export function homeOf({ root, gitDir }: Repository): Home {
  return { root, folder: join(gitDir, 'tagwright') };
}

/** Runs `work` alone in the repository, after clearing up behind any run that was killed. */
export async function exclusively<T>(
  repository: Repository | undefined,
  reporter: Reporter,
  work: (recovered: boolean) => Promise<T>,
): Promise<T> {
  if (!repository) return work(false);
  const release = await acquireLock(repository.commonDir);
  try {
    removeWorktrees(repository);
    return await work(await recover(repository, reporter));
  } finally {
    release();
  }
}

/** For commands that don't write: the files as they will be once a killed run is rolled back, if there is one. */
export async function filesAfterRecovery(
  repository: Repository | undefined,
  reporter: Reporter,
): Promise<FileCache | undefined> {
  const journal = repository && Journal.open(homeOf(repository), 'active');
  if (!journal || isLocked(repository.commonDir) || (await gotToTheEnd(repository, journal)))
    return undefined;
  const remains = await examine(repository, journal, true).catch(() => undefined);
  const held = remains?.kind === 'restored' ? filesStillHeld(journal, remains) : new Set();
  if (remains && held.size === 0 && !['buried', 'published'].includes(remains.kind)) return undefined;
  const old = journal.record.files.flatMap(({ path }, index): [string, Buffer | undefined][] =>
    held.has(path) ? [[journal.absolute(path), journal.bytesBefore(index)]] : [],
  );
  const next = held.size
    ? 'The next release, or `tagwright undo`, rolls it back.'
    : "It can't be rolled back as things stand, and the next release says why.";
  reporter.warn(killedRun(journal.record.label, next));
  return new FileCache(old);
}

/** A rollback whose failure says what is left to do. */
export async function rollBackOrExplain(
  journal: Journal,
  repository: Repository | undefined,
  afterCrash: boolean,
): Promise<Outcome> {
  try {
    return await rollBack(journal, repository, afterCrash);
  } catch (cause) {
    const message = `Can't finish rolling back ${journal.record.label}: ${messageOf(cause)}`;
    throw new ReleaseError('RECOVERY_FAILED', message, {
      hint: `Fix that and run again, which goes on with the rollback. To leave things as they are, delete ${journal.folder}.`,
      cause,
    });
  }
}

async function recover(repository: Repository, reporter: Reporter): Promise<boolean> {
  const journal = Journal.open(homeOf(repository), 'active');
  if (!journal) return false;
  const { label, running } = journal.record;
  if (running) await endProcesses(running.marker);
  await clearGitLocks(repository, journal);
  if (await gotToTheEnd(repository, journal)) {
    journal.moveTo('last');
    return false;
  }
  const { kind, warnings, wasGone, commit } = await rollBackOrExplain(journal, repository, true);
  if (kind === 'tagged') return false;
  if (kind === 'overtaken' || (kind === 'restored' && wasGone)) {
    reporter.warn(killedRun(label, 'Later work has taken its place, so nothing is rolled back.'));
    return true;
  }
  if (kind !== 'restored') {
    const message = `An earlier run was killed during ${label}, and can't be rolled back: ${REASONS_TO_STAY[kind]}.`;
    throw new ReleaseError('RECOVERY_FAILED', message, {
      hint: `Check the version files and the changelog. ${howToFinish(journal.record, commit)} Otherwise that version stays without a tag.`,
    });
  }
  reporter.warn(killedRun(label, 'It has been rolled back.'), ...warnings);
  return true;
}

function killedRun(label: string, outcome: string): Warning {
  return warning('KILLED_RUN', `An earlier run was killed during ${label}. ${outcome}`);
}

async function gotToTheEnd(repository: Repository, { record: { git } }: Journal): Promise<boolean> {
  return git !== undefined && isComplete(git, await readRefs(repository));
}

/** Records for `undo` that the last release was pushed. A push to a bare address updates no tracking branch. */
export function notePushed(repository: Repository, commits: readonly string[]): void {
  const journal = attempt(() => Journal.open(homeOf(repository), 'last'));
  const record = journal?.record.git;
  if (!record || !commits.includes(record.head)) return;
  record.pushed = true;
  attempt(() => journal.save());
}
