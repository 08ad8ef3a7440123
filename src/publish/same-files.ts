import { join } from 'node:path';
import { ReleaseError } from '../core/errors.js';
import type { Package } from '../core/facts/project.js';
import { decode } from '../core/text/encoding.js';
import { toArray } from '../core/text/values.js';
import { shellWord, someOf } from '../core/text/words.js';
import { REGISTRIES } from '../ecosystems/index.js';
import type { Artifact } from '../ecosystems/registry.js';
import { versionsAt } from '../read/committed.js';
import { ownerFinder } from '../read/history/ownership.js';
import { relativePath } from '../system/files/paths.js';
import { readText } from '../system/files/read.js';
import { differencesFrom } from '../system/git/diff.js';
import { branchName } from '../system/git/head.js';
import { readCommitted } from '../system/git/objects.js';
import { unpushedAmong } from '../system/git/remote.js';
import type { PublishTask, PublishContext } from './task.js';

function isLoginFile(path: string): boolean {
  return REGISTRIES.some(({ loginFiles }) => loginFiles.some((name) => `/${path}`.endsWith(`/${name}`)));
}

/** The package's files that aren't those of its tag. Before the release is made, they must be HEAD's but for what it writes. */
export async function filesNotOfTag(
  context: PublishContext,
  { release, pkg }: PublishTask,
  artifact: Pick<Artifact, 'folder' | 'contents'>,
): Promise<string[]> {
  const { project, repository, git } = context;
  const { workspace } = project;
  const ownerOf = workspace && pkg.isMember ? ownerFinder(workspace, repository.root) : () => pkg;
  const isOwn = (path: string): boolean => ownerOf(path) === pkg && !isLoginFile(path);
  const inFolder = (path: string): string => relativePath(artifact.folder, join(repository.root, path));
  const folder = relativePath(repository.root, artifact.folder);
  const { changed, untracked } = await differencesFrom(repository, release.commit ?? git.head, folder);
  const added = untracked.filter(isOwn).map(inFolder);
  const packed = new Set(added.length ? await artifact.contents?.() : []);
  const mayChange = (name: string): boolean =>
    !release.commit && [...pkg.files, pkg.changelog].some(({ path }) => path === join(artifact.folder, name));
  // A rebase merge puts edits to the notes after the commit that is tagged.
  const isLaterWording = (name: string): boolean =>
    release.commit !== git.head && join(artifact.folder, name) === pkg.changelog.path;
  const inputs =
    release.commit && release.commit !== git.head ? await changedInputs(context, pkg, release.commit) : [];
  const differing = [...changed.filter(isOwn).map(inFolder), ...added.filter((name) => packed.has(name))];
  return [...differing, ...inputs].filter((name) => !mayChange(name) && !isLaterWording(name));
}

export async function requireTagsFiles(
  context: PublishContext,
  task: PublishTask,
  artifact: Artifact,
): Promise<void> {
  const { notesFile } = context.project;
  const { release } = task;
  const differing = await filesNotOfTag(context, task, artifact);
  if (differing.length === 0) return;
  const elsewhere = release.commit === context.git.head ? undefined : release.commit;
  const isNotes = notesFile && differing.includes(relativePath(artifact.folder, notesFile.path));
  const message = `${artifact.name} can't be published from files that differ from those of ${release.tag}: ${someOf(differing)}.`;
  const hint = elsewhere
    ? `Run \`${await commandToReach(context, elsewhere)}\`, build, and publish from there.`
    : `Stash or remove those changes, or let git ignore ${isNotes ? 'the notes file' : 'the files that a build makes'}.`;
  throw new ReleaseError('DIRTY_FILE', message, { hint });
}

/** What packing takes from outside the package's folder, and has changed since a commit: the root's tables, and siblings' versions. */
async function changedInputs(
  { project: { workspace, settings }, repository }: PublishContext,
  pkg: Package,
  commit: string,
): Promise<string[]> {
  const siblings = (workspace?.dependencies ?? []).flatMap(({ from, to, dev, range }) =>
    from === pkg && !dev && /^workspace:[*^~]$/.test(range) ? toArray(to.source) : [],
  );
  const then = await versionsAt(repository, commit, siblings);
  const changed = siblings
    .filter(({ version }, index) => version !== then[index])
    .map(({ entry }) => entry.filename);
  for (const { tables, users } of workspace?.sharedTables ?? []) {
    const used = [...users].flatMap(([id, packages]) => (packages.includes(pkg) ? [id] : []));
    for (const filename of used.length ? tables.files : []) {
      const path = join(settings.cwd, filename);
      const [old] = await readCommitted(repository, commit, [{ path }]);
      const [before, now] = [old && decode(old).text, readText(path)].map((text) =>
        text ? tables.entries(text, filename) : undefined,
      );
      if (used.some((id) => before?.get(id) !== now?.get(id))) changed.push(filename);
    }
  }
  return changed;
}

/** A detached HEAD has no branch to push, so a commit that the remote lacks has to go first. */
async function commandToReach({ repository, git }: PublishContext, commit: string): Promise<string> {
  const detach = `git switch --detach ${commit.slice(0, 12)}`;
  if (!git.pushRemote || git.ref === 'HEAD') return detach;
  const unpushed = await unpushedAmong(repository, git.pushRemote, ['unknown'], [commit]);
  const branch = branchName(git.ref);
  return unpushed.size ? `git push ${shellWord(git.pushRemote)} ${shellWord(branch)} && ${detach}` : detach;
}
