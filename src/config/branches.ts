import { matchesGlob } from '../core/text/globs.js';
import type { Ci } from '../forges/forge.js';
import type { BranchRule, Options } from './types.js';

/** A branch's own entry beats the globs, of which the first that matches holds. */
export function branchRuleFor(
  branches: NonNullable<Options['branches']>,
  name: string | undefined,
): BranchRule {
  const keys = name === undefined ? [] : Object.keys(branches);
  const key = keys.find((each) => each === name) ?? keys.find((each) => matchesGlob(name ?? '', [each]));
  return { name, options: key === undefined ? undefined : branches[key] || undefined };
}

/** The branch that HEAD is on, or on a detached HEAD the one that the CI names. */
export function branchOf(ref: string, ci: Ci | undefined): string | undefined {
  return ref === 'HEAD' ? ci?.branch : ref.replace(/^refs\/heads\//, '');
}
