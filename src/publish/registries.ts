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
import { groupBy, uniqueBy } from '../core/text/values.js';
import { publishFailed, type Artifact } from '../ecosystems/registry.js';
import type { TaggedRelease } from '../plan/publish/due.js';
import type { TargetAnswer, Wanted } from '../plan/publish/plan.js';
import { hasBuildHook, registryOf, targetOptions } from '../plan/publish/targets.js';
import { versionsAt } from '../read/committed.js';
import { commandArtifact } from './own-command.js';
import { isHighest, type PublishContext, type PublishTask, type Tree } from './task.js';

type WantedArtifact = Wanted & { artifact: Artifact };

/** What goes to the registries and to the user's own commands, dependencies first. */
export async function registryTasks(
  context: PublishContext,
  releases: readonly TaggedRelease[],
): Promise<PublishTask[]> {
  const { project } = context;
  const dependencies = groupBy(
    project.workspace?.dependencies.filter(({ dev }) => !dev) ?? [],
    ({ from }) => from,
  );
  const all = await wantedArtifacts(context, releases);
  const tasks = all.map((wanted): PublishTask => {
    const { pkg, target, artifact } = wanted;
    const needed = dependencies.get(pkg) ?? [];
    const isLeftOut = ({ to }: Dependency): boolean =>
      !all.some((other) => other.target === target && other.pkg === to);
    let built = artifact;
    return {
      ...wanted,
      waitsFor: (other) =>
        (other.target === target && artifact.needs?.includes(other.name)) ||
        needed.some(({ to }) => to === other.pkg),
      ask: () => answerOf(context, wanted, needed.filter(isLeftOut)),
      check: () => artifact.check?.(),
      async prepare(tree) {
        // A build may change what there is to send, and a worktree has other files.
        if (tree.isWorktree || hasBuildHook(project, pkg)) built = await artifactIn(context, tree, wanted);
        if (built.isPrivate) return 'skipped';
        built.check?.();
        return built.pack?.();
      },
      send: () => built.send(),
    };
  });
  return dependenciesFirst(tasks, (task) => tasks.filter((other) => task.waitsFor(other)));
}

async function wantedArtifacts(
  context: PublishContext,
  releases: readonly TaggedRelease[],
): Promise<WantedArtifact[]> {
  const all: WantedArtifact[] = [];
  for (const release of releases)
    for (const pkg of new Set([...membersOf(context.project.workspace, release.pkg), release.pkg]))
      for (const target of targetNames(pkg.settings).filter((name) => name !== 'forge'))
        for (const artifact of await forPackage(pkg, () => artifactsFor(context, release, pkg, target)))
          all.push({ release, pkg, target, name: artifact.name, artifact });
  // In fixed mode the root may be a member too.
  return uniqueBy(all, ({ target, artifact }) => `${target}\0${artifact.folder}`);
}

/** `needed` are its dependencies that this run doesn't send. */
async function answerOf(
  context: PublishContext,
  wanted: WantedArtifact,
  needed: readonly Dependency[],
): Promise<TargetAnswer> {
  const { release, pkg, target, artifact } = wanted;
  if (artifact.isPrivate) return { status: 'skipped' };
  if (await artifact.isThere?.()) return { status: 'already' };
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
      if (!other.isPrivate && (await other.isThere?.()) === false)
        lacks.push({ pkg: to, name: other.name, version });
  }
  const differing = await context.filesNotOfTag(wanted, artifact);
  return { status: 'pending', hasNoCheck: !artifact.isThere, differing, lacks };
}

/** The artifact as the tree has it now. */
async function artifactIn(
  context: PublishContext,
  tree: Tree,
  { release, pkg, target, artifact: { name, folder } }: WantedArtifact,
): Promise<Artifact> {
  const all = existsSync(tree.at(pkg.settings.cwd))
    ? await artifactsFor(context, release, pkg, target, tree)
    : [];
  const same = all.find((each) => each.folder === tree.at(folder)) ?? all.find((each) => each.name === name);
  if (same) return same;
  const hint = `If it has moved since, run \`git switch --detach ${shellWord(release.tag)}\`, and publish from there.`;
  throw publishFailed(`${release.tag} doesn't have ${name} in the folder that it has now.`, hint);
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
  if (!options || (release.snapshot && !registry?.takesSnapshots)) return [];
  if (registry) {
    const source = {
      folder,
      checkout: pkg.settings.cwd,
      version: release.version,
      versionInFiles: tree?.isWorktree ? release.version : pkg.source?.version,
      isAlone: !project.workspace,
      isHighest: isHighest(context, release),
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

/** The items with each after those that it needs. A cycle is cut where it is met. */
function dependenciesFirst<T>(items: readonly T[], needs: (item: T) => readonly T[]): T[] {
  const seen = new Set<T>();
  const sorted: T[] = [];
  const visit = (item: T): void => {
    if (seen.has(item)) return;
    seen.add(item);
    needs(item).forEach(visit);
    sorted.push(item);
  };
  items.forEach(visit);
  return sorted;
}
