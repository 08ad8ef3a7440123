import { ReleaseError, systemCode } from '../../core/errors.js';

/**
 * Windows gives EPERM or EACCES for a file that is open, also to WSL and over a share. It gives ENOTEMPTY for a folder
 * whose deleted files are still open.
 */
const BUSY = ['EBUSY', 'EPERM', 'EACCES', 'ENOTEMPTY'];
const PATIENCE_MS = 8000;
const PAUSE_MS = 50;

/** Renames or removes `path` by calling `change`, and tries again while a virus scanner or the like has it open. */
export function whenFree(path: string, change: () => void): void {
  for (let waited = 0; ; waited += PAUSE_MS) {
    try {
      return change();
    } catch (cause) {
      const code = String(systemCode(cause));
      if (!BUSY.includes(code)) throw cause;
      const reason = `another program has it open${code === 'EBUSY' ? '' : ', or you lack the permission'}`;
      const hint = 'Close the program that uses it, such as an editor or a terminal, then run again.';
      if (waited >= PATIENCE_MS)
        throw new ReleaseError('WRITE_FAILED', `Can't change ${path}: ${reason} (${code}).`, { hint, cause });
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS);
  }
}
