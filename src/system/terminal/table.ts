import { stripVTControlCharacters } from 'node:util';

/** Lines up the cells of each column. */
export function table(rows: readonly (readonly string[])[]): string {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  const padded = rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)));
  return padded.map((row) => row.join('  ').trimEnd()).join('\n');
}

/** Breaks text at spaces, into lines of at most `width`. What is in backticks may be pasted, and stays in one piece. */
export function wrap(text: string, width: number): string[] {
  return (text.match(/(?:`[^`]*`|[^ ])+/g) ?? ['']).reduce<string[]>((lines, word) => {
    const last = lines.at(-1);
    return last !== undefined && widthOf(last) + widthOf(word) < width
      ? lines.with(-1, `${last} ${word}`)
      : [...lines, word];
  }, []);
}

/** At a terminal, each line that is too long goes on at a word, indented. */
export function fitted({ isTTY, columns }: NodeJS.WriteStream, text: string): string {
  if (!isTTY || !(columns >= 40)) return text;
  const fit = (line: string): string => {
    if (widthOf(line) <= columns) return line;
    const indent = /^ */.exec(line)?.[0] ?? '';
    return indent + wrap(line, columns - indent.length - 2).join(`\n${indent}  `);
  };
  return text.split('\n').map(fit).join('\n');
}

/** The start of a line, as far as it fits into `width`. */
export function clipped(line: string, width: number): string {
  if (widthOf(line) <= width) return line;
  const kept = [...line.slice(0, width)];
  while (widthOf(kept.join('')) >= width) kept.pop();
  return `${kept.join('')}…`;
}

/** A Chinese, Japanese or Korean character takes two columns. */
export function widthOf(text: string): number {
  if (!/[^ -~]/.test(text)) return text.length;
  return stripVTControlCharacters(text).replace(/[\u2e80-\ud7a3\uff01-\uff60]/g, '  ').length;
}
