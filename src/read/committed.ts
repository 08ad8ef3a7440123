import { withoutGenerated } from '../changelog/document.js';
import type { Uncommitted } from '../facts/facts.js';
import type { Files } from '../facts/files.js';
import type { Package, VersionFile } from '../facts/project.js';
import { relativePath } from '../files/paths.js';
import { readObjects } from '../git/objects.js';
import type { Repository } from '../git/repository.js';
import { decode } from '../text/encoding.js';

/** The version that each file has in a commit: null if the commit lacks it, undefined if it can't be told. */
export async function committedVersions(
  repository: Repository,
  commit: string,
  files: readonly VersionFile[],
): Promise<(string | null | undefined)[]> {
  const blobs = await readObjects(
    repository,
    files.map(({ path }) => `${commit}:${relativePath(repository.root, path)}`),
  );
  return Promise.all(
    files.map(async ({ updater }, index) => {
      const blob = blobs[index];
      try {
        return blob ? ((await updater.read(decode(blob).text)) ?? null) : null;
      } catch {
        // A git filter such as LFS or git-crypt stores other bytes than the working tree has.
        return undefined;
      }
    }),
  );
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
    committedVersions(repository, commit, changed),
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
