import { fenceTracker } from '../text/fences.js';

/** The notes, cut at a line and ended with `more` if they are longer than `most` characters. */
export function shortened(notes: string, most: number, more: string): string {
  if (notes.length <= most) return notes;
  const lines = notes
    .slice(0, Math.max(0, most - more.length - 2))
    .split('\n')
    .slice(0, -1);
  const inFence = fenceTracker();
  const fenced = lines.map(inFence);
  // A block that is cut open would take the link in.
  const kept = inFence('end') ? lines.slice(0, fenced.lastIndexOf(false) + 1) : lines;
  return `${kept.join('\n').trimEnd()}\n\n${more}`;
}
