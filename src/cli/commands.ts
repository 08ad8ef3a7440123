import type { Definition } from '../config/options.js';
import { flag, partValues, text } from '../config/shapes.js';
import type { Options } from '../config/types.js';

/** A command line, sorted out. */
export interface Invocation {
  /** The words after the command's name. */
  words: string[];
  options: Options;
  /** The values of the command's own flags. */
  own: Record<string, unknown>;
}

export interface Command {
  /** What follows the command's name, as the help shows it. */
  usage: string;
  about: string;
  /** A paragraph for the command's own help. */
  more?: string;
  mostWords: number;
  /** Flags that only this command has. */
  flags?: Record<string, Definition>;
}

/** What runs when no command is named. */
export const RELEASE: Command = {
  usage: '[major|minor|patch|VERSION]',
  about: 'Cut a release',
  mostWords: 1,
};

const TABLE = {
  publish: {
    usage: '',
    about: 'Push and publish what the targets lack',
    more: 'It keeps no state, so after a failure, running it again finishes the release.',
    mostWords: 0,
  },
  'release-pr': {
    usage: '[LEVEL|VERSION]',
    about: 'Propose the release in a pull request',
    more: 'Once that is merged, `tagwright publish` tags it.',
    mostWords: 1,
  },
  current: { usage: '', about: 'Print the current version', mostWords: 0 },
  next: { usage: '', about: 'Print the next version', mostWords: 0 },
  notes: { usage: '[VERSION]', about: "Print the pending release's notes, or a past one's", mostWords: 1 },
  bump: {
    usage: '[LEVEL|VERSION]',
    about: 'Change the version files only; needs no git',
    more: 'Levels: major, minor, patch, premajor, preminor, prepatch, prerelease, build and sync, or the parts of your scheme. Short forms: ma, mi, pa, pr. With none, the lowest part goes up.',
    mostWords: 1,
    flags: {
      set: { shape: partValues, value: '<part=value>', about: 'Set one part and leave the others' },
      if: { shape: partValues, value: '<part=value>', about: 'Bump only when this holds' },
      each: { shape: flag, about: 'Bump every file from its own version' },
      buildId: { shape: text, value: '<id>', about: 'The id for the level build' },
    },
  },
  stamp: { usage: '', about: 'Apply the stamps only', mostWords: 0 },
  undo: { usage: '', about: 'Take back the last release, if it is unpushed', mostWords: 0 },
  check: {
    usage: '[RANGE]',
    about: 'Lint the commit messages since the last release, or in a range',
    mostWords: 1,
    flags: {
      messageFile: {
        shape: text,
        value: '<file>',
        about: 'Lint this message instead, as a commit-msg hook does',
      },
    },
  },
  init: {
    usage: '',
    about: 'Write .versionrc.json and a release script',
    more: 'It never overwrites either.',
    mostWords: 0,
    flags: { yes: { shape: flag, short: 'y', about: 'Ask nothing' } },
  },
  parse: {
    usage: '[FILE...]',
    about: 'Turn raw messages into JSON Lines',
    more: 'It reads standard input by default. A first line that is a hash sets `hash`.',
    mostWords: Infinity,
    flags: {
      separator: {
        shape: text,
        value: '<text>',
        about: 'What stands between messages, with \\n and \\0 (default: three line feeds)',
      },
      strict: { shape: flag, about: "Fail on a message that isn't conventional" },
    },
  },
  render: {
    usage: '[FILE...]',
    about: 'Turn JSON Lines into a changelog section',
    more: 'It reads standard input by default. --release-as names the version.',
    mostWords: Infinity,
  },
  completion: { usage: 'bash|zsh|fish', about: 'Print a completion script', mostWords: 1 },
} satisfies Record<string, Command>;

export type CommandName = keyof typeof TABLE;
export const COMMANDS = new Map(Object.entries<Command>(TABLE));
