import { lstatSync, type Stats } from 'node:fs';
import { MIB } from '../../core/limits.js';
import { bytesAt } from '../../system/files/read.js';
import { differencesFrom } from '../../system/git/diff.js';
import { indexEntries, readFiltered, stagedPaths } from '../../system/git/objects.js';
import { resolveCommit } from '../../system/git/refs.js';
import type { Repository } from '../../system/git/repository.js';
import { digest, noteStaged } from './journal.js';
import type { Transaction } from './transaction.js';

/** A copy is kept of this many of the user's untracked files. More are likely a build's output. */
const MOST_UNTRACKED = 100;

/**
 * Lets a rollback take back what hooks do to other files too. Call it before they run, and its result afterwards. What they changed
 * and didn't commit is kept as a copy, like any bytes that Tagwright didn't write.
 */
export async function watchSideEffects(
  transaction: Transaction,
  repository: Repository,
  base: string,
): Promise<() => Promise<void>> {
  const { journal } = transaction;
  const before = await differencesFrom(repository, base);
  const statOf = (path: string): Stats | undefined =>
    lstatSync(journal.absolute(path), { throwIfNoEntry: false });
  const isPlain = (path: string): boolean => statOf(path)?.isFile() ?? true;
  const untracked = before.untracked
    .slice(0, MOST_UNTRACKED)
    .filter((path) => (statOf(path)?.size ?? 0) < MIB);
  transaction.track(
    [...before.changed, ...untracked].filter(isPlain).map((name) => ({ path: journal.absolute(name), name })),
  );
  return async () => {
    const head = await resolveCommit(repository, 'HEAD');
    const [entries, now, uncommitted] = await Promise.all([
      indexEntries(repository, journal.indexCopy),
      differencesFrom(repository, base),
      differencesFrom(repository, head),
    ]);
    const tracked = journal.record.files.map(({ path }) => path);
    const known = new Set([...before.changed, ...before.untracked, ...tracked]);
    for (const path of [...now.changed, ...now.untracked]) {
      if (known.has(path) || !isPlain(path)) continue;
      const isExecutable = entries.get(path)?.startsWith('100755') === true;
      transaction.trackAs(path, await readFiltered(repository, base, path), isExecutable);
    }
    const { git } = journal.record;
    if (git) noteStaged(git, await stagedPaths(repository));
    const unsaved = new Set([...uncommitted.changed, ...uncommitted.untracked]);
    for (const file of journal.record.files.filter(({ path }) => !unsaved.has(path))) {
      file.written.push(digest(bytesAt(journal.absolute(file.path))) ?? '');
      file.mixed = false;
    }
    journal.save();
  };
}
