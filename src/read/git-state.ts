import { existsSync } from 'node:fs';
import { ReleaseError } from '../errors.js';
import type { GitState } from '../facts/facts.js';
import { branchName, currentRef, readRefs } from '../git/refs.js';
import { operationInProgress, readGitConfig, type GitConfig, type Repository } from '../git/repository.js';

export async function readGitState(repository: Repository): Promise<GitState> {
  const [{ head, tags }, ref, config] = await Promise.all([
    readRefs(repository),
    currentRef(repository),
    readGitConfig(repository),
  ]);
  if (!head)
    throw new ReleaseError('NO_COMMITS', 'This branch has no commits yet.', {
      hint: 'Commit your work first.',
    });
  const lock = `${repository.indexFile}.lock`;
  return {
    head,
    ref,
    tags,
    remotes: config.remotes,
    pushRemote: pushRemote(config, ref),
    hasIdentity: config.hasIdentity,
    operation: operationInProgress(repository),
    indexLock: existsSync(lock) ? lock : undefined,
  };
}

function pushRemote({ remotes, values }: GitConfig, ref: string): string | undefined {
  const branch = `branch.${branchName(ref)}`;
  const named = [`${branch}.pushremote`, 'remote.pushdefault', `${branch}.remote`].map((key) =>
    values.get(key),
  );
  return [...named, 'origin', ...(remotes.size === 1 ? remotes.keys() : [])].find((name) =>
    remotes.has(name ?? ''),
  );
}
