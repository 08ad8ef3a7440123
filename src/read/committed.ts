import { withoutGenerated } from '../core/changelog/document.js';
import type { Uncommitted } from '../core/facts/facts.js';
import type { Files } from '../core/facts/files.js';
import type { Package, VersionFile } from '../core/facts/project.js';
import { relativePath } from '../system/files/paths.js';
import { readFiltered, readObjects } from '../system/git/objects.js';
import type { Repository } from '../system/git/repository.js';
import { decode } from '../core/text/encoding.js';

/** The version that a file has in each of these commits, under the path that it has there. */
export async function versionsInCommits(
  repository: Repository,
  places: readonly { file: VersionFile; commit: string; path?: string }[],
): Promise<(string | undefined)[]> {
  const named = places.map((place) => ({
    ...place,
    path: place.path ?? relativePath(repository.root, place.file.path),
  }));
  const blobs = await readObjects(
    repository,
    named.map(({ commit, path }) => `${commit}:${path}`),
  );
  const versions: (string | undefined)[] = [];
  for (const [index, { file, commit, path }] of named.entries()) {
    const stored = await versionIn(file, blobs[index]);
    // A git filter such as LFS or git-crypt stores other bytes than the working tree has.
    const isDoubtful = blobs[index] && !/^\d+(?:\.|$)/.test(stored ?? '');
    versions.push(isDoubtful ? await versionIn(file, await readFiltered(repository, commit, path)) : stored);
  }
  return versions;
}

async function versionIn({ updater }: VersionFile, bytes: Buffer | undefined): Promise<string | undefined> {
  try {
    return bytes && (await updater.read(decode(bytes).text));
  } catch {
    return undefined;
  }
}

export async function readUncommitted(
  repository: Repository,
  commit: string,
  packages: readonly Package[],
  { status, texts }: Files,
): Promise<Uncommitted> {
  const changed = packages.flatMap(({ files }) => files).filter(({ path }) => status.get(path)?.changed);
  const changelogs = packages
    .map(({ changelog }) => changelog.path)
    .filter((path) => status.get(path)?.unstaged);
  const [before, staged] = await Promise.all([
    versionsInCommits(
      repository,
      changed.map((file) => ({ file, commit })),
    ),
    readObjects(
      repository,
      changelogs.map((path) => `:0:${relativePath(repository.root, path)}`),
    ),
  ]);
  const plain = (text = ''): string => withoutGenerated(text).replaceAll('\r\n', '\n').trimEnd();
  const isGenerated = (path: string, index: number): boolean =>
    staged[index] !== undefined && plain(decode(staged[index]).text) === plain(texts.get(path)?.text);
  return {
    bumped: new Set(changed.filter((file, index) => before[index] !== file.version)),
    generated: new Set(changelogs.filter(isGenerated)),
  };
}
