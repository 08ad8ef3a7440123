import { ReleaseError, type ErrorCode } from '../../core/errors.js';
import type { Package } from '../../core/facts/project.js';
import { shellWord } from '../../core/text/shell.js';
import { warning, type Warning } from '../../core/warnings.js';

export interface Refusal {
  error: ReleaseError;
  /** `curable`: a hook that fetches or picks the version may lift it. `writing`: it only stands in a real run's way. */
  kind: 'always' | 'curable' | 'writing';
}

export function refusal(kind: Refusal['kind'], code: ErrorCode, message: string, hint: string): Refusal {
  return { kind, error: new ReleaseError(code, message, { hint }) };
}

/** Throws the first refusal that isn't of a `tolerated` kind. */
export function refuse(refusals: readonly Refusal[], tolerated: readonly Refusal['kind'][] = []): void {
  const found = refusals.find(({ kind }) => !tolerated.includes(kind));
  if (found) throw found.error;
}

/** The warning of a run that only looks, where a real one would stop. `outlook` is the sentence that says so. */
export function wouldBeRefused({ message, hint }: ReleaseError, outlook: string): Warning {
  return warning('WOULD_BE_REFUSED', `${message} ${outlook} ${hint}`);
}

/** The flag that picks this member, for a hint. */
export function packageFlag({ name, path, hasNamesake }: Package): string {
  return `--package ${shellWord(hasNamesake ? path : name)}`;
}
