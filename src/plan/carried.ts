import { withoutGenerated } from '../changelog/document.js';
import { relativePath } from '../files/paths.js';
import { readObjects } from '../git/objects.js';
import type { Repository } from '../git/repository.js';
import { writtenReleases } from '../project/package.js';
import type { VersionFile } from '../project/version-files.js';
import { decode } from '../text/encoding.js';
import type { Edit } from '../updaters/edit.js';
import type { Decision } from './decide.js';
import type { Survey } from './survey.js';
import { versionChanges } from './version-changes.js';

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

/**
 * Files that an earlier run or a person has bumped and not committed. They go into the release commit, so that the
 * tag isn't put on a commit that says another version.
 */
export async function carriedFiles(
  survey: Survey,
  decisions: readonly Decision[],
): Promise<Pick<Edit, 'path' | 'name'>[]> {
  const { project, repository, tip } = survey;
  const { tree } = project;
  const unbumped = decisions.filter(
    ({ track: { pkg, current }, version }) =>
      version === current && !pkg.settings.skip.commit && !pkg.settings.skip.files,
  );
  const changed = unbumped.flatMap(({ track }) => track.pkg.files).filter(({ path }) => tree.isChanged(path));
  const before = await committedVersions(repository, tip, changed);
  const bumped = changed.filter((file, index) => before[index] !== file.version);
  const files = await versionChanges(
    project,
    bumped.map((file) => ({ file, version: file.version })),
  );
  const changelogs = unbumped.flatMap(({ track: { pkg }, version }) => {
    const isPending = pkg.files.some((file) => bumped.includes(file)) && tree.isChanged(pkg.changelog.path);
    return isPending && writtenReleases(pkg, project)[0]?.version === version ? [pkg.changelog] : [];
  });
  return [...files.filter(({ path }) => tree.isChanged(path)), ...changelogs];
}

/** The changelogs whose only unstaged change is a generated Unreleased section, which is nobody's work. */
export async function merelyPreviewed(
  { project, repository }: Survey,
  decisions: readonly Decision[],
): Promise<Set<string>> {
  const paths = decisions
    .map(({ track }) => track.pkg.changelog.path)
    .filter((path) => project.tree.hasUnstagedChanges(path));
  const staged = await readObjects(
    repository,
    paths.map((path) => `:0:${relativePath(repository.root, path)}`),
  );
  const plain = (text = ''): string => withoutGenerated(text).replaceAll('\r\n', '\n').trimEnd();
  return new Set(
    paths.filter(
      (path, index) =>
        staged[index] && plain(decode(staged[index]).text) === plain(project.snapshot.text(path)),
    ),
  );
}
