import { ReleaseError } from '../core/errors.js';
import { readText } from '../system/files/read.js';
import { gitEditor, type Repository } from '../system/git/repository.js';
import { startIn } from '../system/programs.js';
import { leavingCtrlC } from './transaction/interrupts.js';
import type { Transaction } from './transaction/transaction.js';

const HOW_TO = '<!-- Save and close to continue. To cancel the release, delete all the text. -->';

/** Lets the user change the notes in git's editor. Emptying them cancels the release. */
export async function editNotes(
  notes: string,
  repository: Repository,
  transaction: Transaction,
  json: boolean,
): Promise<string> {
  const editor = await gitEditor(repository);
  // To git, this means that there is nothing to edit.
  if (editor === ':') return notes;
  const file = transaction.scratchFile('RELEASE_NOTES.md', `${notes}\n${HOW_TO}\n`);
  const [program, ...args] = editorCommand(editor, file, process.platform);
  const { execa } = await startIn(repository.root, program, args);
  const { failed, exitCode, signal } = await transaction.supervise('hook', async ({ env, onSpawn }) => {
    const child = execa(program, args, {
      env,
      stdio: ['inherit', json ? process.stderr : 'inherit', 'inherit'],
    });
    onSpawn(child);
    return leavingCtrlC(() => child);
  });
  if (signal === 'SIGINT' || exitCode === 130) throw cancelledBy('The editor was interrupted');
  // That is how an editor says no, as with vim's `:cq`.
  if (exitCode === 1) throw cancelledBy('The editor exited with status 1');
  if (failed)
    throw new ReleaseError('HOOK_FAILED', `The editor (${editor}) exited with status ${exitCode}.`, {
      hint: "Check git's core.editor.",
    });
  const edited = readText(file)
    ?.replaceAll('\r\n', '\n')
    .replace(/\n?^<!-- Save and close .*-->$\n?/m, '')
    .trim();
  if (edited) return `${edited}\n`;
  throw cancelledBy('The notes are empty');
}

/** Git gives an editor with one of these characters to sh, and starts any other directly. The path stays data. */
export function editorCommand(editor: string, file: string, platform: string): [string, ...string[]] {
  const needsShell = /[|&;<>()$`\\"' \t\n*?[#~=%]/.test(editor);
  if (platform !== 'win32')
    return ['/bin/sh', '-c', `${needsShell ? '' : 'exec '}${editor} "$@"`, editor, file];
  // Only git knows where its sh is, and it starts an alias just as it starts an editor.
  return ['git', '-c', `alias.tagwright-editor=!${editor}`, 'tagwright-editor', file.replaceAll('\\', '/')];
}

function cancelledBy(cause: string): ReleaseError {
  return new ReleaseError('CANCELLED', `${cause}, so the release is cancelled.`, {
    hint: 'To release, leave at least the heading, then save and close.',
  });
}
