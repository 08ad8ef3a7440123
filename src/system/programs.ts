import type { ExecaMethod } from 'execa';
import { isOnShare, startFolder } from './files/drives.js';
import { outsideGitHook } from './git/run.js';

/** What to call to start a program. */
export interface Start {
  execa: ExecaMethod<{ reject: false }>;
  file: string;
  args: readonly string[];
}

/** `pushd` lends the share a drive letter until `popd`. What `!NAME!` expands to isn't parsed, so the path stays data. */
const ON_LENT_DRIVE = [
  'pushd "!TAGWRIGHT_SHARE!"',
  '(if errorlevel 1 exit 1)',
  '"!ComSpec!" /d /s /c "!TAGWRIGHT_COMMAND!"',
  'set "status=!errorlevel!"',
  'popd',
  'exit !status!',
].join(' & ');

/**
 * How to start a hook, an editor or a package manager. Without `args`, `file` is a line for the shell.
 * Git is started without execa, so a plain release never loads it.
 */
export async function startIn(folder: string, file: string, args?: readonly string[]): Promise<Start> {
  const { execa, execaSync } = await import('execa');
  const [cwd, shell] = [startFolder(folder), !args];
  // With a hidden console, Windows would hide the program's prompts.
  const bound = execa({ cwd, env: outsideGitHook(folder), windowsHide: false, reject: false });
  // Unless a registry key allows it a share, cmd.exe goes on in C:\Windows.
  if (!shell || !isOnShare(cwd) || isOnShare(execaSync('cd', { shell, cwd }).stdout))
    return { execa: bound({ shell }), file, args: args ?? [] };
  const env = { TAGWRIGHT_SHARE: cwd, TAGWRIGHT_COMMAND: file };
  return {
    execa: bound({ cwd: process.env.SystemRoot ?? cwd, localDir: cwd, env, windowsVerbatimArguments: true }),
    file: process.env.ComSpec ?? 'cmd.exe',
    args: ['/d', '/v:on', '/s', '/c', `"${ON_LENT_DRIVE}"`],
  };
}
