import { fencedLines } from '../text/fences.js';

const RULE = /^ {0,3}([-*_])(?: *\1){2,} *$/;
const BULLETED_HEADER =
  /^[*-] (?:(\w+)(?:\([^()]*\))?!?: |Revert "|Merge (?:branch|remote|pull) |(?:fixup|squash)! )/;

/** A note's own text. The parser lets it run on into what a forge or git adds: the next commit of a squash, or a trailer. */
export function ownTextOfNote(text: string, message: string, types: ReadonlySet<string>): string {
  if (!text.includes('\n')) return text;
  const lines = text.split('\n');
  const fenced = fencedLines(lines);
  // A forge lists a squash's commits with a blank line after each, which a list in the note seldom has.
  const isSquash = /^.*\(#\d+\)\n\n\* /.test(message);
  const firstBullet = lines.findIndex((line, index) => !fenced[index] && line.startsWith('* '));
  const standsAlone = (index: number): boolean =>
    index === firstBullet && !lines[index - 1] && !lines[index + 1] && !lines[index - 2]?.endsWith(':');
  const isCommit = (line: string, index: number): boolean => {
    const [header, type] = BULLETED_HEADER.exec(line) ?? [];
    return (
      (header !== undefined && (!type || types.has(type.toLowerCase()))) || (isSquash && standsAlone(index))
    );
  };
  const end = lines.findIndex(
    (line, index) =>
      index > 0 &&
      !fenced[index] &&
      (RULE.test(line) || line.startsWith('(cherry picked from ') || isCommit(line, index)),
  );
  return end < 0 ? text : lines.slice(0, end).join('\n');
}
