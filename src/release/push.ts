import { ReleaseError } from '../errors.js';
import { branchName } from '../git/refs.js';
import type { GitConfig } from '../git/repository.js';
import { taggedReleases, type Plan } from '../plan/plan.js';

/** The remote that `git push` would use for this branch. */
export function pushRemote({ remotes, values }: GitConfig, ref: string): string | undefined {
  const branch = `branch.${branchName(ref)}`;
  const named = [`${branch}.pushremote`, 'remote.pushdefault', `${branch}.remote`].map((key) =>
    values.get(key),
  );
  return [...named, 'origin', ...(remotes.size === 1 ? remotes.keys() : [])].find((name) =>
    remotes.has(name ?? ''),
  );
}

/** Where `--push` will go. Asked before any write, so that a release that can't be pushed isn't made. */
export function requirePushRemote(config: GitConfig, ref: string): string {
  const remote = pushRemote(config, ref);
  if (ref === 'HEAD')
    throw new ReleaseError('PUSH_FAILED', '--push needs a branch, and HEAD is detached.', {
      hint: 'Check the branch out first: `git switch -C BRANCH`.',
    });
  if (remote) return remote;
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
  return [`${ref}:${ref}`, ...tags];
}
