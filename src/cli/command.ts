import type { Definition } from '../config/options.js';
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
  load(): Promise<{ run: (invocation: Invocation) => Promise<void> }>;
}
