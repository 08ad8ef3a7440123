import { watchingSignals } from '../apply/transaction/interrupts.js';
import { Journal } from '../apply/transaction/journal.js';
import { exclusively, homeOf, rollBackOrExplain } from '../apply/transaction/recovery.js';
import { ReleaseError } from '../core/errors.js';
import { readGitConfig } from '../system/git/config.js';
import { currentRef } from '../system/git/head.js';
import { readRefs, remoteContaining } from '../system/git/refs.js';
import { openRepository, operationInProgress, type Repository } from '../system/git/repository.js';
import { WorkingTree } from '../system/git/status.js';
import { confirm } from '../system/terminal/prompts.js';
import type { Session } from './session.js';

/** Takes back the last release, if it is unpushed and still HEAD. Resolves to its tags. */
export async function undo({ settings, reporter }: Session): Promise<string[]> {
  const repository = await openRepository(settings.cwd);
  const tagsIn = ({ record }: Journal): string[] => record.git?.tags.map(({ name }) => name) ?? [];
  const report = ({ record }: Journal): void => reporter.change('took back', 'take back', record.label);
  if (settings.dryRun || settings.interactive) {
    const journal = Journal.open(homeOf(repository), 'active') ?? (await undoable(repository));
    if (settings.dryRun) {
      report(journal);
      return tagsIn(journal);
    }
    await confirm(`Take back ${journal.record.label}?`);
  }
  return exclusively(repository, reporter, async (recovered) => {
    if (recovered) return [];
    const journal = await undoable(repository);
    // As the active journal, it is finished by the next run if this one is killed.
    journal.moveTo('active');
    const { warnings } = await watchingSignals(() => rollBackOrExplain(journal, repository, true));
    report(journal);
    if (journal.record.git?.tags.length && (await readGitConfig(repository)).remotes.length)
      reporter.info('If you pushed the tag by itself, delete it from the remote too');
    reporter.warn(...warnings);
    return tagsIn(journal);
  });
}

async function undoable(repository: Repository): Promise<Journal> {
  const journal = Journal.open(homeOf(repository), 'last');
  const git = journal?.record.git;
  if (!journal || !git) {
    const hint = 'Only the last release that Tagwright made in this checkout can be taken back.';
    throw new ReleaseError('CANNOT_UNDO', 'There is no release to undo.', { hint });
  }
  const refusal = (why: string, hint: string): ReleaseError =>
    new ReleaseError('CANNOT_UNDO', `Can't undo ${journal.record.label}: ${why}.`, { hint });
  const [ref, { head }] = await Promise.all([currentRef(repository), readRefs(repository)]);
  if (ref !== git.ref || head !== git.head || (await operationInProgress(repository)))
    throw refusal('it is no longer HEAD', 'Go back to the release commit, or make a new release instead.');
  const madeRefs = git.head !== git.base || git.tags.length > 0;
  const remote = git.pushed ? 'the remote' : madeRefs && (await remoteContaining(repository, git.head));
  if (remote)
    throw refusal(
      `it has been pushed to ${remote}`,
      'Others may have it by now. Make a new release instead.',
    );
  const tree = new WorkingTree(repository);
  const paths = journal.writtenPaths().filter((path) => git.commit && git.staged.includes(path));
  await tree.load(paths.map((path) => journal.absolute(path)));
  const edited = paths.filter((path) => tree.statusOf(journal.absolute(path)).changed);
  if (edited.length)
    throw refusal(`${edited.join(', ')} changed since`, 'Stash or discard those changes first.');
  return journal;
}
