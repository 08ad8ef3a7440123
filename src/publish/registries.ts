import { existsSync } from 'node:fs';
import type { CommandTarget } from '../config/shapes.js';
import {
  forPackage,
  membersOf,
  targetNames,
  versionInFiles,
  type Dependency,
  type Package,
} from '../core/facts/project.js';
import { shellWord } from '../core/text/shell.js';
import { groupBy } from '../core/text/values.js';
import { REGISTRIES } from '../ecosystems/index.js';
import { dependenciesFirst, publishFailed, type Artifact, type Registry } from '../ecosystems/registry.js';
import type { TaggedRelease } from '../plan/publish/due.js';
import { hasBuildHook, type TargetAnswer, type Wanted } from '../plan/publish/plan.js';
import { isSnapshotTarget } from '../plan/publish/snapshot.js';
import { versionsAt } from '../read/committed.js';
import { commandArtifact } from './own-command.js';
import { targetOptions, type PublishTask, type PublishContext, type Tree } from './task.js';

/** What goes to the registries and to the user's own commands, dependencies first. */
export async function registryTasks(
  context: PublishContext,
  releases: readonly TaggedRelease[],
): Promise<PublishTask[]> {
  const { workspace } = context.project;
  const needed = groupBy(workspace?.dependencies.filter(({ dev }) => !dev) ?? [], ({ from }) => from);
  const all: (PublishTask & { artifact: Artifact })[] = [];
  for (const release of releases)
    for (const pkg of new Set([...membersOf(workspace, release.pkg), release.pkg]))
      for (const target of targetNames(pkg.settings).filter((name) => name !== 'forge'))
        for (const artifact of await forPackage(pkg, () => artifactsFor(context, release, pkg, target))) {
          // In fixed mode the root may be a member too.
          if (all.some((other) => other.target === target && other.artifact.folder === artifact.folder))
            continue;
          const isNeeded = (other: PublishTask): boolean =>
            (other.target === target && artifact.needs?.includes(other.name)) ||
            (needed.get(pkg)?.some(({ to }) => to === other.pkg) ?? false);
          // A build may change what there is to send, and a worktree has other files.
          let built = artifact;
          const task: PublishTask = {
            release,
            pkg,
            target,
            name: artifact.name,
            waitsFor: isNeeded,
            look() {
              const isSent = ({ to }: Dependency): boolean =>
                all.some((other) => other.target === target && other.pkg === to);
              return answerOf(
                context,
                task,
                artifact,
                needed.get(pkg)?.filter((each) => !isSent(each)) ?? [],
              );
            },
            check: () => artifact.check?.(),
            async prepare(tree) {
              if (tree.isWorktree || hasBuildHook(context.project, pkg))
                built = await twinIn(context, tree, task, artifact);
              if (built.isPrivate) return 'skipped';
              built.check?.();
              return built.pack?.();
            },
            send: () => built.send(),
          };
          all.push({ ...task, artifact });
        }
  return dependenciesFirst(all, (task) => all.filter((other) => task.waitsFor(other)));
}

/** `needed` are its dependencies that this run doesn't send. */
async function answerOf(
  context: PublishContext,
  task: Wanted,
  artifact: Artifact,
  needed: readonly Dependency[],
): Promise<TargetAnswer> {
  const { release, pkg, target } = task;
  if (artifact.isPrivate) return { status: 'skipped' };
  if (await artifact.isThere()) return { status: 'already' };
  // In fixed mode, a member that has been added since waits for the next release.
  const { commit } = release;
  const own = pkg === release.pkg || commit === context.git.head ? undefined : pkg.source;
  if (own && commit && !(await versionsAt(context.repository, commit, [own]))[0])
    return { status: 'skipped' };
  const lacks: TargetAnswer['lacks'] = [];
  for (const { to, peer } of registryOf(pkg, target) ? needed : []) {
    const version = peer ? undefined : versionInFiles(to);
    if (!version || !registryOf(to, target)) continue;
    for (const other of await artifactsFor(context, { ...release, pkg: to, version }, to, target))
      if (!other.isPrivate && (await other.isThere()) === false)
        lacks.push({ pkg: to, name: other.name, version });
  }
  const differing = await context.filesNotOfTag(task, artifact);
  return { status: 'pending', cannotTell: artifact.cannotTell, differing, lacks };
}

/** The artifact as the tree has it now. */
async function twinIn(
  context: PublishContext,
  tree: Tree,
  { release, pkg, target }: Wanted,
  { name, folder }: Artifact,
): Promise<Artifact> {
  const all = existsSync(tree.at(pkg.settings.cwd))
    ? await artifactsFor(context, release, pkg, target, tree)
    : [];
  const twin = all.find((each) => each.folder === tree.at(folder)) ?? all.find((each) => each.name === name);
  if (twin) return twin;
  const hint = `If it has moved since, run \`git switch --detach ${shellWord(release.tag)}\`, and publish from there.`;
  throw publishFailed(`${release.tag} doesn't have ${name} in the folder that it has now.`, hint);
}

/** A target with a `run` is the user's own command, whatever its name. */
function registryOf(pkg: Package, target: string): Registry | undefined {
  if (targetOptions<CommandTarget>(pkg, target)?.run) return undefined;
  return REGISTRIES.find((each) => each.target === target);
}

async function artifactsFor(
  context: PublishContext,
  release: TaggedRelease,
  pkg: Package,
  target: string,
  tree?: Tree,
): Promise<Artifact[]> {
  const folder = tree?.at(pkg.settings.cwd) ?? pkg.settings.cwd;
  const { project, tools } = context;
  const options = targetOptions(pkg, target);
  const registry = registryOf(pkg, target);
  if (!options || (release.snapshot && !isSnapshotTarget(pkg, target))) return [];
  if (registry) {
    const source = {
      folder,
      checkout: pkg.settings.cwd,
      version: release.version,
      versionInFiles: tree?.isWorktree ? release.version : pkg.source?.version,
      isAlone: !project.workspace,
      isHighest: context.isHighest(release),
      commit: release.commit,
      snapshot: release.snapshot,
      isWorktree: tree?.isWorktree === true,
    };
    return registry.artifactsOf(source, options, tools);
  }
  // In fixed mode there is one release, so the root's command runs once, as its hooks do.
  const isInherited = pkg !== release.pkg && pkg.options?.targets?.[target] === undefined;
  return isInherited
    ? []
    : [commandArtifact(context, release, pkg, target, options as CommandTarget, folder)];
}
