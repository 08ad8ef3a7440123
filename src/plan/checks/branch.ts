import { aboutPackage, type Project } from '../../core/facts/project.js';
import { someOf } from '../../core/text/words.js';
import type { Decision } from '../versions/decide.js';
import { refusal, type Refusal } from './refusals.js';

/** `1.x`, `v1.2.x` or `release/1.x.x` */
const MAINTENANCE = /(?:^|[/-])v?(\d+(?:\.\d+)?)(?:\.x){1,2}$/;

/** Where `branches` is set, only the listed ones release. */
export function* checkBranch({ branch, settings }: Project): Generator<Refusal> {
  if (!branch || branch.options || (settings.skip.commit && settings.skip.tag)) return;
  const allowed = Object.entries(settings.branches ?? {}).flatMap(([name, own]) => (own ? [name] : []));
  const listed = someOf(allowed, 10);
  const message = branch.name
    ? `The branch ${branch.name} is not among those that may release: ${listed}.`
    : `HEAD is detached, and only these branches may release: ${listed}.`;
  yield refusal('writing', 'WRONG_BRANCH', message, 'Switch to one of them, or add this one to `branches`.');
}

/** A maintenance branch keeps to its range. In a workspace, that holds for the packages that are in it. */
export function* checkRange(
  { branch }: Project,
  { pkg, previousVersion, version, reason }: Pick<Decision, 'pkg' | 'previousVersion' | 'version' | 'reason'>,
): Generator<Refusal> {
  const range = MAINTENANCE.exec(branch?.name ?? '')?.[1];
  const isWithin = (each: string): boolean => each.startsWith(`${range}.`);
  if (!range || isWithin(version) || (pkg.isMember && !isWithin(previousVersion))) return;
  const message = `${version} (${reason}) is outside the range of the branch ${branch?.name}.`;
  const hint = 'Revert that change on this branch, or choose a version in its range with --release-as.';
  yield refusal('curable', 'WRONG_BRANCH', aboutPackage(pkg, message), hint);
}
