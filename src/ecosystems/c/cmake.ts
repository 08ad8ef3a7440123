import type { Format, Scalar } from '../../core/formats/format.js';
import { agreeing, atScalars, bareScalar, ComputedVersion, holdingOnly } from '../../core/formats/locate.js';
import { SyntaxProblem } from '../../core/text/spans.js';

/** A bracket comment, a line comment, a bracket argument, a quoted or an unquoted one, or a mark. */
const TOKEN =
  /#\[(=*)\[[^]*?\]\1\]|#.*|\[(=*)\[([^]*?)\]\2\]|"([^"\\]*(?:\\[^][^"\\]*)*)"|((?:[^\s()#"\\]|\\[^])+)|([()"])/dg;

interface Command {
  /** In lower case, since CMake takes any. */
  name: string;
  /** Their spans leave out the quotes. */
  args: Scalar[];
}

const NUMBERS = /^\d+(?:\.\d+){0,3}$/;
/** These commands can name a variable without changing it. */
const ONLY_LOOKS = ['if', 'elseif', 'else', 'endif', 'message', 'mark_as_advanced', 'project'];

export const cmake: Format<'cmake'> = {
  type: 'cmake',
  matches: (name) => name === 'CMakeLists.txt' || name.endsWith('.cmake'),

  locate(text, { key }) {
    const commands = cmakeCommands(text);
    const scalars = key
      ? valuesOf(commands, key)
      : commands.filter(({ name }) => name === 'project').flatMap((project) => versionsOf(project, commands));
    return holdingOnly(
      atScalars(text, agreeing(scalars, 'the version')),
      (version) => NUMBERS.test(version),
      'CMake takes one to four numbers, and so no --prerelease.',
    );
  },

  describe(text) {
    const project = cmakeCommands(text).find((command) => command.name === 'project');
    const name = project?.args[0]?.value?.toString();
    return { name: name?.includes('$') ? undefined : name };
  },
};

function versionsOf({ args }: Command, commands: readonly Command[]): readonly Scalar[] {
  const given = args.find((_, index) => index > 1 && args[index - 1]?.value === 'VERSION');
  if (!given?.value) return [];
  if (!String(given.value).includes('$')) return [given];
  const [, variable = ''] = /^\$\{([\w.+-]+)\}$/.exec(String(given.value)) ?? [];
  // scikit-build hands over the Python package's version, wherever that has it from.
  if (variable === 'SKBUILD_PROJECT_VERSION') return [];
  const values = variable ? valuesOf(commands, variable) : [];
  if (values.length) return values;
  throw new ComputedVersion('the version is worked out when CMake runs', given.start);
}

/** The literals that `set()` gives a variable. Any other command that takes its name may change it. */
function valuesOf(commands: readonly Command[], variable: string): Scalar[] {
  return commands.flatMap(({ name, args }) => {
    const [first, value, next] = args;
    const mention = args.find((arg) => arg.value === variable);
    if (!mention || ONLY_LOOKS.includes(name) || (name === 'set' && mention !== first)) return [];
    // This hands the value on to the parent project.
    if (name === 'set' && value?.value === `\${${variable}}`) return [];
    const isLiteral =
      name === 'set' && /^\d[^$;]*$/.test(String(value?.value)) && (!next || next.value === 'CACHE');
    if (value && isLiteral) return [value];
    throw new ComputedVersion(`${variable} is worked out when CMake runs`, mention.start);
  });
}

function cmakeCommands(text: string): Command[] {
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
