import { lstatSync } from 'node:fs';
import { differencesFrom } from '../git/diff.js';
import { readFiltered } from '../git/objects.js';
import { resolveCommit } from '../git/refs.js';
import type { Repository } from '../git/repository.js';
import { digest } from './journal.js';
import { bytesAt } from './remains.js';
import type { Transaction } from './transaction.js';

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
  const before = await differencesFrom(repository, base, '');
  const isPlain = (path: string): boolean =>
    lstatSync(journal.absolute(path), { throwIfNoEntry: false })?.isFile() ?? true;
  transaction.track(before.changed.filter(isPlain).map((name) => ({ path: journal.absolute(name), name })));
  return async () => {
    const head = await resolveCommit(repository, 'HEAD');
    const [now, uncommitted] = await Promise.all([
      differencesFrom(repository, base, ''),
      differencesFrom(repository, head, ''),
    ]);
    const known = new Set([
      ...before.changed,
      ...before.untracked,
      ...journal.record.files.map(({ path }) => path),
    ]);
    for (const path of [...now.changed, ...now.untracked].filter((each) => !known.has(each) && isPlain(each)))
      transaction.trackAs(path, await readFiltered(repository, base, path));
    const unsaved = new Set([...uncommitted.changed, ...uncommitted.untracked]);
    for (const file of journal.record.files.filter(({ path }) => !unsaved.has(path))) {
      file.written.push(digest(bytesAt(journal.absolute(file.path))) ?? '');
      file.mixed = false;
    }
    journal.save();
  };
}
