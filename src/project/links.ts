import { posix, resolve } from 'node:path';
import { realPath } from '../files/paths.js';
import type { Surroundings } from '../updaters/format.js';
import { allows } from '../versioning/ranges.js';
import type { Ecosystem, Requirement } from '../workspace/ecosystem.js';
import { ECOSYSTEMS } from '../workspace/ecosystems.js';
import type { Package } from './package.js';

/** One manifest's requirement on a package of the same workspace. */
export interface Link extends Requirement {
  ecosystem: Ecosystem;
  /** The way from the workspace's root to the manifest's folder; empty for the root. */
  holder: string;
  manifest: { path: string; name: string };
  /** The package that has the manifest. The root, or a member without a version, is none. */
  from: Package | undefined;
  to: Package;
}

/** The links between the packages, from the manifests in `folders`. */
export function findLinks(
  root: string,
  folders: readonly string[],
  packages: readonly Package[],
  around: Surroundings,
): Link[] {
  const packageAt = new Map(packages.map((pkg) => [pkg.path, pkg]));
  return ECOSYSTEMS.flatMap((ecosystem) => {
    const manifestIn = (folder: string): string => posix.join(folder, ecosystem.manifest);
    const byName = new Map(
      packages.map((pkg) => [around.read(manifestIn(pkg.path), (text) => ecosystem.nameOf(text)), pkg]),
    );
    return folders.flatMap((folder) => {
      const [holder, name, from] = [folder === '.' ? '' : folder, manifestIn(folder), packageAt.get(folder)];
      const requirements =
        around.read(name, (text) =>
          ecosystem.requirements(text, holder, around, (target) => byName.has(target)),
        ) ?? [];
      return requirements.flatMap((requirement): Link[] => {
        const to = byName.get(requirement.target);
        // A range that the member doesn't fit asks for an older release from the registry.
        const meant =
          to &&
          to !== from &&
          (requirement.local ||
            requirement.range === '*' ||
            allows(requirement.range, to.source?.version ?? '', ecosystem.dialect));
        return meant
          ? [
              {
                ...requirement,
                ecosystem,
                holder,
                manifest: { path: realPath(resolve(root, name)), name },
                from,
                to,
              },
            ]
          : [];
      });
    });
  });
}
