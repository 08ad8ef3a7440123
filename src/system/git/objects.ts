import { relativePath } from '../files/paths.js';
import type { Repository } from './repository.js';
import { asLines, queryGit, queryList } from './run.js';
import { listPaths } from './spelling.js';

/** The objects that have been asked for since git was last started, and the answer to come. */
interface Batch {
  names: Set<string>;
  answer: Promise<Map<string, Buffer>>;
}

/** Makes a diff list its paths only, with a rename as two of them. */
export const PATHS_ONLY = ['-z', '--name-only', '--no-renames'];

const batches = new WeakMap<Repository, Batch>();

/** The content of each object (an id, or `commit:path`); undefined where there is none. Calls made side by side share one git. */
export async function readObjects(
  repository: Repository,
  names: readonly string[],
): Promise<(Buffer | undefined)[]> {
  if (names.length === 0) return [];
  const batch = batches.get(repository) ?? startBatch(repository);
  // A name with a line break can't be asked for in a batch.
  for (const name of names) if (!name.includes('\n')) batch.names.add(name);
  const found = await batch.answer;
  return names.map((name) => found.get(name));
}

/** `readObjects` for files of the working tree, as one commit has them. The commit `:0` is the index. */
export function readCommitted(
  repository: Repository,
  commit: string,
  files: readonly { path: string }[],
): Promise<(Buffer | undefined)[]> {
  const names = files.map(({ path }) => `${commit}:${relativePath(repository.root, path)}`);
  return readObjects(repository, names);
}

/** `readObjects` for any number of one commit's files. Git reads a folder anew for each `commit:path`, so many are looked up in one list. */
export async function readFilesAt(
  repository: Repository,
  commit: string,
  paths: readonly string[],
): Promise<(Buffer | undefined)[]> {
  const entries = paths.length > 100 ? await treeEntries(repository, commit) : [];
  const ids = new Map(entries.map(({ path, id }) => [path, id]));
  return readObjects(
    repository,
    paths.map((path) => ids.get(path) ?? `${commit}:${path}`),
  );
}

/** All that a commit has, in any folder. */
export async function treeEntries(
  { root }: Repository,
  commit: string,
): Promise<Record<'mode' | 'id' | 'path', string>[]> {
  return (await queryList(root, ['ls-tree', '-r', '-z', commit])).map((line) => {
    const [mode = '', , id = ''] = line.split(/[ \t]/, 3);
    return { mode, id, path: line.slice(line.indexOf('\t') + 1) };
  });
}

function startBatch(repository: Repository): Batch {
  const names = new Set<string>();
  const answer = Promise.resolve().then(async () => {
    batches.delete(repository);
    const { stdout } = await queryGit(repository.root, ['cat-file', '--batch=%(objectsize)'], {
      input: asLines(names),
    });
    const found = new Map<string, Buffer>();
    let offset = 0;
    for (const name of names) {
      const start = stdout.indexOf('\n', offset) + 1;
      const size = Number(stdout.toString('utf8', offset, start));
      offset = Number.isNaN(size) ? start : start + size + 1;
      if (!Number.isNaN(size)) found.set(name, stdout.subarray(start, start + size));
    }
    return found;
  });
  batches.set(repository, { names, answer });
  return { names, answer };
}

/** A file of a commit as a checkout would write it, through filters such as LFS or git-crypt. */
export async function readFiltered(
  { root }: Repository,
  commit: string,
  path: string,
): Promise<Buffer | undefined> {
  const { status, stdout } = await queryGit(root, ['cat-file', '--filters', `${commit}:${path}`], {
    accept: [128],
  });
  return status === 0 ? stdout : undefined;
}

export type Mark = 'assume-unchanged' | 'skip-worktree';

/** `git ls-files -v` shows skip-worktree as `S`, and assume-unchanged as a lower-case letter. */
const MARKS: Record<string, Mark[]> = { S: ['skip-worktree'], s: ['assume-unchanged', 'skip-worktree'] };

/** The paths of an index file whose changes git has been told not to look at. */
export async function markedPaths({ root }: Repository, indexFile: string): Promise<Map<string, Mark[]>> {
  const { stdout } = await queryGit(root, ['ls-files', '-v', '-z'], { env: { GIT_INDEX_FILE: indexFile } });
  const entries = `\0${stdout.toString()}`.matchAll(/\0([a-zS]) ([^\0]+)/g);
  return new Map(
    Array.from(entries, ([, tag = '', path = '']) => [path, MARKS[tag] ?? ['assume-unchanged']]),
  );
}

/** The paths that differ between two commits. */
export function changedPaths({ root }: Repository, from: string, to: string): Promise<string[]> {
  return queryList(root, ['diff-tree', '-r', ...PATHS_ONLY, from, to, '--']);
}

/** The paths whose staged content differs from HEAD's. */
export function stagedPaths({ root }: Repository): Promise<string[]> {
  return queryList(root, ['diff-index', '--cached', ...PATHS_ONLY, '--ita-invisible-in-index', 'HEAD', '--']);
}

/** An index file's entries, as `mode id stage` by path. */
export async function indexEntries({ root }: Repository, indexFile: string): Promise<Map<string, string>> {
  const lines = await queryList(root, ['ls-files', '--stage', '-z'], { env: { GIT_INDEX_FILE: indexFile } });
  return new Map(
    lines.map((line) => [line.slice(line.indexOf('\t') + 1), line.slice(0, line.indexOf('\t'))]),
  );
}

/** The paths that an index file has from `git add --intent-to-add`, which look like empty files among its entries. */
export function intendedPaths({ root }: Repository, indexFile: string): Promise<string[]> {
  return queryList(root, ['diff-files', '-z', '--name-only', '--diff-filter=A', '--ita-invisible-in-index'], {
    env: { GIT_INDEX_FILE: indexFile },
  });
}

/** The paths that match the globs and are new, changed or gone in the working tree, relative to `folder`. */
export function changedFiles(folder: string, globs: readonly string[]): Promise<string[]> {
  const pathspecs = globs.map((glob) =>
    glob.startsWith('!') ? `:(glob,exclude)${glob.slice(1)}` : `:(glob)${glob}`,
  );
  return listPaths(folder, ['ls-files', '-z', '--modified', '--others', '--exclude-standard'], pathspecs);
}

/** The tracked files that match the pathspecs, or all in `folder`, relative to it. */
export function trackedFiles(folder: string, pathspecs: readonly string[] = []): Promise<string[]> {
  return listPaths(folder, ['ls-files', '-z'], pathspecs);
}

/** A pack of these objects and of all that they lead to, but for what `head` has. */
export async function packObjects(
  { root }: Repository,
  names: readonly string[],
  head: string,
): Promise<Buffer> {
  const input = asLines([...names.filter((name) => !name.includes('\n')), `^${head}`]);
  return (await queryGit(root, ['pack-objects', '--revs', '--stdout', '-q'], { input })).stdout;
}

/** Those of these paths whose working file differs from the index. */
export async function unstagedPaths({ root }: Repository, paths: readonly string[]): Promise<string[]> {
  if (paths.length === 0) return [];
  const changed = new Set(await queryList(root, ['ls-files', '-z', '--modified']));
  return paths.filter((path) => changed.has(path));
}
