import { posix, resolve } from 'node:path';
import type { DependencyRules, Requirement, WorkspaceRules } from '../ecosystems/ecosystem.js';
import { npm } from '../ecosystems/npm/index.js';
import type { Dependency, Package, Workspace } from '../facts/project.js';
import { realPath } from '../files/paths.js';
import type { Folder } from '../formats/format.js';
import { groupBy, toArray } from '../text/values.js';
import { manifestIn } from './members.js';

/** What the manifests in `folders` need of the workspace's own packages. */
export function findDependencies(
  cwd: string,
  folders: readonly string[],
  packages: readonly Package[],
  root: Folder,
): Dependency[] {
  const packageAt = new Map(packages.map((pkg) => [pkg.path, pkg]));
  return rulesAmong(packages).flatMap(([workspace, rules]) => {
    const byName = groupBy(packages, (pkg) => {
      const name = rules.nameIn
        ? rules.nameIn(root.from(pkg.path))
        : readManifest(root, pkg.path, workspace, (text) => workspace.nameOf(text));
      return name && (rules.normalName?.(name) ?? name);
    });
    const starMissesPrereleases = rules.starMissesPrereleases?.(root) ?? false;
    // A range that the member doesn't fit asks for an older release from the registry.
    const means = ({ local, range }: Requirement, { source }: Package): boolean =>
      local || range === '*' || !source || rules.allows(range, source.version);
    return folders.flatMap((folder) => {
      const [holder, from] = [folder === '.' ? '' : folder, packageAt.get(folder)];
      const filenames = rules.filesIn?.(root.from(folder)) ?? toArray(manifestIn(root, folder, workspace));
      return filenames
        .map((name) => posix.join(folder, name))
        .flatMap((filename) =>
          (
            root.read(filename, (text) =>
              rules.requirements(text, holder, root, (target) => byName.has(target), filename),
            ) ?? []
          ).flatMap((requirement): Dependency[] => {
            const to = byName.get(requirement.target)?.find((pkg) => pkg !== from && means(requirement, pkg));
            const name = requirement.file ?? filename;
            const manifest = to && { path: realPath(resolve(cwd, name)), name };
            return to && manifest
              ? [{ ...requirement, rules, starMissesPrereleases, holder, manifest, from, to }]
              : [];
          }),
        );
    });
  });
}

/** The root's tables that any package takes a dependency from. */
export function findSharedTables(packages: readonly Package[], root: Folder): Workspace['sharedTables'] {
  return rulesAmong(packages).flatMap(([workspace, { shared: tables }]) => {
    const uses = packages.flatMap((pkg) =>
      (readManifest(root, pkg.path, workspace, (text) => tables?.usedBy(text)) ?? []).map((id) => ({
        id,
        pkg,
      })),
    );
    const users = new Map(
      Array.from(
        groupBy(uses, ({ id }) => id),
        ([id, own]) => [id, own.map(({ pkg }) => pkg)],
      ),
    );
    return tables && users.size ? [{ tables, users }] : [];
  });
}

/** Node's manifests are defaults, and show no ecosystem. */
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
