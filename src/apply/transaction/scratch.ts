import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { writing } from '../../core/errors.js';
import { clearAway } from './atomic.js';

/** Temporary files outside the repository. Nothing about them is journalled. */
export class Scratch {
  #top: string | undefined;

  folder(files: Record<string, string> = {}): string {
    return writing('a temporary folder', () => {
      const folder = mkdtempSync(join((this.#top ??= mkdtempSync(join(tmpdir(), 'tagwright-'))), 'part-'));
      for (const [name, text] of Object.entries(files)) {
        mkdirSync(dirname(join(folder, name)), { recursive: true });
        writeFileSync(join(folder, name), text);
      }
      return folder;
    });
  }

  file(name: string, text: string): string {
    return join(this.folder({ [name]: text }), name);
  }

  remove(): void {
    if (this.#top) clearAway(this.#top);
  }
}
