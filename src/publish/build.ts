import { join, posix, relative } from 'node:path';
import { hookFailed } from '../apply/hooks.js';
import { addWorktree, copyInto } from '../apply/transaction/worktrees.js';
import type { Hook, HookContext } from '../config/callbacks.js';
import { messageOf } from '../core/errors.js';
import { forPackage } from '../core/facts/project.js';
import { groupBy } from '../core/text/values.js';
import { someOf } from '../core/text/words.js';
import { REGISTRIES } from '../ecosystems/index.js';
import type { Upload } from '../plan/publish/plan.js';
import { hasBuildHook } from '../plan/publish/targets.js';
import { hookContext, hookVariables, ownerOf, scopesOf, type VersionChange } from '../plan/scopes.js';
import { foldersToGitRoot, relativePath } from '../system/files/paths.js';
import { stoppable } from './push.js';
import type { PublishContext, PublishTask, Tree } from './task.js';

/** Builds and packs each upload: in the checkout, or where that differs, in one worktree for each tagged commit. */
export async function buildAll(
  context: PublishContext,
  uploads: readonly Upload<PublishTask>[],
): Promise<void> {
  const { reporter, tools } = context;
  const withFiles = uploads.filter(({ tree }) => tree);
  const commitOf = ({ task, tree }: Upload<PublishTask>): string | undefined =>
    tree === 'worktree' ? task.release.commit : undefined;
  for (const [commit, group] of groupBy(withFiles, commitOf)) {
    const tree = commit
      ? await openWorktree(context, commit, group)
      : { isWorktree: false, at: (path: string) => path };
    const tasks = group.map(({ task }) => task);
    await runPrepublish(context, tree, tasks);
    tools.forgetFiles();
    for (const [index, { task, item }] of group.entries()) {
      reporter.progress(`Packing ${task.name} (${index + 1} of ${group.length})`);
      if ((await forPackage(task.pkg, () => task.prepare?.(tree))) === 'skipped') item.status = 'skipped';
    }
  }
}

async function openWorktree(
  { repository, reporter, signal }: PublishContext,
  commit: string,
  uploads: readonly Upload<PublishTask>[],
): Promise<Tree> {
  const tags = new Set(uploads.map(({ task }) => task.release.tag));
  const differing = new Set(uploads.flatMap((upload) => upload.differing));
  reporter.info(
    `Building ${someOf([...tags], 3)} in a temporary worktree, since the checkout differs in ${someOf([...differing], 3)}`,
  );
  const root = await addWorktree(repository, commit, stoppable({ signal, reporter }));
  const folders = new Set(uploads.flatMap(({ task }) => foldersToGitRoot(task.pkg.settings.cwd)));
  const logins = [...folders].flatMap((folder) =>
    REGISTRIES.flatMap(({ loginFiles }) => loginFiles).map((name) =>
      posix.join(relativePath(repository.root, folder), name),
    ),
  );
  copyInto(root, repository, logins);
  return { isWorktree: true, at: (path) => join(root, relative(repository.root, path)) };
}

/** Runs the root's hook once, and then that of each member that has something to send. */
async function runPrepublish(
  context: PublishContext,
  tree: Tree,
  tasks: readonly PublishTask[],
): Promise<void> {
  const { project } = context;
  const sent = new Set(
    tasks.flatMap(({ pkg }) => [pkg, ...(pkg.standsFor ?? [])]).map(({ settings }) => settings),
  );
  const built = tasks.filter(({ pkg }) => hasBuildHook(project, pkg)).map(({ release }) => release);
  const releases: VersionChange[] = [];
  for (const release of new Set(built)) releases.push({ ...release, notes: await context.notesOf(release) });
  for (const scope of scopesOf(project, releases)) {
    const { name, settings } = scope;
    const hook = (name === undefined || sent.has(settings)) && settings.scripts.prepublish;
    const told = { ...hookContext(scope), cwd: tree.at(settings.cwd) };
    if (hook) await forPackage(ownerOf(scope), () => runBuildHook(context, hook, told, name));
  }
}

async function runBuildHook(
  { reporter, tools }: PublishContext,
  hook: Hook,
  told: HookContext,
  member: string | undefined,
): Promise<void> {
  reporter.info(`Running lifecycle script "prepublish"${member ? ` of ${member}` : ''}`);
  if (typeof hook === 'string') {
    const env = hookVariables(told, tools.scratch.file('notes.md', told.notes));
    const { ok, output } = await tools.run(hook, undefined, { cwd: told.cwd, shown: true, env });
    if (!ok) throw hookFailed('prepublish', `failed: ${hook}\n${reporter.isSilent ? output : ''}`.trimEnd());
    return;
  }
  try {
    await hook(told);
  } catch (cause) {
    throw hookFailed('prepublish', `failed: ${messageOf(cause)}`, cause);
  }
}
