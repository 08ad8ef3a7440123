import { printable } from '../../core/text/encoding.js';
import { lazy } from '../../core/text/lazy.js';
import type { Reporter } from './reporter.js';

const diffLibrary = lazy<typeof import('diff')>('diff');

const COLOURS = { '+': 'green', '-': 'red', '@': 'cyan' } as const;
/** Comparing two very different texts takes quadratic time. */
const PATIENCE_MS = 2000;

export function showDiffs(
  reporter: Reporter,
  files: readonly { name: string; before: string | undefined; after: string }[],
): void {
  const { structuredPatch } = diffLibrary();
  for (const { name, before, after } of files) {
    const patch = structuredPatch(name, name, before ?? '', after, '', '', {
      context: 2,
      timeout: PATIENCE_MS,
    });
    const lines = patch?.hunks.flatMap((hunk) => [
      `@@ -${hunk.oldStart},${hunk.oldLines} +${hunk.newStart},${hunk.newLines} @@`,
      ...hunk.lines,
    ]);
    reporter.print(
      reporter.paint('bold', `--- ${before === undefined ? '/dev/null' : `a/${name}`}\n+++ b/${name}`),
    );
    for (const line of lines ?? ['(too many changes to show)']) {
      const colour = Object.entries(COLOURS).find(([mark]) => line.startsWith(mark))?.[1];
      const text = printable(line.replace(/\r$/, ''));
      reporter.print(colour ? reporter.paint(colour, text) : text);
    }
    reporter.print('');
  }
}
