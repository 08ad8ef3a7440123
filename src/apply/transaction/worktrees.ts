import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { writing } from '../../core/errors.js';
import { attempt } from '../../core/text/values.js';
import { realPath } from '../../system/files/paths.js';
import { isFile, readText } from '../../system/files/read.js';
import type { Repository } from '../../system/git/repository.js';
import { ownWorkingTrees, runGit, type GitCall } from '../../system/git/run.js';
import { clearAway, remove } from './atomic.js';

/** Git names its record of a worktree after the folder, so this tells ours from the user's. */
const PREFIX = 'tagwright-worktree-';

/** Checks a commit out whole in a temporary worktree, with its submodules, and returns the folder. Git's hooks don't run. */
export async function addWorktree(repository: Repository, commit: string, call: GitCall): Promise<string> {
  const folder = realPath(writing('a temporary folder', () => mkdtempSync(join(tmpdir(), PREFIX))));
  const config = [`core.hooksPath=${join(folder, '.git')}`, 'core.sparseCheckout=false'];
  ownWorkingTrees.add(folder);
  try {
    const args = ['worktree', 'add', '--quiet', '--detach', folder, commit];
    await runGit(repository.root, args, { ...call, config, env: { GIT_INDEX_FILE: undefined } });
    if (isFile(join(folder, '.gitmodules')))
      await runGit(folder, ['submodule', '--quiet', 'update', '--init', '--recursive'], { ...call, config });
  } catch (error) {
    clearAway(folder);
    throw error;
  }
  return folder;
}

/** Copies those of the files, which are named from git's root, that the checkout has. */
export function copyInto(worktree: string, { root }: Repository, paths: readonly string[]): void {
  for (const path of paths.filter((each) => isFile(join(root, each)))) {
    const copy = join(worktree, path);
    mkdirSync(dirname(copy), { recursive: true });
    remove(copy);
    copyFileSync(join(root, path), copy);
  }
}

/**
 * Removes our worktrees, also those of a killed run, so only the holder of the lock may call it. `git worktree remove`
 * refuses one that is half made, and `git worktree prune` would also drop the user's own on a disk that isn't mounted.
 */
export function removeWorktrees({ commonDir }: Repository): void {
  const records = join(commonDir, 'worktrees');
  const names = existsSync(records) ? readdirSync(records) : [];
  for (const name of names.filter((each) => each.startsWith(PREFIX))) {
    const link = attempt(() => readText(join(records, name, 'gitdir')))?.trim();
    const folder = link ? dirname(resolve(records, name, link)) : join(tmpdir(), name);
    // What can't be removed now, since a program still has it open, is left to the next run.
    attempt(() => {
      if (basename(folder) === name) remove(folder);
      remove(join(records, name));
    });
  }
}
