import type { Options } from '../../../config/types.js';
import type { Package } from '../../../core/facts/project.js';
import { withPackageOptions } from '../package-settings.js';
import type { ProjectReader } from '../project-reader.js';
import type { Difference, Outcome } from '../replay/differences.js';
import type { Trial } from '../replay/replay.js';

export interface Amendment {
  options: Options;
  /** It is kept if it fits as well as the config so far, and otherwise only if it fits better. */
  winsTies?: boolean;
}

/** Proposes configs that may do away with some of a trial's differences. */
export type Amend = (trial: Trial, reader: ProjectReader) => Amendment[] | Promise<Amendment[]>;

/** The differences of one kind, newest first, each with its release. */
export function withKind(
  outcomes: readonly Outcome[],
  wanted: Difference['kind'],
): (Difference & Pick<Outcome, 'release'>)[] {
  return outcomes.flatMap(({ release, differences }) =>
    differences.filter(({ kind }) => kind === wanted).map((difference) => ({ ...difference, release })),
  );
}

export function amended(options: Options, learned: readonly (readonly [Package, Options])[]): Amendment[] {
  return learned.length ? [{ options: withPackageOptions(options, learned) }] : [];
}
