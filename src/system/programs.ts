import type { ExecaMethod } from 'execa';
import { ReleaseError } from '../core/errors.js';
import { isOnShare, startFolder } from './files/drives.js';
import { outsideGitHook } from './git/run.js';

export type Execa = ExecaMethod<{ reject: false }>;

/** Execa for a hook, an editor or a package manager. Git is started without it, so a plain release never loads it. */
export async function execaIn(folder: string, shell: boolean): Promise<Execa> {
  const { execa, execaSync } = await import('execa');
  const cwd = startFolder(folder);
  // Unless a registry key allows it a share, cmd.exe goes on in C:\Windows.
  if (shell && isOnShare(cwd) && !isOnShare(execaSync('cd', { shell, cwd }).stdout))
    throw new ReleaseError('HOOK_FAILED', `cmd.exe can't run a command in ${cwd}, which is on no drive.`, {
      hint: 'Map a drive letter to the share, then run again.',
    });
  // With a hidden console, Windows would hide the program's prompts.
  return execa({ cwd, shell, env: outsideGitHook(folder), windowsHide: false, reject: false });
}
