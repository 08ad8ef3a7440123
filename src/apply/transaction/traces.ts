import { digest, type FileRecord, type Journal } from './journal.js';

const WORD = /[\w.+-]*\d[\w.+-]*/g;
const NEAR = 2000;

/** Without zero bytes, UTF-16 reads like the other encodings. */
function asText(bytes: Buffer | undefined): string {
  const text = bytes?.toString('latin1') ?? '';
  return text.includes('\0') ? text.replaceAll('\0', '') : text;
}

function count(text: string, word: string): number {
  return text.split(word).length - 1;
}

/** The first word with a digit that a change adds. */
export function traceOf(before: Buffer | undefined, after: Buffer): string | undefined {
  const [old, next] = [asText(before), asText(after)];
  let same = 0;
  while (same < next.length && old.charCodeAt(same) === next.charCodeAt(same)) same++;
  const start = Math.max(next.lastIndexOf('\n', same) + 1, same - 100);
  const words = next.slice(start, start + NEAR).match(WORD) ?? [];
  return words.slice(0, 20).find((word) => count(next, word) > count(old, word));
}

/** Whether these bytes have any of what the run wrote to its nth file. In doubt they do. */
export function holdsChange(journal: Journal, index: number, bytes: Buffer | undefined): boolean {
  const { before, written, trace } = journal.record.files[index] as FileRecord;
  const now = digest(bytes);
  if (now === before || now === null || written.length === 0) return false;
  if (written.includes(now) || trace === undefined) return true;
  return count(asText(bytes), trace) > count(asText(journal.bytesBefore(index)), trace);
}
