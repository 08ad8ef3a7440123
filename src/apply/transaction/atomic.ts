import {
  chmodSync,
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
import { attempt } from '../../core/text/values.js';
import { whenFree } from '../../system/files/busy.js';

/** Where a file's new content waits. The name is fixed, so that a recovery can clear it away. */
export function draftOf(path: string): string {
  return join(dirname(path), `.${basename(path)}.tagwright-draft`);
}

/** Replaces a file whole or not at all, keeping its mode and owner. `path` must have its links followed. */
export function writeAtomically(path: string, bytes: Uint8Array | string, mode?: number): void {
  const draft = draftOf(path);
  const old = statSync(path, { throwIfNoEntry: false });
  remove(draft);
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
    rename(draft, path);
  } catch (error) {
    clearAway(draft);
    throw error;
  }
}

/** Windows refuses to replace a read-only file, so that mark is lifted for the moment. */
export function rename(from: string, to: string): void {
  const old = process.platform === 'win32' ? statSync(to, { throwIfNoEntry: false }) : undefined;
  const isReadOnly = old && !(old.mode & 0o200);
  if (isReadOnly) chmodSync(to, old.mode | 0o200);
  try {
    whenFree(to, () => renameSync(from, to));
  } catch (error) {
    if (isReadOnly) chmodSync(to, old.mode);
    throw error;
  }
}

/** Removes a file or a whole folder, if it is there. */
export function remove(path: string): void {
  whenFree(path, () => rmSync(path, { recursive: true, force: true }));
}

/** Removes something of ours that does no harm if it has to stay. */
export function clearAway(path: string): void {
  attempt(() => remove(path));
}
