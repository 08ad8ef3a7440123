import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ReleaseError } from '../../core/errors.js';
import { isInWorkingTree, realPath } from '../files/paths.js';
import { readText } from '../files/read.js';
import { asLines, queryGit, queryList } from './run.js';

export interface Repository {
  /** The top of the working tree. Git runs here, and its paths are relative to it. */
  root: string;
  /** This working tree's own git directory. */
  gitDir: string;
  /** The git directory that linked working trees share. */
  commonDir: string;
  indexFile: string;
}

const OPERATIONS = {
  MERGE_HEAD: 'merge',
  'rebase-merge': 'rebase',
  'rebase-apply/applying': 'am',
  'rebase-apply': 'rebase',
};
/** These are refs, and so no files under reftable. */
const OPERATION_REFS = { CHERRY_PICK_HEAD: 'cherry-pick', REVERT_HEAD: 'revert' };

export async function openRepository(cwd: string): Promise<Repository> {
  const asked = ['--show-toplevel', '--git-dir', '--git-common-dir', '--git-path', 'index'];
  const { status, stdout, stderr } = await queryGit(cwd, ['rev-parse', '--path-format=absolute', ...asked], {
    accept: [128],
  });
  if (status !== 0 && stderr.includes('not a git repository'))
    throw new ReleaseError('NOT_A_REPOSITORY', `${cwd} is not a git repository with a working tree.`, {
      hint: 'Run this in your project, or create a repository with `git init`.',
    });
  if (status !== 0)
    throw new ReleaseError('NOT_A_REPOSITORY', `Git can't use ${cwd} as a working tree.\n${stderr.trim()}`, {
      hint: 'Do what git says above.',
    });
  const [root = '', gitDir = '', commonDir = '', indexFile = ''] = stdout.toString().split('\n');
  if (root.startsWith('--')) {
    throw new ReleaseError('GIT_FAILED', 'This git is too old.', { hint: 'Install git 2.31 or later.' });
  }
  return { root: realPath(root), gitDir, commonDir, indexFile };
}

/** The repository around `cwd`, for the commands that also work without one, or without git. */
export async function findRepository(cwd: string): Promise<Repository | undefined> {
  if (!isInWorkingTree(cwd)) return undefined;
  return openRepository(cwd).catch(() => undefined);
}

/** The git command that was started and not finished, if any. */
export async function operationInProgress({ root, gitDir }: Repository): Promise<string | undefined> {
  const inFiles = Object.entries({ ...OPERATIONS, ...OPERATION_REFS }).find(([name]) =>
    existsSync(join(gitDir, name)),
  );
  if (inFiles) return inFiles[1];
  // A series goes on after one of its steps was committed by hand.
  const todo = readText(join(gitDir, 'sequencer', 'todo'));
  if (todo) return todo.startsWith('revert') ? 'revert' : 'cherry-pick';
  if (!existsSync(join(gitDir, 'reftable'))) return undefined;
  const answers = await queryList(root, ['cat-file', '--batch-check'], {
    input: asLines(Object.keys(OPERATION_REFS)),
  });
  return Object.values(OPERATION_REFS).find((_, index) => !answers[index]?.endsWith(' missing'));
}

/** A message file without what git leaves out of the commit: comment lines, and the diff below the scissors. */
export async function withoutComments(cwd: string, text: string): Promise<string> {
  const input = text.split(/^\S+ -+ >8 -+\r?$/m)[0];
  return (await queryGit(cwd, ['stripspace', '--strip-comments'], { input })).stdout.toString();
}

/** The shell command that git edits messages with. */
export async function gitEditor({ root }: Repository): Promise<string> {
  const [editor] = await queryList(root, ['var', 'GIT_EDITOR'], { accept: [1, 128] });
  if (editor) return editor;
  throw new ReleaseError('NO_TERMINAL', '--edit needs an editor, and git has none configured.', {
    hint: 'Set GIT_EDITOR or `git config core.editor`.',
  });
}
