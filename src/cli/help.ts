import { accepts, keysOf } from '../config/introspect.js';
import { GROUPS, type Definition } from '../config/options.js';
import { DEFINITIONS } from '../config/spellings.js';
import { didYouMean, kebabCase } from '../core/text/words.js';
import { wrap } from '../system/terminal/table.js';
import { GENERAL_FLAGS, usage } from './arguments.js';
import { ALL_COMMANDS, COMMANDS, hasEffect, type Command } from './commands.js';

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

/** The help lists an option's several flags as one, such as `--skip.NAME`. */
function flagInHelp(name: string, definition: Definition): string | undefined {
  const [first, second] = flagsOf(name, definition);
  return second ? `--${kebabCase(name)}.NAME` : first;
}

const COMMON_FLAGS: [string, string][] = [
  ['--dry-run', 'Show the version and notes; change nothing'],
  ['-f, --first-release', 'Release the current version as it is'],
  ['-p, --prerelease [id]', 'Make a prerelease, such as 1.1.0-beta.0'],
  ['--interactive', 'Show the plan and ask first'],
  ['--push, --publish', 'Push the release, or push and publish it'],
];
/** These are for scripts, and are left out of the short help. */
const RARE_COMMANDS = ['stamp', 'parse', 'render', 'completion', 'help'];
const INTRODUCTION = 'Cuts a release from Conventional Commits: version, changelog, commit and tag.';

/** A command's help. Without one, a help that fits one screen, or with `wantsAll` every option. */
export function helpFor(name: string | undefined, wantsAll: boolean): string {
  const command = COMMANDS.get(name ?? '');
  if (name !== undefined && name !== 'release' && !command)
    throw usage(`"${name}" is not a command.${didYouMean(name, ['release', ...COMMANDS.keys()])}`);
  const overview = wantsAll || name ? wholeHelp : shortHelp;
  const sections = command ? commandHelp(name ?? '', command, wantsAll) : overview();
  return `${sections.join('\n\n')}\n`;
}

function commandRows(hidden: readonly string[]): [string, string][] {
  return ALL_COMMANDS.filter(([word]) => !hidden.includes(word)).map(([word, { usage = '', about }]) => [
    `${word} ${usage}`.trim(),
    about,
  ]);
}

function shortHelp(): string[] {
  return [
    section(`${INTRODUCTION}\nUsage: tagwright [command] [options]`, commandRows(RARE_COMMANDS)),
    section('Options:', COMMON_FLAGS),
    'See `tagwright --help` for everything, or `tagwright help COMMAND`.',
  ];
}

function wholeHelp(): string[] {
  return [
    INTRODUCTION,
    section('Usage: tagwright [command] [options]', commandRows([])),
    section('Examples:', EXAMPLES),
    ...Object.entries({ ...GROUPS, General: GENERAL_FLAGS }).map(([title, group]) =>
      section(`${title}:`, optionRows(group)),
    ),
    'Options can also go in .versionrc, or under "tagwright" in package.json.',
  ];
}

function commandHelp(name: string, command: Command, wantsAll: boolean): string[] {
  const shared = [...DEFINITIONS]
    .filter(([option]) => hasEffect(command, option) && !command.chiefly?.includes(option))
    .flatMap(([option, definition]) => flagInHelp(option, definition) ?? []);
  const own = optionRows({
    ...command.flags,
    ...Object.fromEntries([...DEFINITIONS].filter(([option]) => command.chiefly?.includes(option))),
  });
  const more =
    wantsAll || shared.length < 15
      ? `It also takes ${shared.join(', ')}. \`tagwright --help\` explains those.`
      : `\`tagwright ${name} --help\` lists the other flags that it takes.`;
  return [
    `Usage: tagwright ${name} ${command.usage ?? ''}`.trimEnd(),
    wrap(`${command.about}. ${command.more ?? ''}`.trim(), WIDTH).join('\n'),
    ...(own.length ? [section('Flags:', own)] : []),
    wrap(more, WIDTH).join('\n'),
  ];
}

/** What the flag does. That of an option which is on by default turns it off. */
export function aboutFlag({ about, default: initial }: Definition): string {
  return initial === true ? `Don't ${about.charAt(0).toLowerCase()}${about.slice(1)}` : about;
}

function optionRows(group: Record<string, Definition>): [string, string][] {
  return Object.entries(group).flatMap(([name, definition]): [string, string][] => {
    const { short, value, default: initial } = definition;
    const flag = flagInHelp(name, definition);
    if (!flag) return [];
    const names = flag.endsWith('.NAME') ? `: ${Object.keys(keysOf(definition.shape)).join(', ')}` : '';
    const shown = typeof initial === 'string' || typeof initial === 'number' ? ` (default: ${initial})` : '';
    const text = aboutFlag(definition);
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
