import type { ScalarValue } from '../formats/format.js';
import type { FormatName } from '../updaters/registry.js';

export interface SequenceStyle {
  quote?: 'double' | 'single' | 'none';
  delimiter?: string;
  terminator?: string;
  /** A block is skipped when its line has one of these before the brace. */
  stopwords?: string[];
}

/** Another value that is set along with the version. */
export interface Stamp<Release> extends SequenceStyle {
  files: string | string[];
  key: string;
  value:
    | 'date'
    | 'counter'
    | 'sequence'
    | ((old: ScalarValue, release: Release) => ScalarValue | undefined | Promise<ScalarValue | undefined>);
  /** The files' format, where their names don't tell it. */
  type?: FormatName;
  /** For a date, in Day.js tokens. */
  format?: string;
  /** The first number of a sequence. */
  start?: number;
}
