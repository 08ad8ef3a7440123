import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writing } from '../../core/errors.js';

/** Temporary files outside the repository. Nothing about them is journalled. */
export class Scratch {
  #top: string | undefined;

  folder(): string {
    return writing('a temporary folder', () =>
      mkdtempSync(join((this.#top ??= mkdtempSync(join(tmpdir(), 'tagwright-'))), 'part-')),
    );
  }

  file(name: string, text: string): string {
    const path = join(this.folder(), name);
    writing(path, () => writeFileSync(path, text));
    return path;
  }

  remove(): void {
    if (this.#top) rmSync(this.#top, { recursive: true, force: true });
  }
}
