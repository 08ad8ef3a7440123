import { posix, resolve } from 'node:path';
import type { Dependency, Package, Workspace } from '../../core/facts/project.js';
import type { Folder } from '../../core/formats/format.js';
import { groupBy, toArray } from '../../core/text/values.js';
import type { DependencyRules, Requirement, WorkspaceRules } from '../../ecosystems/ecosystem.js';
import { npm } from '../../ecosystems/npm/index.js';
import { realPath } from '../../system/files/paths.js';
import { manifestIn } from './members.js';

/** A member that isn't released by itself, and takes its version from a package: its parent. */
export interface Submodule {
  path: string;
  parent: Package;
  /** It is released as a part of the parent, so a package that depends on it depends on the parent. */
  isPart: boolean;
}

/** What the manifests in `folders` need of the workspace's own packages. */
export function findDependencies(
  cwd: string,
  folders: readonly string[],
  packages: readonly Package[],
  root: Folder,
  submodules: readonly Submodule[],
): Dependency[] {
  const packageAt = new Map(packages.map((pkg) => [pkg.path, pkg]));
  const targets = [
    ...packages.map((pkg): Submodule => ({ path: pkg.path, parent: pkg, isPart: true })),
    ...submodules,
  ];
  return rulesAmong(packages).flatMap(([workspace, rules]) => {
    const byName = groupBy(targets, ({ path }) => {
      const name = rules.nameIn
        ? rules.nameIn(root.from(path))
        : readManifest(root, path, workspace, (text) => workspace.nameOf(text));
      return name && (rules.normalName?.(name) ?? name);
    });
    const starMissesPrereleases = rules.starMissesPrereleases?.(root) ?? false;
    // A range that the member doesn't fit asks for an older release from the registry.
    const means = ({ local, range }: Requirement, { source }: Package): boolean =>
      local || range === '*' || !source || rules.allows(range, source.version);
    return folders.flatMap((folder) => {
      const manifestFolder = folder === '.' ? '' : folder;
      const from = packageAt.get(folder);
      const own = from ?? submodules.find(({ path, isPart }) => isPart && path === folder)?.parent;
      const shared = { rules, starMissesPrereleases, manifestFolder, from };
      const names = rules.filesIn?.(root.from(folder)) ?? toArray(manifestIn(root, folder, workspace));
      return names.flatMap((inFolder) => {
        const filename = posix.join(folder, inFolder);
        const requirements = root.read(filename, (text) =>
          rules.requirements(text, manifestFolder, root, (name) => byName.has(name), filename),
        );
        return (requirements ?? []).flatMap((requirement): Dependency[] => {
          const namesakes = byName.get(requirement.target);
          const target = namesakes?.find(({ parent }) => parent !== own && means(requirement, parent));
          if (!target) return [];
          const name = requirement.file ?? filename;
          const manifest = { path: realPath(resolve(cwd, name)), name };
          const dev = requirement.dev || !target.isPart;
          return [{ ...requirement, ...shared, dev, manifest, to: target.parent }];
        });
      });
    });
  });
}

/** The root's tables that any package takes a dependency from. */
export function findSharedTables(packages: readonly Package[], root: Folder): Workspace['sharedTables'] {
  return rulesAmong(packages).flatMap(([workspace, { shared: tables }]) => {
    const users = new Map<string, Package[]>();
    for (const pkg of packages)
      for (const id of readManifest(root, pkg.path, workspace, (text) => tables?.usedBy(text)) ?? [])
        users.set(id, [...(users.get(id) ?? []), pkg]);
    return tables && users.size ? [{ tables, users }] : [];
  });
}

/** The packages' rules for dependencies. npm's are always among them, since package.json puts no ecosystem on a package's list. */
function rulesAmong(packages: readonly Package[]): [WorkspaceRules, DependencyRules][] {
  const present = new Set([npm, ...packages.flatMap(({ ecosystems }) => ecosystems)]);
  return [...present].flatMap(({ workspace }) =>
    workspace?.dependencies ? [[workspace, workspace.dependencies]] : [],
  );
}

function readManifest<T>(
  root: Folder,
  folder: string,
  rules: WorkspaceRules,
  look: (text: string) => T,
): T | undefined {
  const name = manifestIn(root, folder, rules);
  return name ? root.read(posix.join(folder, name), look) : undefined;
}
