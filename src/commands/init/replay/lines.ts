import { looksLikeLockfile } from '../../../ecosystems/files.js';
import type { PlannedEdit } from '../../../plan/files/edits.js';
import { relativePath } from '../../../system/files/paths.js';
import { readFilesAt } from '../../../system/git/objects.js';
import type { Repository } from '../../../system/git/repository.js';
import { isOldToolsFile } from '../importers/index.js';
import type { Difference, Outcome } from './differences.js';
import type { PastRelease } from './past-releases.js';

/** Compares the lines that the edits change with those that the release changed. */
export async function compareLines(
  repository: Repository,
  edits: readonly PlannedEdit[],
  { lines, rewound, next, commit }: PastRelease,
): Promise<Pick<Outcome, 'differences' | 'kept'>> {
  const written = edits
    .map((edit) => ({ ...edit, path: relativePath(repository.root, edit.path) }))
    .filter(({ path }) => !looksLikeLockfile(path));
  const paths = written.map(({ path }) => path);
  const [atTag = [], later = []] = await Promise.all(
    [commit, next].map((at) => readFilesAt(repository, at, paths)),
  );
  const linesOf = (text = ''): string[] => text.split('\n').map((line) => line.trim());
  const overwritten = written.filter(({ path, before, after }, index) => {
    const given = new Set(lines.get(path)?.map(({ line }) => line - 1));
    const real = new Set([before, atTag[index]?.toString(), later[index]?.toString()].flatMap(linesOf));
    // A build number isn't put back before the replay, so only lines with a version are compared.
    return linesOf(after).some((line, at) => /\d\.\d/.test(line) && !real.has(line) && !given.has(at));
  });
  const results = new Map(written.map(({ path, after }) => [path, linesOf(after)]));
  const leftBehind = [...lines].filter(
    ([path, given]) =>
      !isOldToolsFile(path, rewound.get(path)?.toString()) &&
      given.some(({ line, was }) => (results.get(path)?.[line - 1] ?? was.trim()) === was.trim()),
  );
  return {
    kept: paths.filter((path) => lines.has(path)),
    differences: [
      ...leftBehind.map(([path]): Difference => ({ kind: 'leftBehind', subject: path })),
      ...overwritten.map(({ path }): Difference => ({ kind: 'overwritten', subject: path })),
    ],
  };
}
