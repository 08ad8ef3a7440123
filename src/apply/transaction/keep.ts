import { mkdirSync, mkdtempSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { warning, type Warning } from '../../core/warnings.js';
import { writeAtomically } from './atomic.js';
import type { Home } from './journal.js';

/** Saves bytes that a rollback is about to replace and that Tagwright didn't write. */
export class Keeper {
  /** One for each copy. */
  readonly warnings: Warning[] = [];
  readonly #home: Home;
  #folder: string | undefined;

  constructor(home: Home) {
    this.#home = home;
  }

  keep(name: string, bytes: Uint8Array, staged = false): void {
    this.#folder ??= mkdtempSync(join(this.#home.folder, 'kept-'));
    const path = join(this.#folder, name.replace(/\.\.\/|:/g, '_') + (staged ? '.staged' : ''));
    mkdirSync(dirname(path), { recursive: true });
    writeAtomically(path, bytes);
    const message = `${name} had ${staged ? 'staged ' : ''}changes that Tagwright didn't make. A copy is at ${path}`;
    this.warnings.push(warning('WORK_MOVED', message));
  }
}
