import { resolve } from 'node:path';
import { realPath } from '../files/paths.js';
import { isFile } from '../files/read.js';
import type { Link } from '../project/links.js';
import type { Package } from '../project/package.js';
import type { Project } from '../project/project.js';
import { surroundings } from '../project/surroundings.js';
import type { Splice } from '../text/spans.js';
import { groupBy } from '../text/values.js';
import type { Change } from '../updaters/edit.js';
import { setScalar } from '../updaters/locate.js';
import { allows, rewriteRange } from '../versioning/ranges.js';

/**
 * The changes that keep the workspace's ranges and lockfiles in step with new versions.
 * Unless dependents are always released, a package that isn't released keeps a range that still fits.
 */
export function rangeChanges(
  { workspace, session, snapshot, tree, packages }: Project,
  versions: ReadonlyMap<Package, string>,
): Change[] {
  if (!workspace) return [];
  const { cwd } = session.settings;
  const around = surroundings(cwd, snapshot, cwd);
  const versionOf = (pkg: Package): string | undefined =>
    versions.get(workspace.mode === 'fixed' ? (packages[0] ?? pkg) : pkg);
  const changes = workspace.links.flatMap((link): (Link & { next: string })[] => {
    const { range, to, from, scalar, ecosystem } = link;
    const version = versionOf(to);
    if (!version || !scalar || version === to.source?.version || to.settings.skip.files) return [];
    if (
      range === '*' &&
      to.versions.channel(version) !== undefined &&
      !ecosystem.starTakesPrereleases(around)
    )
      return [{ ...link, next: `>=${version}` }];
    const stays =
      workspace.dependents !== 'always' &&
      !(from && versionOf(from)) &&
      allows(range, version, ecosystem.dialect);
    const next = stays ? range : rewriteRange(range, version, ecosystem.dialect);
    return next === range ? [] : [{ ...link, next }];
  });

  const inManifests = Array.from(groupBy(changes, ({ manifest }) => manifest.path).values()).flatMap(
    (group): Change[] => {
      if (!group[0]) return [];
      const { manifest, ecosystem, holder } = group[0];
      const splices = (text: string): Splice[] =>
        ecosystem
          .requirements(text, holder, around, (target) => group.some((link) => link.target === target))
          .flatMap(({ key, range, scalar }) => {
            const next = group.find((link) => link.key === key && link.range === range)?.next;
            return scalar && next ? [setScalar(scalar, next)] : [];
          });
      return [{ ...manifest, splices }];
    },
  );
  const inLockfiles = Array.from(groupBy(changes, ({ ecosystem }) => ecosystem)).flatMap(
    ([{ lockfiles }, group]) =>
      Object.entries(lockfiles).flatMap(([name, rewrite]): Change[] => {
        const path = realPath(resolve(cwd, name));
        const ranges = group.map(({ holder, key, range, next }) => ({ holder, key, from: range, to: next }));
        return isFile(path) && !tree.isIgnored(path)
          ? [{ path, name, splices: (text) => rewrite(text, ranges) }]
          : [];
      }),
  );
  return [...inManifests, ...inLockfiles];
}
