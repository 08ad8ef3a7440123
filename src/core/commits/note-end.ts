import { fencedLines } from '../text/fences.js';
import { withStandardHeader } from './headers.js';
import { headerOf } from './message.js';

const RULE = /^ {0,3}([-*_])(?: *\1){2,} *$/;
const BULLETED_HEADER =
  /^[*-] (?:(\w+)(?:\([^()]*\))?!?: |Revert "|Merge (?:branch|remote|pull) |(?:fixup|squash)! )/;

/** A note's own text. The parser lets it run on into what a forge or git adds: the next commit of a squash, or a trailer. */
export function ownTextOfNote(text: string, message: string, types: ReadonlySet<string>): string {
  if (!text.includes('\n')) return text;
  const lines = text.split('\n');
  // A list that follows a colon is the note's own.
  let isIntroduced = lines[0]?.endsWith(':') === true;
  const fenced = fencedLines(lines);
  // A forge lists a squash's commits with a blank line after each, which a list in the note seldom has.
  const isSquash = /^.*\n\n\* /.test(message);
  const firstBullet = lines.findIndex((line, index) => !fenced[index] && line.startsWith('* '));
  const standsAlone = (index: number): boolean =>
    index === firstBullet && !lines[index - 1] && !lines[index + 1] && !lines[index - 2]?.endsWith(':');
  const isCommit = (line: string, index: number): boolean => {
    if (/^[^\s*-]/.test(line)) isIntroduced = line.endsWith(':');
    if (!/^[*-] /.test(line) || (!isSquash && isIntroduced)) return false;
    const [header, type] = BULLETED_HEADER.exec(`* ${withStandardHeader(line.slice(2))}`) ?? [];
    return (
      (header !== undefined && (!type || types.has(type.toLowerCase()))) ||
      (isSquash && /\(#\d+\)$/.test(headerOf(message)) && standsAlone(index))
    );
  };
  // Right under a line of text, dashes make that a heading.
  const isRule = (line: string, index: number): boolean =>
    RULE.test(line) && !(line.includes('-') && lines[index - 1]?.trim());
  const end = lines.findIndex(
    (line, index) =>
      index > 0 &&
      !fenced[index] &&
      (isRule(line, index) || line.startsWith('(cherry picked from ') || isCommit(line, index)),
  );
  return end < 0 ? text : lines.slice(0, end).join('\n');
}
