import { join } from 'node:path';
import type { Package } from '../core/facts/project.js';
import { decode } from '../core/text/encoding.js';
import { rememberTexts } from '../core/text/lazy.js';
import { toArray } from '../core/text/values.js';
import { REGISTRIES } from '../ecosystems/index.js';
import { hasBuildHook } from '../plan/publish/targets.js';
import { versionsAt } from '../read/committed.js';
import { ownerFinder } from '../read/history/ownership.js';
import { isInside, relativePath } from '../system/files/paths.js';
import { readText } from '../system/files/read.js';
import { differencesFrom } from '../system/git/diff.js';
import { readCommitted } from '../system/git/objects.js';
import type { PublishContext, RemoteContext } from './task.js';

function isLoginFile(path: string): boolean {
  return REGISTRIES.some(({ loginFiles }) => loginFiles.some((name) => `/${path}`.endsWith(`/${name}`)));
}

/** Gives `filesNotOfTag`, which asks git once for each tagged commit. */
export function checkoutComparer(context: RemoteContext): PublishContext['filesNotOfTag'] {
  const { project, repository } = context;
  const { root } = repository;
  const ownerOf = project.workspace && ownerFinder(project.workspace, root);
  // A rebase merge puts edits to the notes after the commit that is tagged.
  const changelogs = new Set(project.packages.map(({ changelog }) => relativePath(root, changelog.path)));
  const differencesOf = rememberTexts((commit) => differencesFrom(repository, commit));
  return async ({ release: { commit }, pkg }, artifact) => {
    if (!commit) return [];
    const { changed, untracked } = await differencesOf(commit);
    const isLater = commit !== context.git.head;
    const counts = (path: string): boolean => !isLoginFile(path) && !(isLater && changelogs.has(path));
    const isOwn = (path: string): boolean =>
      (!pkg.isMember || ownerOf?.(path) === pkg) && isInside(artifact.folder, join(root, path));
    // A build may read any file of the repository.
    if (hasBuildHook(project, pkg)) return [...changed, ...untracked].filter(counts);
    const added = untracked.filter(isOwn);
    const packed = new Set(added.length ? await artifact.contents?.() : []);
    const isPacked = (path: string): boolean => packed.has(relativePath(artifact.folder, join(root, path)));
    const inputs = isLater ? await changedInputs(context, pkg, commit) : [];
    return [...new Set([...changed.filter(isOwn), ...added.filter(isPacked), ...inputs])].filter(counts);
  };
}

/** What packing takes from outside the package's folder, and has changed since a commit: the root's tables, and siblings' versions. */
async function changedInputs(
  { project: { workspace, settings }, repository }: RemoteContext,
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
