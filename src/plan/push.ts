import { ReleaseError } from '../errors.js';
import type { GitState } from '../facts/facts.js';
import { taggedReleases, type Plan } from './plan.js';

/** Where `--push` will go. Asked before any write, so that a release that can't be pushed isn't made. */
export function requirePushRemote({ ref, pushRemote }: Pick<GitState, 'ref' | 'pushRemote'>): string {
  if (ref === 'HEAD')
    throw new ReleaseError('PUSH_FAILED', '--push needs a branch, and HEAD is detached.', {
      hint: 'Check the branch out first: `git switch -C BRANCH`.',
    });
  if (pushRemote) return pushRemote;
  throw new ReleaseError('PUSH_FAILED', '--push has no remote to push to.', {
    hint: 'Add one with `git remote add origin URL`.',
  });
}

/** The branch and this release's tags, and no others. Only a tag that is meant to move is forced. */
export function refspecsOf(plan: Plan, ref: string): string[] {
  const tags = taggedReleases(plan).flatMap(({ pkg, tag, aliases }) => [
    `${pkg.settings.tagForce ? '+' : ''}refs/tags/${tag}`,
    ...aliases.map((alias) => `+refs/tags/${alias}`),
  ]);
  // Without a destination, git picks the one that its config gives this branch.
  return [ref, ...tags];
}
