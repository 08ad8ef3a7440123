import type { Files } from '../facts/files.js';
import type { Dependency, Package, Project } from '../facts/project.js';
import { groupBy } from '../text/values.js';
import type { Change } from '../updaters/edit.js';
import { allows, rewriteRange } from '../versioning/ranges.js';

/** The changes that keep the workspace's ranges and lockfiles in step with new versions. */
export function rangeChanges(
  { workspace, packages }: Project,
  lockfiles: Files['lockfiles'],
  versions: ReadonlyMap<Package, string>,
): Change[] {
  if (!workspace) return [];
  const versionOf = (pkg: Package | undefined): string | undefined =>
    pkg && versions.get(workspace.mode === 'fixed' ? (packages[0] ?? pkg) : pkg);
  const changes = workspace.dependencies.flatMap((dependency) => {
    const { rules, manifest, holder, key, range } = dependency;
    // Unless dependents are always released, a package that isn't released keeps a range that still fits.
    const mayStay = workspace.dependents !== 'always' && !versionOf(dependency.from);
    const to = nextRange(dependency, versionOf(dependency.to), mayStay);
    return to === range ? [] : [{ rules, manifest, holder, key, from: range, to }];
  });
  const inManifests = Array.from(groupBy(changes, ({ manifest }) => manifest.path).values()).flatMap(
    (group) =>
      group.slice(0, 1).map(({ manifest, rules }): Change => ({
        ...manifest,
        splices: (text) => rules.rewriteManifest(text, group),
      })),
  );
  const inLockfiles = lockfiles.flatMap(({ path, name, rules, rewrite }): Change[] => {
    const own = changes.filter((change) => change.rules === rules);
    return own.length ? [{ path, name, splices: (text) => rewrite(text, own) }] : [];
  });
  return [...inManifests, ...inLockfiles];
}

function nextRange(
  { range, to, written, rules, starTakesPrereleases }: Dependency,
  version: string | undefined,
  mayStay: boolean,
): string {
  if (!version || !written || version === to.source?.version || to.settings.skip.files) return range;
  if (range === '*' && to.versions.channel(version) !== undefined && !starTakesPrereleases)
    return `>=${version}`;
  return mayStay && allows(range, version, rules.dialect)
    ? range
    : rewriteRange(range, version, rules.dialect);
}
