import type { Facts, GitState } from '../../core/facts/facts.js';
import { inTurn, shellWord } from '../../core/text/shell.js';
import { someOf } from '../../core/text/words.js';
import type { FileRef } from '../../core/updaters/edit.js';
import { refusal, type Refusal } from './refusals.js';

export function* checkOperation({ operation }: GitState): Generator<Refusal> {
  const hint = `Finish it, or run \`git ${operation} --abort\`.`;
  if (operation) yield refusal('always', 'OPERATION_IN_PROGRESS', `A git ${operation} is in progress.`, hint);
}

export function* checkIdentity({ hasIdentity }: GitState): Generator<Refusal> {
  const hint = 'Set `git config user.name` and `git config user.email`.';
  if (!hasIdentity)
    yield refusal('writing', 'NO_IDENTITY', 'Git has no identity to commit and tag with.', hint);
}

/** Why the repository's state allows no commit or tag. `committed` are the files that the release would commit. */
export function* checkRepository(facts: Facts, committed: readonly FileRef[]): Generator<Refusal> {
  const { skip, allowDirty } = facts.project.settings;
  const { indexLock } = facts.git;
  if (!(skip.commit && skip.tag)) yield* checkIdentity(facts.git);
  if (skip.commit) return;
  const marked = committed.filter(({ path }) => facts.files.status.get(path)?.marked).map(({ name }) => name);
  if (marked.length) {
    const message = `${someOf(marked)}: marked assume-unchanged or skip-worktree, so git would leave the change out of the commit.`;
    const clear = (mark: string): string =>
      `git update-index --no-${mark} -- ${marked.map(shellWord).join(' ')}`;
    const hint = `Run ${inTurn([clear('assume-unchanged'), clear('skip-worktree')])}.`;
    yield refusal('writing', 'FILE_HIDDEN', message, hint);
  }
  if (!allowDirty) yield* checkClean(facts, committed);
  if (indexLock) {
    const hint = 'Wait for the other git command. If none is running, delete that file.';
    yield refusal('writing', 'INDEX_LOCKED', `Git's index is locked by ${indexLock}.`, hint);
  }
}

function* checkClean(
  { project, files, uncommitted }: Facts,
  committed: readonly FileRef[],
): Generator<Refusal> {
  const { status } = files;
  const dirty = committed.filter(
    ({ path }) => status.get(path)?.unstaged && !uncommitted.generated.has(path),
  );
  if (dirty.length) {
    const message = `There are unstaged changes in ${[...new Set(dirty.map(({ name }) => name))].join(', ')}, which would end up in the release commit.`;
    const hint = 'Commit or stash them. To release them too, stage them or pass --allow-dirty.';
    yield refusal('writing', 'DIRTY_FILE', message, hint);
  }
  const added = committed.map(({ path }) => path).filter((path) => status.get(path)?.untracked);
  const untracked = project.workspace?.members.filter(({ source }) => source && added.includes(source.path));
  if (untracked?.length) {
    const message = `${untracked.map(({ path }) => path).join(', ')}: the package isn't committed yet, and the release would commit its manifest alone.`;
    yield refusal('writing', 'DIRTY_FILE', message, 'Commit it, move it away, or pass --allow-dirty.');
  }
}
