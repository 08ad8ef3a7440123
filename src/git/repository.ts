import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ReleaseError } from '../errors.js';
import { foldersToGitRoot, realPath } from '../files/paths.js';
import { queryGit, queryList } from './run.js';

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
  CHERRY_PICK_HEAD: 'cherry-pick',
  REVERT_HEAD: 'revert',
};

export async function openRepository(cwd: string): Promise<Repository> {
  const { status, stdout, stderr } = await queryGit(
    cwd,
    [
      'rev-parse',
      '--path-format=absolute',
      '--show-toplevel',
      '--git-dir',
      '--git-common-dir',
      '--git-path',
      'index',
    ],
    { accept: [128] },
  );
  if (status !== 0) {
    const said = stderr.includes('not a git repository') ? '' : `\n${stderr.trim()}`;
    throw new ReleaseError('NOT_A_REPOSITORY', `${cwd} is not a git repository with a working tree.${said}`, {
      hint: 'Run this in your project, or create a repository with `git init`.',
    });
  }
  const [root = '', gitDir = '', commonDir = '', indexFile = ''] = stdout.toString().split('\n');
  if (root.startsWith('--')) {
    throw new ReleaseError('GIT_FAILED', 'This git is too old.', { hint: 'Install git 2.31 or later.' });
  }
  return { root: realPath(root), gitDir, commonDir, indexFile };
}

/** The repository around `cwd`, for the commands that also work without one, or without git. */
export async function findRepository(cwd: string): Promise<Repository | undefined> {
  if (!existsSync(join(foldersToGitRoot(cwd).at(-1) ?? cwd, '.git'))) return undefined;
  return openRepository(cwd).catch(() => undefined);
}

/** The git command that was started and not finished, if any. */
export function operationInProgress({ gitDir }: Repository): string | undefined {
  return Object.entries(OPERATIONS).find(([marker]) => existsSync(join(gitDir, marker)))?.[1];
}

export interface GitConfig {
  /** Each remote's address, by name. */
  remotes: Map<string, string>;
  /** The settings that say where a branch is pushed, by their keys in lower case. */
  values: Map<string, string>;
  hasIdentity: boolean;
}

export async function readGitConfig({ root }: Repository): Promise<GitConfig> {
  const wanted = String.raw`^(remote\..*\.url|remote\.pushdefault|branch\..*\.(push)?remote|user\.(name|email))$`;
  const values = new Map<string, string>();
  const remotes = new Map<string, string>();
  for (const entry of await queryList(root, ['config', '-z', '--get-regexp', wanted], { accept: [1] })) {
    const [key = '', value = ''] = entry.split('\n');
    const remote = /^remote\.(.*)\.url$/.exec(key)?.[1];
    if (remote === undefined) values.set(key, value);
    else if (!remotes.has(remote)) remotes.set(remote, value);
  }
  const configured = Boolean(values.get('user.name') && values.get('user.email'));
  return { remotes, values, hasIdentity: configured || (await findsIdentity(root)) };
}

/** Git also takes an identity from the environment and from the system's accounts. */
async function findsIdentity(root: string): Promise<boolean> {
  const answers = await Promise.all(
    ['GIT_AUTHOR_IDENT', 'GIT_COMMITTER_IDENT'].map((name) =>
      queryGit(root, ['var', name], { accept: [128] }),
    ),
  );
  return answers.every(({ status }) => status === 0);
}

/** The shell command that git edits messages with. */
export async function gitEditor({ root }: Repository): Promise<string> {
  const [editor] = await queryList(root, ['var', 'GIT_EDITOR'], { accept: [1, 128] });
  if (editor) return editor;
  throw new ReleaseError('NO_TERMINAL', '--edit needs an editor, and git knows of none.', {
    hint: 'Set GIT_EDITOR or `git config core.editor`.',
  });
}
