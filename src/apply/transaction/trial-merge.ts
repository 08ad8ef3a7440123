import { ReleaseError, shallowClone } from '../../core/errors.js';
import { commonAncestors } from '../../system/git/refs.js';
import type { Repository } from '../../system/git/repository.js';
import { queryGit, queryList } from '../../system/git/run.js';
import { Scratch } from './scratch.js';

interface Merge {
  base: string;
  head: string;
  /** With a title, the branch is squashed into one commit. */
  title: string | undefined;
}

/** Calls `look` with the commit that a merge would leave on the base. Git keeps its objects in a temporary folder. */
export async function withTrialMerge<T>(
  repository: Repository,
  { base, head, title }: Merge,
  look: (commit: string, hasConflicts: boolean) => Promise<T>,
): Promise<T> {
  const { root } = repository;
  const [fork] = await commonAncestors(repository, [base, head]);
  if (!fork) throw shallowClone();
  if (fork === base && !title) return look(head, false);
  const [objects] = await queryList(root, ['rev-parse', '--path-format=absolute', '--git-path', 'objects']);
  const author = ['log', '-1', '--no-show-signature', '--format=%an%n%ae', head, '--'];
  const [name = 'Tagwright', email = ''] = await queryList(root, author);
  const scratch = new Scratch();
  const before = process.env.GIT_OBJECT_DIRECTORY;
  try {
    process.env.GIT_OBJECT_DIRECTORY = scratch.folder({ 'info/alternates': `${objects}\n` });
    const merge = ['merge-tree', '--write-tree', base, head];
    const merged = fork === base ? undefined : await queryGit(root, merge, { accept: [1, 129] });
    if (merged?.status === 129)
      throw new ReleaseError('GIT_FAILED', "The branch is behind its base, and this git can't try a merge.", {
        hint: 'Install git 2.38 or later, or merge the base into the branch.',
      });
    const tree = merged?.stdout.toString().split('\n')[0] ?? `${head}^{tree}`;
    const env = {
      GIT_AUTHOR_NAME: name,
      GIT_AUTHOR_EMAIL: email,
      GIT_COMMITTER_NAME: name,
      GIT_COMMITTER_EMAIL: email,
    };
    const args = ['commit-tree', '--no-gpg-sign', '-p', base, ...(title ? [] : ['-p', head]), tree];
    const [commit = ''] = await queryList(root, args, { env, input: title || 'Merge branch' });
    return await look(commit, merged?.status === 1);
  } finally {
    if (before === undefined) delete process.env.GIT_OBJECT_DIRECTORY;
    else process.env.GIT_OBJECT_DIRECTORY = before;
    scratch.remove();
  }
}
