import { existsSync } from 'node:fs';
import { ReleaseError } from '../core/errors.js';
import type { GitState } from '../core/facts/facts.js';
import { findCi } from '../forges/index.js';
import { defaultRemote, isTrue, readGitConfig, type GitConfig } from '../system/git/config.js';
import { branchName, currentBranch, type CurrentBranch } from '../system/git/head.js';
import { readRefs } from '../system/git/refs.js';
import { operationInProgress, type Repository } from '../system/git/repository.js';

export async function readGitState(repository: Repository): Promise<GitState> {
  const [{ head, tags }, config, operation] = await Promise.all([
    readRefs(repository),
    readGitConfig(repository),
    operationInProgress(repository),
  ]);
  if (!head)
    throw new ReleaseError('NO_COMMITS', 'This branch has no commits yet.', {
      hint: 'Commit your work first.',
    });
  const branch = await currentBranch(repository, config);
  const lock = `${repository.indexFile}.lock`;
  const isOn = (key: string): boolean => isTrue(config.values.get(key));
  return {
    head,
    ref: branch.ref,
    tags,
    remoteUrls: config.remoteUrls,
    ...whereToPush(branch, config),
    ci: findCi(process.env),
    hasIdentity: config.hasIdentity,
    signs: { commits: isOn('commit.gpgsign'), tags: isOn('tag.gpgsign') || isOn('tag.forcesignannotated') },
    lineEnds: {
      autocrlf: isOn('core.autocrlf') || config.values.get('core.autocrlf'),
      eol: config.values.get('core.eol'),
    },
    operation,
    indexLock: existsSync(lock) ? lock : undefined,
  };
}

/** Given a branch by name, git follows only some of the settings that a plain `git push` does. These are the others. */
function whereToPush(
  { ref, pushRemote: own, upstream, tracksElsewhere }: CurrentBranch,
  { values, remotes, pushRefspecs }: GitConfig,
): Pick<GitState, 'pushRemote' | 'pushesTo' | 'otherUpstream'> {
  const pushRemote = own ?? values.get('remote.pushdefault') ?? defaultRemote(remotes);
  const refspecs = (pushRefspecs.get(pushRemote ?? '') ?? []).map((each) =>
    each.replace(/^\+/, '').split(':'),
  );
  const mode = refspecs.length ? undefined : (values.get('push.default') ?? 'simple');
  // Git would send the branch to its upstream's name on any remote, where that is another branch.
  const keepsName = tracksElsewhere && (mode === 'upstream' || mode === 'tracking');
  return {
    pushRemote,
    pushesTo: keepsName
      ? ref
      : refspecs.find(([source = '']) => ['HEAD', '@', branchName(ref)].includes(source))?.[1],
    otherUpstream: mode === 'simple' && upstream !== ref ? upstream : undefined,
  };
}
