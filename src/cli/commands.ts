import { flag, partValues, text } from '../config/shapes.js';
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
      load: () => import('./commands/bump.js'),
    },
    stamp: {
      usage: '',
      about: 'Apply the stamps only',
      mostWords: 0,
      load: () => import('./commands/stamp.js'),
    },
    undo: {
      usage: '',
      about: 'Take back the last release, if it is unpushed',
      mostWords: 0,
      load: () => import('./commands/undo.js'),
    },
  } satisfies Record<string, Command>),
);
