import type { Command } from './command.js';

/** What runs when no command is named. */
export const RELEASE: Command = {
  usage: '[major|minor|patch|VERSION]',
  about: 'Cut a release',
  mostWords: 1,
  load: () => import('./commands/release.js'),
};

export const COMMANDS = new Map<string, Command>(
  Object.entries({
    undo: {
      usage: '',
      about: 'Take back the last release, if it is unpushed',
      mostWords: 0,
      load: () => import('./commands/undo.js'),
    },
  } satisfies Record<string, Command>),
);
