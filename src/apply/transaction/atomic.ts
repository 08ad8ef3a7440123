import {
  closeSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';

/** Where a file's new content waits. The name is fixed, so that a recovery can clear it away. */
export function draftOf(path: string): string {
  return join(dirname(path), `.${basename(path)}.tagwright-draft`);
}

/** Replaces a file whole or not at all, keeping its mode and owner. `path` must have its links followed. */
export function writeAtomically(path: string, bytes: Uint8Array | string, mode?: number): void {
  const draft = draftOf(path);
  const old = statSync(path, { throwIfNoEntry: false });
  rmSync(draft, { force: true });
  const descriptor = openSync(draft, 'wx');
  try {
    try {
      writeFileSync(descriptor, bytes);
      if (old && process.getuid?.() === 0) fchownSync(descriptor, old.uid, old.gid);
      const kept = mode ?? old?.mode;
      if (kept !== undefined) fchmodSync(descriptor, kept);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}
