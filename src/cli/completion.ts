import { choicesOf } from '../config/introspect.js';
import { toArray } from '../core/text/values.js';
import { LEVELS } from '../core/versioning/scheme.js';
import { STEPS } from '../core/versioning/semver.js';
import { ALL_FLAGS, GENERAL_FLAGS, usage } from './arguments.js';
import { ALL_COMMANDS, COMMANDS, hasEffect, mostWords, type Command } from './commands.js';
import { aboutFlag, flagsOf } from './help.js';

/** Words to offer, a shell command that prints them, or file names. */
type Offer = readonly string[] | { command: string } | 'files';

interface Flag {
  flag: string;
  about: string;
  /** Undefined for a flag that takes no value. */
  offer: Offer | undefined;
  short: string | undefined;
  /** The commands that it has an effect on. A release is the empty name. */
  commands: string[];
}

const TAGS = { command: 'git tag 2>/dev/null' };
const PACKAGES = { command: 'tagwright current --workspaces 2>/dev/null | cut -d" " -f1' };
const OFFERS: Record<string, Offer> = {
  releaseAs: STEPS,
  prerelease: ['alpha', 'beta', 'rc'],
  package: PACKAGES,
  from: TAGS,
  to: TAGS,
};

const NAMES = [...COMMANDS.keys()];
const FIRST_WORDS = [
  ...Array.from(COMMANDS, ([word, { about }]) => ({ word, about })),
  ...LEVELS.map((word) => ({ word, about: `Cut a ${word} release` })),
];

const FLAGS = [...ALL_FLAGS].flatMap(([name, definition]): Flag[] => {
  const { value, shape } = definition;
  const choices = value ? choicesOf(shape) : [];
  const offer =
    value &&
    (OFFERS[name] ?? (choices.length === 0 && /file|folder|path|glob/.test(value) ? 'files' : choices));
  const takes = (command: Command): boolean =>
    name in GENERAL_FLAGS || name in (command.flags ?? {}) || hasEffect(command, name);
  const commands = ALL_COMMANDS.flatMap(([word, command]) => (takes(command) ? [word] : []));
  return flagsOf(name, definition).map((flag) => ({
    flag,
    about: aboutFlag(definition),
    offer: offer || undefined,
    short: definition.short && `-${definition.short}`,
    commands,
  }));
});

export function completionScript(shell = ''): string {
  const shells = new Map(Object.entries({ bash, zsh, fish }));
  const script = shells.get(shell);
  if (script) return script();
  throw usage(`Name a shell: ${[...shells.keys()].join(', ')}.`);
}

function wordsOf(name: string, { words = [] }: Command): Offer {
  if (name === '') return FIRST_WORDS.map(({ word }) => word);
  if (name === 'help') return NAMES;
  return words === 'tags' ? TAGS : words;
}

function flagsFor(name: string): Flag[] {
  return FLAGS.filter(({ commands }) => commands.includes(name));
}

function bash(): string {
  // `compgen -W` would expand what a tag's name holds.
  const offering = (offer: Offer): string => {
    if (offer === 'files') return 'compopt -o default 2>/dev/null';
    const lines = 'command' in offer ? offer.command : `printf '%s\\n' ${offer.join(' ')}`;
    return `_tagwright_offer < <(${lines})`;
  };
  const byCommand = (offerOf: (name: string, command: Command) => Offer): string =>
    ALL_COMMANDS.map(([name, command]) => `      '${name}') ${offering(offerOf(name, command))} ;;`).join(
      '\n',
    );
  return `_tagwright_offer() {
  local line
  while IFS= read -r line; do [[ $line && $line == "$word"* ]] && COMPREPLY+=("\${line#"$kept"}"); done
  return 0
}
_tagwright() {
  local word=\${COMP_WORDS[COMP_CWORD]} before=\${COMP_WORDS[COMP_CWORD-1]} kept= command= each
  COMPREPLY=()
  # Bash breaks words at @, and replaces only their last part.
  if (($#)); then
    before=\${COMP_LINE:0:COMP_POINT}
    word=\${before##*[ =]}
    kept=\${word%"$2"}
    before=\${before%?"$word"}
    before=\${before##* }
  fi
  for each in "\${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    case $each in ${NAMES.join('|')}) command=$each; break ;; esac
  done
  if [[ $word == -* ]]; then
    case $command in
${byCommand((name) => flagsFor(name).map(({ flag }) => flag))}
    esac
    return
  fi
  case $before in
${FLAGS.flatMap(({ flag, short, offer }) => (offer ? [`    ${[flag, ...toArray(short)].join('|')}) ${offering(offer)} ;;`] : [])).join('\n')}
    *) case $command in
${byCommand(wordsOf)}
    esac ;;
  esac
}
complete -F _tagwright tagwright release`;
}

function zsh(): string {
  const action = (offer: Offer): string => {
    if (offer === 'files') return '_files';
    if ('command' in offer) return `{compadd -- \${(f)"$(${offer.command})"}}`;
    return offer.length ? `(${offer.join(' ')})` : ' ';
  };
  const specs = (name: string, command: Command): string[] => [
    ...flagsFor(name).flatMap(({ flag, short, about, offer }) => {
      const rest = `[${about.replace(/[[\]:]/g, '\\$&')}]${offer ? `:value:${action(offer)}` : ''}`;
      return [`*${flag}${offer ? '=' : ''}${rest}`, ...toArray(short).map((each) => `*${each}${rest}`)];
    }),
    ...(name ? [`1:command:(${name})`] : []),
    `${mostWords(command) > 1 ? '*' : name ? '2' : '1'}:word:${action(wordsOf(name, command))}`,
  ];
  return `#compdef tagwright release
_tagwright() {
  case \${\${(@M)words[2,CURRENT-1]:#(${NAMES.join('|')})}[1]} in
${ALL_COMMANDS.map(([name, command]) => `    '${name}') _arguments \\\n      ${specs(name, command).map(quoted).join(' \\\n      ')} ;;`).join('\n')}
  esac
}
if [[ $funcstack[1] == _tagwright ]]; then
  _tagwright "$@"
else
  (( $+functions[compdef] )) || { autoload -Uz compinit && compinit }
  compdef _tagwright tagwright release
fi`;
}

function fish(): string {
  const offering = (offer: Offer): string =>
    offer === 'files' ? '-F' : `-f -a ${quoted('command' in offer ? `(${offer.command})` : offer.join(' '))}`;
  const within = (commands: readonly string[]): string => {
    const others = NAMES.filter((name) => !commands.includes(name));
    if (!commands.includes('')) return `-n '__fish_seen_subcommand_from ${commands.join(' ')}' `;
    return others.length ? `-n 'not __fish_seen_subcommand_from ${others.join(' ')}' ` : '';
  };
  const lines = [
    '-f',
    ...FIRST_WORDS.map(({ word, about }) => `${within([''])}-a ${word} -d ${quoted(about)}`),
    ...Array.from(COMMANDS, ([name, command]) => within([name]) + offering(wordsOf(name, command))),
    ...FLAGS.map(
      ({ flag, short, about, offer, commands }) =>
        `${within(commands)}-l ${flag.slice(2)}${short ? ` -s ${short.slice(1)}` : ''}${offer ? ` -r ${offering(offer)}` : ''} -d ${quoted(about)}`,
    ),
  ];
  return [...lines.map((line) => `complete -c tagwright ${line}`), 'complete -c release -w tagwright'].join(
    '\n',
  );
}

function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
