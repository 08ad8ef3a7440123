import { asReleaseError, type ReleaseError } from '../../core/errors.js';
import { findCommits } from './refs.js';
import type { Repository } from './repository.js';
import { asLines, queryList, runGit, type GitCall } from './run.js';

/** What one address has: the commit of each branch and tag, by its full name. */
export type RemoteRefs = Map<string, string>;

/** The addresses that `git push` sends to for a remote, which may itself be an address. */
export async function pushAddresses({ root }: Repository, remote: string): Promise<string[]> {
  const listed = await queryList(root, ['remote', 'get-url', '--push', '--all', '--', remote], {
    accept: [2, 128],
  });
  return listed.length ? listed : [remote];
}

/** Asks each address that a push would go to. One that doesn't answer gives the error. */
export async function readRemotes(
  repository: Repository,
  remote: string,
  call: GitCall = {},
): Promise<(RemoteRefs | ReleaseError)[]> {
  const addresses = await pushAddresses(repository, remote);
  const answers = [];
  // One at a time, since each may ask for a password.
  for (const address of addresses)
    answers.push(await listRefs(repository, address, call).catch(asReleaseError));
  return answers;
}

async function listRefs({ root }: Repository, address: string, call: GitCall): Promise<RemoteRefs> {
  const lines = await queryList(root, ['ls-remote', '--heads', '--tags', STAND_IN], {
    ...call,
    env: remoteAt(address),
  });
  const entries = lines.map((line) => line.replace(/\^\{\}$/, '').split('\t'));
  return new Map(entries.map(([id = '', ref = '']) => [ref, id]));
}

const STAND_IN = 'tagwright-push-address';

/** An address may hold a token, so git gets it as a remote in its environment, and not as an argument. */
function remoteAt(address: string): NodeJS.ProcessEnv {
  const count = Number(process.env.GIT_CONFIG_COUNT ?? 0);
  return {
    GIT_CONFIG_COUNT: String(count + 1),
    [`GIT_CONFIG_KEY_${count}`]: `remote.${STAND_IN}.url`,
    [`GIT_CONFIG_VALUE_${count}`]: address,
  };
}

/** Those of `commits` that neither the remote's branches, as far as they are known here, nor their tracking branches have. */
export async function unpushedAmong(
  repository: Repository,
  remote: string,
  heads: readonly string[],
  commits: readonly string[],
): Promise<Set<string>> {
  if (commits.length === 0) return new Set();
  const known = [...(await findCommits(repository, heads)).values()];
  // A tracking branch may be stale, so it stands in only where the remote has moved on to commits that aren't here.
  const tracking =
    known.length < heads.length && !/[*?[\\:]|^\.|^\//.test(remote) ? ['--not', `--remotes=${remote}`] : [];
  const input = asLines([...commits, ...known.map((commit) => `^${commit}`)]);
  const unpushed = new Set(await queryList(repository.root, ['rev-list', '--stdin', ...tracking], { input }));
  return new Set(commits.filter((commit) => unpushed.has(commit)));
}

/** Brings a branch's commits here from an address, and changes no ref. */
export async function fetchBranch(
  { root }: Repository,
  address: string,
  ref: string,
  call: GitCall,
): Promise<void> {
  const flags = ['--quiet', '--no-tags', '--no-write-fetch-head', '--no-recurse-submodules', '--no-auto-gc'];
  await runGit(root, ['fetch', ...flags, STAND_IN, ref], { ...call, env: remoteAt(address) });
}
