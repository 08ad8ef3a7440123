import { ReleaseError } from '../core/errors.js';
import { isOnShare, startFolder } from './files/drives.js';
import { execaLibrary } from './files/modules.js';
import { outsideGitHook } from './git/run.js';

type Start = { cwd: string; shell: boolean; env: NodeJS.ProcessEnv; windowsHide: false; reject: false };

/** Execa's options for a hook, an editor or a package manager. With a hidden console, Windows would hide their prompts. */
export function startingIn(folder: string, shell: boolean, env?: NodeJS.ProcessEnv): Start {
  const cwd = startFolder(folder);
  // Unless a registry key allows it a share, cmd.exe goes on in C:\Windows.
  if (shell && isOnShare(cwd) && !isOnShare(execaLibrary().execaSync('cd', { shell, cwd }).stdout))
    throw new ReleaseError('HOOK_FAILED', `cmd.exe can't run a command in ${cwd}, which is on no drive.`, {
      hint: 'Map a drive letter to the share, then run again.',
    });
  return { cwd, shell, env: { ...outsideGitHook(folder), ...env }, windowsHide: false, reject: false };
}
