import { withoutGenerated } from '../core/changelog/document.js';
import type { Uncommitted } from '../core/facts/facts.js';
import type { Files } from '../core/facts/files.js';
import type { Package, VersionFile } from '../core/facts/project.js';
import { decode } from '../core/text/encoding.js';
import type { FileRef } from '../core/updaters/edit.js';
import { relativePath } from '../system/files/paths.js';
import { readCommitted, readFiltered, readObjects } from '../system/git/objects.js';
import type { Repository } from '../system/git/repository.js';

/** The version that a file has in each of these commits, under the path that it has there. */
export async function versionsInCommits(
  repository: Repository,
  places: readonly { file: VersionFile; commit: string; path?: string }[],
): Promise<(string | undefined)[]> {
  const pathOf = (file: VersionFile): string => relativePath(repository.root, file.path);
  const objects = places.map(({ file, commit, path = pathOf(file) }) => `${commit}:${path}`);
  const blobs = await readObjects(repository, objects);
  const versions: (string | undefined)[] = [];
  for (const [index, { file, commit, path = pathOf(file) }] of places.entries()) {
    const stored = await versionIn(file, blobs[index]);
    // A git filter such as LFS or git-crypt stores other bytes than the working tree has.
    const isDoubtful = blobs[index] && !/^\d+(?:\.|$)/.test(stored ?? '');
    versions.push(isDoubtful ? await versionIn(file, await readFiltered(repository, commit, path)) : stored);
  }
  return versions;
}

/** The version that each of these files has in one commit. */
export function versionsAt(
  repository: Repository,
  commit: string,
  files: readonly VersionFile[],
): Promise<(string | undefined)[]> {
  const places = files.map((file) => ({ file, commit }));
  return versionsInCommits(repository, places);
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
    .map(({ changelog }) => changelog)
    .filter(({ path }) => status.get(path)?.unstaged);
  const [before, staged] = await Promise.all([
    versionsAt(repository, commit, changed),
    readCommitted(repository, ':0', changelogs),
  ]);
  const plain = (text = ''): string => withoutGenerated(text).replaceAll('\r\n', '\n').trimEnd();
  const isGenerated = ({ path }: FileRef, index: number): boolean =>
    staged[index] !== undefined && plain(decode(staged[index]).text) === plain(texts.get(path)?.text);
  return {
    bumped: new Set(changed.filter((file, index) => before[index] !== file.version)),
    generated: new Set(changelogs.filter(isGenerated).map(({ path }) => path)),
  };
}
