import { choicesOf } from '../../config/introspect.js';
import { LEVELS } from '../../versioning/scheme.js';
import { ALL_FLAGS, usage } from '../arguments.js';
import { COMMANDS, type Invocation } from '../commands.js';
import { flagsOf } from '../help.js';
import { printResult } from '../output.js';

interface Flag {
  flag: string;
  about: string;
  takesValue: boolean;
  choices: readonly string[];
}

const SHELLS = new Map(Object.entries({ bash, zsh, fish }));

const WORDS = [
  ...Array.from(COMMANDS, ([word, { about }]) => ({ word, about })),
  ...LEVELS.map((word) => ({ word, about: `Cut a ${word} release` })),
];

const FLAGS = [...ALL_FLAGS].flatMap(([name, definition]): Flag[] => {
  const { about, value, shape } = definition;
  const choices = name === 'releaseAs' ? LEVELS : choicesOf(shape);
  return flagsOf(name, definition).map((flag) => ({
    flag,
    about,
    takesValue: value?.startsWith('<') ?? false,
    choices,
  }));
});

export function run({ words: [shell = ''] }: Invocation): Promise<void> {
  const script = SHELLS.get(shell);
  if (!script) throw usage(`Name a shell: ${[...SHELLS.keys()].join(', ')}.`);
  printResult(script());
  return Promise.resolve();
}

function bash(): string {
  const offer = (words: readonly string[]): string =>
    `COMPREPLY=($(compgen -W '${words.join(' ')}' -- "$word"))`;
  const withChoices = FLAGS.filter(({ choices }) => choices.length > 0);
  const withValue = FLAGS.filter(({ takesValue, choices }) => takesValue && choices.length === 0);
  return `_tagwright() {
  local word=\${COMP_WORDS[COMP_CWORD]}
  case \${COMP_WORDS[COMP_CWORD-1]} in
${withChoices.map(({ flag, choices }) => `    ${flag}) ${offer(choices)}; return ;;`).join('\n')}
    ${withValue.map(({ flag }) => flag).join('|')}) return ;;
  esac
  if [[ $word == -* ]]; then
    ${offer(FLAGS.map(({ flag }) => flag))}
  elif ((COMP_CWORD == 1)); then
    ${offer(WORDS.map(({ word }) => word))}
  fi
}
complete -o default -F _tagwright tagwright release`;
}

function zsh(): string {
  const specs = FLAGS.map(({ flag, about, takesValue, choices }) =>
    quoted(
      `*${flag}[${about.replace(/[[\]:]/g, '\\$&')}]${takesValue ? `:value:${choices.length ? `(${choices.join(' ')})` : '_files'}` : ''}`,
    ),
  );
  return `#compdef tagwright release
_tagwright() {
  _arguments \\
    ${[...specs, `'1:command:(${WORDS.map(({ word }) => word).join(' ')})'`, "'*:file:_files'"].join(' \\\n    ')}
}
if [[ $funcstack[1] == _tagwright ]]; then _tagwright "$@"; else compdef _tagwright tagwright release; fi`;
}

function fish(): string {
  const lines = [
    ...WORDS.map(({ word, about }) => `-f -n __fish_use_subcommand -a ${word} -d ${quoted(about)}`),
    ...FLAGS.map(
      ({ flag, about, takesValue, choices }) =>
        `-l ${flag.slice(2)}${choices.length ? ` -x -a ${quoted(choices.join(' '))}` : takesValue ? ' -r' : ''} -d ${quoted(about)}`,
    ),
  ];
  return [...lines.map((line) => `complete -c tagwright ${line}`), 'complete -c release -w tagwright'].join(
    '\n',
  );
}

function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
