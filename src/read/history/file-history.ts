import type { RawCommit } from '../../core/commits/types.js';
import { followFile, readLog, type FileChange } from '../../system/git/log.js';
import type { Repository } from '../../system/git/repository.js';

interface Question {
  path: string;
  most: number;
}

/** The questions about one tip that have come since git was last started, and the commits that change each path. */
interface Batch {
  questions: Question[];
  changes: Promise<Map<string, RawCommit[]> | undefined>;
}

/** For so few files, git's own search is quicker than a list of all that each commit changes. */
const FEW = 4;

const batches = new WeakMap<Repository, Map<string, Batch>>();

/** The newest first-parent commits that change a file, through renames. Many questions that are asked side by side share one walk. */
export async function fileHistory(
  repository: Repository,
  tip: string,
  path: string,
  most: number,
): Promise<FileChange[]> {
  const open = batches.get(repository) ?? new Map<string, Batch>();
  const questions: Question[] = [];
  const batch = open.get(tip) ?? {
    questions,
    changes: Promise.resolve().then(() => {
      open.delete(tip);
      return questions.length > FEW ? walk(repository, tip, questions) : undefined;
    }),
  };
  batches.set(repository, open.set(tip, batch));
  batch.questions.push({ path, most });
  const changes = await batch.changes;
  const commits = changes?.get(path)?.slice(0, most) ?? [];
  const added = commits.findIndex((commit) => commit.added?.includes(path));
  // A file that came in as others went may have been renamed.
  if (!changes || commits[added]?.deleted) return followFile(repository, tip, path, most);
  return commits.slice(0, added + 1 || undefined).map(({ hash }) => ({ hash, path }));
}

/** Reads ever longer stretches of the first-parent line, until each question has its answer. */
async function walk(
  repository: Repository,
  tip: string,
  questions: readonly Question[],
): Promise<Map<string, RawCommit[]>> {
  const changes = new Map(questions.map(({ path }) => [path, [] as RawCommit[]]));
  const added = new Set<string>();
  const isOpen = ({ path, most }: Question): boolean =>
    !added.has(path) && (changes.get(path)?.length ?? 0) < most;
  let head: string | undefined = tip;
  for (let count = 256; head && questions.some(isOpen); count *= 2) {
    const request = { heads: [head], floors: [], messageFormat: '', paths: true, firstParents: count };
    const commits: RawCommit[] = await readLog(repository, request);
    for (const commit of commits) {
      for (const path of commit.paths ?? []) changes.get(path)?.push(commit);
      for (const path of commit.added ?? []) added.add(path);
    }
    head = commits.at(-1)?.parents[0];
  }
  return changes;
}
