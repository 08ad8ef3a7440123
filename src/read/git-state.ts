import { existsSync } from 'node:fs';
import { ReleaseError } from '../errors.js';
import type { GitState } from '../facts/facts.js';
import { findCi } from '../forges/index.js';
import { defaultRemote, isTrue, readGitConfig } from '../git/config.js';
import { currentBranch, readRefs } from '../git/refs.js';
import { operationInProgress, type Repository } from '../git/repository.js';

export async function readGitState(repository: Repository): Promise<GitState> {
  const [{ head, tags }, { ref, pushRemote, upstream }, config, operation] = await Promise.all([
    readRefs(repository),
    currentBranch(repository),
    readGitConfig(repository),
    operationInProgress(repository),
  ]);
  if (!head)
    throw new ReleaseError('NO_COMMITS', 'This branch has no commits yet.', {
      hint: 'Commit your work first.',
    });
  const lock = `${repository.indexFile}.lock`;
  const isOn = (key: string): boolean => isTrue(config.values.get(key));
  const isSimple =
    (config.values.get('push.default') ?? 'simple') === 'simple' &&
    !config.values.has(`remote.${pushRemote}.push`);
  return {
    head,
    ref,
    tags,
    remoteUrls: config.remoteUrls,
    pushRemote: pushRemote ?? defaultRemote(config.remotes),
    otherUpstream: isSimple && upstream !== ref ? upstream : undefined,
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
