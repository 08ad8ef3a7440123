import { isUtf8 } from 'node:buffer';
import { repositoryPath, type Http, type MadeCommit, type WantedCommit } from '../api.js';

type GitObject = { sha: string; verification?: { verified: boolean } };

/** GitHub signs the commit of an app or of Actions, as long as that names no author, committer or signature. */
export async function signedCommit(
  http: Http,
  repository: string,
  { message, parent, parentTree, files }: WantedCommit,
): Promise<MadeCommit> {
  const create = (kind: string, json: object): Promise<GitObject> =>
    http.send('POST', `${repositoryPath(repository)}/git/${kind}`, { json });
  const contentOf = async (bytes: Buffer): Promise<object> =>
    // Text goes with the tree, which saves a request for each file.
    bytes.length > 0 && isUtf8(bytes) && !bytes.includes(0)
      ? { content: bytes.toString() }
      : { sha: (await create('blobs', { content: bytes.toString('base64'), encoding: 'base64' })).sha };
  const entries = [];
  for (const { path, entry, bytes } of files) {
    const content = bytes ? await contentOf(bytes) : { sha: entry?.id ?? null };
    const type = entry && !bytes ? 'commit' : 'blob';
    entries.push({ path, mode: entry?.mode ?? '100644', type, ...content });
  }
  const tree = await create('trees', { base_tree: parentTree, tree: entries });
  const { sha, verification } = await create('commits', { message, tree: tree.sha, parents: [parent] });
  return { id: sha, isSigned: verification?.verified === true };
}
