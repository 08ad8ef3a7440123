import { fencedLines } from '../text/fences.js';

/** Applies `change` to the prose of a Markdown text, and leaves its code spans and fenced blocks alone. */
export function mapProse(text: string, change: (prose: string) => string): string {
  if (!text.includes('`') && !text.includes('~~~')) return change(text);
  const lines = text.split('\n');
  const fenced = fencedLines(lines);
  // The first line goes behind a bullet and perhaps a scope, where it opens no fence.
  if (fenced[0]) fenced.fill(false);
  const paragraph = { unsure: false };
  return lines
    .map((line, index) => {
      if (fenced[index] || !line.trim()) paragraph.unsure = false;
      return fenced[index] ? line : mapLine(line, change, paragraph);
    })
    .join('\n');
}

/** After a backtick with no partner on its line, spans could pair up across lines: the rest counts as prose. */
function mapLine(line: string, change: (prose: string) => string, paragraph: { unsure: boolean }): string {
  let result = '';
  let done = 0;
  const runs = /\\[\\`]|`+/g;
  for (let open = runs.exec(line); open && !paragraph.unsure; open = runs.exec(line)) {
    if (open[0].startsWith('\\')) continue;
    const end = closingRun(line, runs.lastIndex, open[0].length);
    paragraph.unsure = end === undefined;
    if (end === undefined) break;
    result += change(line.slice(done, open.index)) + line.slice(open.index, end);
    runs.lastIndex = done = end;
  }
  return result + change(line.slice(done));
}

function closingRun(line: string, from: number, length: number): number | undefined {
  const runs = /`+/g;
  runs.lastIndex = from;
  for (let run = runs.exec(line); run; run = runs.exec(line))
    if (run[0].length === length) return runs.lastIndex;
  return undefined;
}

/** Keeps commit text from becoming HTML. */
export function escapeHtml(text: string): string {
  return text.includes('<') ? mapProse(text, (prose) => prose.replaceAll('<', '&lt;')) : text;
}

/** For text that shares its line with more: a lone backtick would pair up with one that follows. */
export function escapeInline(text: string): string {
  return /[<`]/.test(text)
    ? mapProse(text, (prose) => prose.replaceAll('<', '&lt;').replaceAll('`', '&#96;'))
    : text;
}

/** Indents all lines but the first, which keeps them inside their list item. */
export function indent(text: string): string {
  if (!text.includes('\n')) return text.trim();
  return text.trim().replace(/\r?\n(?=[^\r\n])/g, '\n  ');
}

export function listItem(text: string): string {
  return text.trim() && `* ${indent(text)}`;
}
