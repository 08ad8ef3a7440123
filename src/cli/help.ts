import { accepts, keysOf } from '../config/introspect.js';
import { GROUPS, type Definition } from '../config/options.js';
import { wrap } from '../terminal/table.js';
import { kebabCase } from '../text/words.js';
import { GENERAL_FLAGS } from './arguments.js';
import { COMMANDS, RELEASE, type Command } from './commands.js';

const WIDTH = 80;
const COLUMN = 34;

const EXAMPLES: [string, string][] = [
  ['tagwright --dry-run', 'See the next version and its notes'],
  ['tagwright', 'Bump, write the changelog, commit and tag'],
  ['tagwright --first-release', 'Tag the current version as it is'],
  ['tagwright --prerelease alpha', 'Release 1.1.0-alpha.0'],
  ['tagwright 2.0.0', 'Release exactly this version'],
  ['npm run release -- --dry-run', 'Pass flags through an npm script'],
];

/** The flags that stand for an option, such as `--skip.tag`; none for one that is for configs only. */
export function flagsOf(name: string, { shape, only, alias, default: initial }: Definition): string[] {
  if (alias || only === 'config' || only === 'code') return [];
  const keys =
    accepts(shape, 'boolean') || accepts(shape, 'string') || accepts(shape, 'picklist')
      ? []
      : Object.keys(keysOf(shape));
  if (keys.length) return keys.map((key) => `--${kebabCase(name)}.${key}`);
  return [initial === true ? `--no-${kebabCase(name)}` : `--${kebabCase(name)}`];
}

export function helpText(name: string | undefined, command: Command): string {
  const own = { ...command.flags, ...GENERAL_FLAGS };
  const sections =
    name === undefined
      ? [
          'Cuts a release from Conventional Commits: picks the version, updates the version\nfiles, writes the changelog, commits and tags. All of it, or none of it.',
          section(
            'Usage: tagwright [command] [options]',
            [['', RELEASE] as const, ...COMMANDS].map(([word, each]) => [
              `${word} ${each.usage}`.trim(),
              each.about,
            ]),
          ),
          section('Examples:', EXAMPLES),
          ...Object.entries({ ...GROUPS, General: own }).map(([title, group]) =>
            section(`${title}:`, optionRows(group)),
          ),
          'Options can also go in .versionrc, or under "tagwright" in package.json.\n`tagwright COMMAND --help` shows the flags of a command.',
        ]
      : [
          `Usage: tagwright ${name} ${command.usage}`.trimEnd(),
          wrap(`${command.about}. ${command.more ?? ''}`.trim(), WIDTH).join('\n'),
          section('Flags:', optionRows(own)),
          '`tagwright --help` lists the options that all commands share.',
        ];
  return `${sections.join('\n\n')}\n`;
}

function optionRows(group: Record<string, Definition>): [string, string][] {
  return Object.entries(group).flatMap(([name, definition]): [string, string][] => {
    const { short, value, about, default: initial } = definition;
    const [first, second] = flagsOf(name, definition);
    if (!first) return [];
    const flag = second ? `--${kebabCase(name)}.NAME` : first;
    const names = second ? `: ${Object.keys(keysOf(definition.shape)).join(', ')}` : '';
    const shown = typeof initial === 'string' || typeof initial === 'number' ? ` (default: ${initial})` : '';
    const text = initial === true ? `Don't ${about.charAt(0).toLowerCase()}${about.slice(1)}` : about;
    return [[`${short ? `-${short}, ` : '    '}${flag}${value ? ` ${value}` : ''}`, text + names + shown]];
  });
}

function section(title: string, rows: readonly (readonly [string, string])[]): string {
  const lines = rows.flatMap(([left, right]) => {
    const text = wrap(right, WIDTH - COLUMN).map((line) => ' '.repeat(COLUMN) + line);
    const label = `  ${left}`;
    return label.length + 2 > COLUMN ? [label, ...text] : text.with(0, label + text[0]?.slice(label.length));
  });
  return [title, ...lines].join('\n');
}
