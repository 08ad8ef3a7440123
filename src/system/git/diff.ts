import { MIB } from '../../core/limits.js';
import { attempt, chunks } from '../../core/text/values.js';
import { PATHS_ONLY } from './objects.js';
import type { Repository } from './repository.js';
import { asLines, queryGit, queryList } from './run.js';
import { listPaths } from './spelling.js';

/** Some lines of a file that a commit replaced with others. */
export interface Hunk {
  path: string;
  /** The number of the first added line. */
  line: number;
  removed: string[];
  added: string[];
}

/** A release that also commits its build output may have a diff of any size. */
const MOST_BYTES = 16 * MIB;
const PATCH = [
  '-r',
  '-p',
  '-U0',
  '--no-renames',
  '--no-textconv',
  '--no-ext-diff',
  '--diff-filter=M',
  '--diff-merges=first-parent',
];

/** The hunks of each commit in the files that it modifies, or that differ from those of `since`. Files with a name in `except` are left out. */
export async function readHunks(
  { root }: Repository,
  commits: readonly string[],
  except: readonly string[],
  since?: string,
): Promise<Map<string, Hunk[]>> {
  const byCommit = new Map(commits.map((commit) => [commit, [] as Hunk[]]));
  if (commits.length === 0) return byCommit;
  const output: Buffer[] = [];
  let size = 0;
  const pathspecs = except.map((name) => `:(exclude,glob,icase)**/${name}`);
  await queryGit(root, ['diff-tree', '--stdin', ...PATCH, '--', ...pathspecs], {
    input: asLines(Array.from(byCommit.keys(), (commit) => (since ? `${commit} ${since}` : commit))),
    config: ['core.quotePath=false'],
    // A partial clone that is offline lacks the old files.
    accept: [128],
    onData: (chunk) => (size += chunk.length) < MOST_BYTES && output.push(chunk),
  });
  let hunks: Hunk[] = [];
  let hunk: Hunk | undefined;
  let path = '';
  for (const text of Buffer.concat(output).toString().split('\n')) {
    if (text.startsWith('@@'))
      hunks.push((hunk = { path, line: Number(/\+(\d+)/.exec(text)?.[1]), removed: [], added: [] }));
    else if (hunk && /^[-+\\]/.test(text))
      hunk[text.startsWith('+') ? 'added' : 'removed'].push(text.slice(1));
    else if (text.startsWith('+++ ')) path = unquoted(text.slice(4)).slice('b/'.length);
    else [hunks, hunk] = [byCommit.get(text.slice(0, 64).split(' ')[0] ?? '') ?? hunks, undefined];
  }
  return byCommit;
}

function unquoted(name: string): string {
  return name.startsWith('"') ? (attempt(() => JSON.parse(name) as string) ?? name) : name.replace(/\t$/, '');
}

/** The tracked text files below `folder` that hold any of these words, relative to it. */
export function filesContaining(folder: string, words: readonly string[]): Promise<string[]> {
  const flags = ['-l', '-z', '-I', '-F', '--no-color', '--no-full-name'];
  const patterns = words.flatMap((word) => ['-e', word]);
  return listPaths(folder, ['grep', ...flags, ...patterns], [], { accept: [1, 128] });
}

/** The files that a commit renames, against its first parent. */
export async function readRenames(
  { root }: Repository,
  commit: string,
  parent: string,
): Promise<[from: string, to: string][]> {
  const flags = ['-r', '-z', '--name-status', '--find-renames=30%', '-l2000', '--diff-filter=R'];
  const fields = await queryList(root, ['diff-tree', ...flags, parent, commit, '--'], { accept: [128] });
  return chunks(fields, 3).map(([, from = '', to = '']) => [from, to]);
}

/** How the working tree differs from a commit. Ignored files don't count. */
export async function differencesFrom(
  { root }: Repository,
  commit: string,
): Promise<Record<'changed' | 'untracked', string[]>> {
  const [changed, untracked] = await Promise.all([
    queryList(root, ['diff', ...PATHS_ONLY, '--no-ext-diff', '--no-relative', commit, '--'], {
      config: ['diff.autoRefreshIndex=true'],
    }),
    queryList(root, ['ls-files', '-z', '--others', '--exclude-standard']),
  ]);
  return { changed, untracked };
}

/** A line for each file that differs between two commits, with its modes and object ids. */
export function rawChanges({ root }: Repository, from: string, to: string): Promise<string[]> {
  return queryList(root, ['diff-tree', '-r', '--raw', '--no-abbrev', '--no-renames', from, to, '--'], {
    config: ['core.quotePath=true'],
  });
}

/** The paths that a commit changes. A merge's `own` are those that it takes from neither side. */
export function pathsChangedBy(
  { root }: Repository,
  commit: string,
  ofMerge: 'own' | 'first-parent',
): Promise<string[]> {
  const merges = ofMerge === 'own' ? '--cc' : '--diff-merges=first-parent';
  return queryList(root, ['diff-tree', '-r', ...PATHS_ONLY, '--no-commit-id', merges, commit, '--']);
}
