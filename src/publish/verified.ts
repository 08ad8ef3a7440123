import { messageOf, ReleaseError } from '../core/errors.js';
import { warning } from '../core/warnings.js';
import type { MadeCommit, WantedCommit } from '../forges/api.js';
import { changedPaths, readObjects, treeEntries } from '../system/git/objects.js';
import { fetchBranch, pushAddresses } from '../system/git/remote.js';
import { stoppable } from './push.js';
import type { RemoteContext } from './task.js';

export type Signer = (wanted: WantedCommit) => Promise<MadeCommit>;

/** Has GitHub make a commit like `commit`, and fetches it. GitHub's API moves a branch without a lease, so git is left to do that. */
export async function verifiedCommit(
  { repository, reporter, signal }: RemoteContext,
  remote: string,
  { base, commit, message }: Record<'base' | 'commit' | 'message', string>,
  signer: Signer,
): Promise<string> {
  const treeOf = async (id: string): Promise<string> =>
    /^tree (\w+)/.exec(String((await readObjects(repository, [id]))[0]))?.[1] ?? '';
  const entries = new Map((await treeEntries(repository, commit)).map((entry) => [entry.path, entry]));
  const files = (await changedPaths(repository, base, commit)).map(async (path) => {
    const entry = entries.get(path);
    const [bytes] = entry && entry.mode !== '160000' ? await readObjects(repository, [entry.id]) : [];
    return { path, entry, bytes };
  });
  const wanted = { message, parent: base, files: await Promise.all(files), parentTree: await treeOf(base) };
  const { id, isSigned } = await signer(wanted);
  const failure = (what: string): ReleaseError =>
    new ReleaseError('FORGE_FAILED', `The branch is left as it was, because GitHub's commit ${what}`, {
      hint: 'Run again, or turn pullRequest.verified off.',
    });
  if (!/^[0-9a-f]{40,64}$/.test(id)) throw failure('has no hash.');
  const [address = remote] = await pushAddresses(repository, remote);
  await fetchBranch(repository, address, id, stoppable({ signal, reporter })).catch((cause: unknown) => {
    signal.throwIfAborted();
    throw failure(`can't be fetched: ${messageOf(cause)}`);
  });
  if ((await treeOf(id)) !== (await treeOf(commit))) throw failure('has other files than the release.');
  const unsigned =
    "GitHub didn't sign the request's commit. pullRequest.verified needs the token of an app or of Actions, and not a person's.";
  if (!isSigned) reporter.warn(warning('NOT_SIGNED', unsigned));
  return id;
}
