import { posix, resolve } from 'node:path';
import type { Requirement } from '../ecosystems/ecosystem.js';
import { WORKSPACE_RULES } from '../ecosystems/index.js';
import type { Dependency, Package } from '../facts/project.js';
import { realPath } from '../files/paths.js';
import type { Folder } from '../formats/format.js';
import { allows } from '../versioning/ranges.js';

/** What the manifests in `folders` need of the workspace's own packages. */
export function findDependencies(
  cwd: string,
  folders: readonly string[],
  packages: readonly Package[],
  root: Folder,
): Dependency[] {
  const packageAt = new Map(packages.map((pkg) => [pkg.path, pkg]));
  return WORKSPACE_RULES.flatMap((rules) => {
    const manifestIn = (folder: string): string => posix.join(folder, rules.manifest);
    const byName = new Map(
      packages.map((pkg) => [root.read(manifestIn(pkg.path), (text) => rules.nameOf(text)), pkg]),
    );
    const starTakesPrereleases = rules.starTakesPrereleases(root);
    // A range that the member doesn't fit asks for an older release from the registry.
    const means = ({ local, range }: Requirement, { source }: Package): boolean =>
      local || range === '*' || allows(range, source?.version ?? '', rules.dialect);
    return folders.flatMap((folder) => {
      const [holder, name, from] = [folder === '.' ? '' : folder, manifestIn(folder), packageAt.get(folder)];
      const requirements = root.read(name, (text) =>
        rules.requirements(text, holder, root, (target) => byName.has(target)),
      );
      return (requirements ?? []).flatMap((requirement): Dependency[] => {
        const to = byName.get(requirement.target);
        if (!to || to === from || !means(requirement, to)) return [];
        const manifest = { path: realPath(resolve(cwd, name)), name };
        return [{ ...requirement, rules, starTakesPrereleases, holder, manifest, from, to }];
      });
    });
  });
}
