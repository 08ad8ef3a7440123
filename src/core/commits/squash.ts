import { inertLines } from '../text/quoted.js';
import { withoutPullNumber } from './message.js';

/** Splits a squash commit into its own message and one for each change that its body lists. */
export function splitSquashed(message: string, isChange: (line: string) => boolean): string[] {
  const [header = '', ...body] = message.split('\n');
  const fenced = inertLines(body);
  const first = [header];
  const parts = [first];
  let current = first;
  body.forEach((line, index) => {
    const text = line.trim().replace(/^[*+-][ \t]+/, '');
    // A forge takes the title from one of the commits, and lists that commit again.
    if (!fenced[index] && withoutPullNumber(text) === withoutPullNumber(header)) current = first;
    else if (!fenced[index] && isChange(text)) parts.push((current = [text]));
    else current.push(line);
  });
  return parts.map((lines) => lines.join('\n').trim());
}
