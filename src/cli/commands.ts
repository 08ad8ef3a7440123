import type { SessionOptions } from '../commands/session.js';
import { GROUPS, OPTIONS, type Definition } from '../config/options.js';
import { count, flag, partValues, text, word } from '../config/shapes.js';
import type { Options } from '../config/types.js';
import { LEVELS } from '../core/versioning/scheme.js';
import { STEPS } from '../core/versioning/semver.js';

/** A parsed command line. */
export interface CommandLine {
  /** Undefined for a release. */
  name: CommandName | undefined;
  command: Command;
  /** The words after the command's name. */
  words: string[];
  options: Options;
  /** The values of the command's own flags. */
  own: Record<string, unknown>;
}

export interface Command extends SessionOptions {
  /** What follows the command's name, as the help shows it: one word, or with `...` any number. */
  usage?: string;
  about: string;
  /** A paragraph for the command's own help. The manual explains these rules on its other pages. */
  more?: string;
  /** Its word stands for `--release-as`. */
  wordIsVersion?: true;
  /** Flags that only this command has. */
  flags?: Record<string, Definition>;
  /** The shared options that have an effect on it, besides `EVERYWHERE`. */
  uses: readonly string[];
  /** Those of them that its help explains. */
  chiefly?: readonly string[];
  /** What its words may be, for completion. */
  words?: readonly string[] | 'tags' | 'files';
  /** It prints a fixed text, so of the shared options only `json` has an effect. */
  isText?: true;
}

const EVERYWHERE = ['dryRun', 'config', 'cwd', 'json', 'silent', 'verbose'];

const inGroups = (...titles: string[]): string[] =>
  titles.flatMap((title) => Object.keys(GROUPS[title] ?? {}));
const PACKAGES = [...inGroups('Files', 'Workspaces'), 'path'];
const TAGS = [...PACKAGES, 'tagPrefix', 'tagFormat', 'gitTagFallback', 'skip', 'infile'];
export const PLAN = [...TAGS, ...inGroups('Version', 'Commits', 'Changelog'), 'tagForce', 'aliasTags'];
const COMMIT = [...PLAN, ...inGroups('Commit and tag', 'Running')];
const PARSING = ['types', 'expandSquashed', 'issuePrefixes', 'preset', 'parser', 'forge'];

/** `publish` tags a merged release with these. */
const TAGGING = ['aliasTags', 'tagForce', 'sign', 'releaseCommitMessageFormat'];
const QUERY = { resultOnly: true, readOnly: true } as const;

/** What runs when no command is named. */
export const RELEASE: Command = {
  usage: '[major|minor|patch|VERSION]',
  about: 'Cut a release',
  uses: [...COMMIT, ...inGroups('Publishing')],
  wordIsVersion: true,
};

const TABLE = {
  publish: {
    about: 'Push and publish the current release',
    chiefly: ['targets', 'apiUrl', 'package', 'dryRun'],
    uses: [...TAGS, ...PARSING, ...TAGGING, 'targets', 'scripts', 'apiUrl', 'prerelease', 'preMajor'],
    more: 'It sends only what is missing, so after a failure, run it again to finish the release.',
    flags: {
      snapshot: {
        shape: OPTIONS.prerelease.shape,
        value: '[name]',
        about: 'Send a throw-away prerelease to npm instead',
      },
    },
  },
  'release-pr': {
    usage: '[LEVEL|VERSION]',
    about: 'Propose the release in a pull request',
    uses: [...COMMIT, 'apiUrl'],
    chiefly: ['prerelease', 'apiUrl', 'dryRun'],
    words: LEVELS,
    more: 'Once that is merged, `tagwright publish` tags it.',
    wordIsVersion: true,
  },
  preview: {
    about: 'Show what merging this branch would release',
    uses: [...PLAN.filter((name) => name !== 'to'), 'apiUrl'],
    chiefly: ['apiUrl', 'json'],
    more: 'In a job for a pull request, --base, --title and --pull come from the CI.',
    ...QUERY,
    flags: {
      base: { shape: word, value: '<branch>', about: 'The branch to merge into' },
      title: { shape: text, value: '<text>', about: 'Preview a squash merge with this title' },
      comment: { shape: flag, about: 'Keep one comment on the pull request up to date' },
      pull: { shape: count, value: '<number>', about: 'The pull request to comment on' },
    },
  },
  status: {
    about: 'Show where each package stands',
    uses: PLAN,
    chiefly: ['prerelease', 'workspaces', 'json'],
    ...QUERY,
  },
  current: {
    about: 'Print the current version',
    uses: [...TAGS, 'to'],
    chiefly: ['workspaces', 'json'],
    ...QUERY,
  },
  next: {
    usage: '[LEVEL]',
    about: 'Print the next version',
    uses: PLAN,
    chiefly: ['prerelease', 'workspaces', 'json'],
    words: LEVELS,
    ...QUERY,
    wordIsVersion: true,
  },
  notes: {
    usage: '[VERSION]',
    about: 'Print the notes of the next or a past release',
    uses: [...PLAN, 'notesFile'],
    chiefly: ['from', 'to', 'notesFile', 'package'],
    words: 'tags',
    ...QUERY,
  },
  bump: {
    usage: '[LEVEL|VERSION]',
    about: 'Change the version in the files, without git',
    uses: [...PACKAGES, 'releaseAs', 'prerelease', 'timeZone', 'interactive'],
    chiefly: ['prerelease', 'packageFiles', 'dryRun'],
    words: [...STEPS, 'build', 'sync'],
    more: 'Levels: major, minor, patch, premajor, preminor, prepatch, prerelease, build and sync, or the parts of your scheme. Short forms: ma, mi, pa, pr. Without a level, the lowest part goes up.',
    flags: {
      set: { shape: partValues, value: '<part=value>', about: 'Set one part and leave the others' },
      if: { shape: partValues, value: '<part=value>', about: 'Bump only if this part has this value' },
      each: { shape: flag, about: 'Bump every file from its own version' },
      buildId: { shape: text, value: '<id>', about: 'The id for `bump build`, as in 1.2.3+qa.0' },
    },
  },
  stamp: {
    about: 'Update only the dates and counters in `stamps`',
    uses: [...PACKAGES, 'timeZone', 'interactive'],
  },
  undo: {
    about: 'Take back the last release',
    more: "It refuses after a later commit, a push, or an edit to one of the release's files.",
    uses: ['interactive'],
    anywhere: true,
  },
  check: {
    usage: '[RANGE]',
    about: 'Lint the unreleased commits, or a range',
    uses: [...TAGS, ...PARSING, 'from', 'to'],
    words: 'tags',
    anywhere: true,
    flags: {
      messageFile: {
        shape: text,
        value: '<file>',
        about: 'Lint this message instead, as a commit-msg hook does',
      },
    },
  },
  init: {
    about: 'Write .versionrc.json and a release script',
    uses: [],
    more: 'It never overwrites either.',
    flags: { yes: { shape: flag, short: 'y', about: "Don't ask for confirmation" } },
  },
  parse: {
    usage: '[FILE...]',
    about: 'Turn raw messages into JSON Lines',
    uses: PARSING,
    words: 'files',
    resultOnly: true,
    anywhere: true,
    more: 'It reads standard input by default. A message may start with its commit hash, on a line of its own.',
    flags: {
      separator: {
        shape: text,
        value: '<text>',
        about: 'The text between messages, which may use \\n and \\0 (default: three line feeds)',
      },
      strict: { shape: flag, about: "Fail on a message that isn't conventional" },
    },
  },
  render: {
    usage: '[FILE...]',
    about: 'Turn JSON Lines into a changelog section',
    uses: [...PARSING, ...inGroups('Changelog'), ...PACKAGES, 'releaseAs', 'tagPrefix', 'tagFormat', 'from'],
    words: 'files',
    resultOnly: true,
    anywhere: true,
    more: 'It reads standard input by default. --release-as names the version.',
  },
  completion: {
    usage: 'bash|zsh|fish',
    about: 'Print a completion script',
    uses: [],
    isText: true,
    words: ['bash', 'zsh', 'fish'],
  },
  help: { usage: '[COMMAND]', about: "Show a command's flags", uses: [], isText: true },
} satisfies Record<string, Command>;

export type CommandName = keyof typeof TABLE;
export const COMMANDS = new Map(Object.entries<Command>(TABLE));

/** The same with the release, whose name is empty. */
export const ALL_COMMANDS: [string, Command][] = [['', RELEASE], ...COMMANDS];

export function mostWords({ usage }: Command): number {
  return usage?.includes('...') ? Infinity : usage ? 1 : 0;
}

export function hasEffect({ uses, isText }: Command, option: string): boolean {
  return isText ? option === 'json' : uses.includes(option) || EVERYWHERE.includes(option);
}
