import { posix } from 'node:path';
import { groupBy } from '../../../core/text/values.js';
import { DETECTED_MANIFESTS } from '../../../core/updaters/registry.js';
import { offsetsOf } from '../../../core/updaters/places.js';
import { commitIds } from '../../../core/versioning/tags.js';
import { LOCKFILE_GLOBS } from '../../../ecosystems/files.js';
import { ecosystemsIn } from '../../../read/project/candidates.js';
import { relativePath } from '../../../system/files/paths.js';
import { readHunks, type Hunk } from '../../../system/git/diff.js';
import { trackedFiles } from '../../../system/git/objects.js';
import { isChangelog } from '../files.js';
import type { ProjectReader } from '../project-reader.js';
import { numericPart, type VersionTag } from './tag-style.js';

/** How many of a series' newest releases tell whose it is. */
const SAMPLED = 3;

/**
 * The folder of each series of tags, by its prefix: the one whose files its releases gave their version, or else the one
 * that it is named after. A series whose folder is gone, or that fits two equally, has none.
 */
export async function foldersOfSeries(
  reader: ProjectReader,
  tags: readonly VersionTag[],
): Promise<Map<string, string>> {
  const { repository, cwd } = reader;
  const series = [...groupBy(tags, ({ prefix }) => prefix)].map(
    ([prefix, own]) => [prefix, own.slice(0, SAMPLED)] as const,
  );
  if (!repository || series.length === 0) return new Map();
  const sampled = [...new Set(series.flatMap(([, own]) => commitIds(own)))];
  const [hunks, tracked] = await Promise.all([
    readHunks(repository, sampled, LOCKFILE_GLOBS),
    trackedFiles(cwd),
  ]);
  const filesIn = groupBy(tracked, (path) => posix.dirname(path));
  const folders = new Set([...filesIn.keys()].flatMap(upFrom));
  const byLastWord = groupBy(folders, (folder) => wordsOf(folder).at(-1));
  const isSign = (path: string): boolean =>
    isChangelog(path) || DETECTED_MANIFESTS.includes(posix.basename(path));
  const known = new Map([['.', true]]);
  const isPackage = (folder: string): boolean => {
    const files = filesIn.get(folder);
    if (files && !known.has(folder))
      known.set(folder, files.some(isSign) || ecosystemsIn(`${cwd}/${folder}`, reader.cache).length > 0);
    return known.get(folder) === true;
  };
  // A folder that is gone stands for itself: its files must not count for the package around it.
  const packageOf = ({ path }: Hunk): string => {
    const folder = posix.dirname(relativePath(cwd, `${repository.root}/${path}`));
    return (folders.has(folder) && upFrom(folder).find(isPackage)) || folder;
  };
  const matches = series.flatMap(([prefix, own]) => {
    const changed = own.flatMap(({ commit, version }) => {
      const given = hunks.get(commit)?.filter((hunk) => gives(hunk, numericPart(version))) ?? [];
      return [...new Set(given.map(packageOf))];
    });
    const name = wordsOf(prefix.replace(/(?<![a-z])v$/i, ''));
    const counts = groupBy(changed, (folder) => folder);
    const named = (byLastWord.get(name.at(-1)) ?? []).filter((folder) => likeness(name, folder) >= 1);
    const scoreOf = (folder: string): number =>
      (counts.get(folder)?.length ?? 0) + 2 * likeness(name, folder) + Number(isPackage(folder)) / 10;
    const [best, second] = (counts.size ? [...counts.keys()] : named).sort((a, b) => scoreOf(b) - scoreOf(a));
    if (!best || !folders.has(best) || (second && scoreOf(second) === scoreOf(best))) return [];
    return [[prefix, best] as const];
  });
  return new Map(matches);
}

/** Whether the hunk writes the version as its file's own: in a changelog's heading, or in the place of another number. */
function gives({ path, added, removed }: Hunk, version: string): boolean {
  const lines = added.filter((line) => line.includes(version) && offsetsOf(line, version).length > 0);
  if (isChangelog(path)) return lines.some((line) => /^(?:#|\[?v?\d)/.test(line));
  return removed.length > 0 && lines.some((line) => /version|^v?\d/i.test(line));
}

/** From 1 up where the name ends in the folder's name, and below that by the words that they share. */
function likeness(name: readonly string[], folder: string): number {
  const [all, last] = [wordsOf(folder), wordsOf(posix.basename(folder))];
  const shared = all.filter((word) => name.includes(word)).length;
  const endsInIt = last.length > 0 && name.slice(-last.length).join() === last.join();
  return Number(endsInIt) + shared / (name.length + all.length + 1);
}

function wordsOf(name: string): string[] {
  return name.toLowerCase().match(/[\p{L}\d]+/gu) ?? [];
}

/** The folder and those around it, up to `.`. */
function upFrom(folder: string): string[] {
  return folder === '.' ? [folder] : [folder, ...upFrom(posix.dirname(folder))];
}
