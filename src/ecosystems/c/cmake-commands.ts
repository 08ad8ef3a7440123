import type { Scalar } from '../../core/formats/format.js';
import { bareScalar } from '../../core/formats/locate.js';
import { SyntaxProblem } from '../../core/text/spans.js';

/** A bracket comment, a line comment, a bracket argument, a quoted or an unquoted one, or a mark. */
const TOKEN =
  /#\[(=*)\[[^]*?\]\1\]|#.*|\[(=*)\[([^]*?)\]\2\]|"([^"\\]*(?:\\[^][^"\\]*)*)"|((?:[^\s()#"\\]|\\[^])+)|([()"])/dg;

export interface Command {
  /** In lower case, since CMake takes any. */
  name: string;
  /** Their spans leave out the quotes. */
  args: Scalar[];
}

export function cmakeCommands(text: string): Command[] {
  const commands: Command[] = [];
  const opened: number[] = [];
  let name = '';
  for (const match of text.matchAll(TOKEN)) {
    const { 6: mark, index, indices } = match;
    const span = indices?.[3] ?? indices?.[4] ?? indices?.[5];
    if (mark === '"') throw new SyntaxProblem('a string is never closed', index);
    if (mark === '(' && opened.push(index) === 1) commands.push({ name, args: [] });
    if (mark === ')' && opened.pop() === undefined) throw new SyntaxProblem('")" closes nothing', index);
    if (span && opened.length) commands.at(-1)?.args.push(bareScalar(text, ...span));
    else if (span) name = match[0].toLowerCase();
  }
  if (opened.length) throw new SyntaxProblem('"(" is never closed', opened[0]);
  return commands;
}
