import { basename } from 'node:path';
import type { Facts } from '../../core/facts/facts.js';
import type { Lockfile } from '../../core/facts/files.js';
import type { Dependency, Package, Project } from '../../core/facts/project.js';
import { groupBy, uniqueBy } from '../../core/text/values.js';
import type { Change } from '../../core/updaters/edit.js';
import { nextPeerRange, publishedRange } from '../../core/versioning/ranges.js';
import { warning, type Warning } from '../../core/warnings.js';
import type { RangeChange } from '../../ecosystems/ecosystem.js';
import { isBump, type Decision } from '../versions/decide.js';

/** A range that a release rewrites, with the dependency that it is for. */
type PlannedRange = RangeChange & { dependency: Dependency };

type NewVersions = ReadonlyMap<Package, string>;

export function newVersions(releases: readonly Pick<Decision, 'pkg' | 'version'>[]): NewVersions {
  return new Map(releases.map(({ pkg, version }) => [pkg, version]));
}

/** The ranges that pin the workspace's members to just their new versions. */
export function pinnedRanges(project: Project, versions: NewVersions): PlannedRange[] {
  return changedRanges(project, ({ range, to, rules, writing }) => {
    const version = writing === 'own' ? versions.get(to) : undefined;
    return (version && rules.pin?.(range, version)) ?? range;
  });
}

/** The changes that write these ranges into the manifests and the lockfiles. */
export function rangeChanges(ranges: readonly PlannedRange[], lockfiles: readonly Lockfile[]): Change[] {
  const byManifest = groupBy(ranges, ({ dependency }) => dependency.manifest.path);
  const inManifests = Array.from(byManifest.values(), (own): Change => {
    const { manifest, rules } = (own[0] as PlannedRange).dependency;
    return { ...manifest, splices: (text) => rules.rewrite(text, own, basename(manifest.name)) };
  });
  const inLockfiles = lockfiles.flatMap((lockfile): Change[] => {
    const { path, name, rewrite } = lockfile;
    const own = rangesRepeatedBy(lockfile, ranges);
    return own.length && typeof rewrite !== 'string'
      ? [{ path, name, splices: (text) => rewrite(text, own, basename(name)) }]
      : [];
  });
  return [...inManifests, ...inLockfiles];
}

/** Gives each decision the updates for its notes: the siblings whose range changes, in the manifest or when it is packed. */
export function withUpdates(project: Project, decisions: readonly Decision[]): readonly Decision[] {
  if (project.workspace?.mode !== 'independent') return decisions;
  const versions = newVersions(decisions.filter(isBump));
  // A peer range that only loses its prerelease is the one that the last stable release had.
  const planned = plannedRanges(project, versions).filter(({ from, to }) => !from.startsWith(`${to} ||`));
  const bySibling = groupBy(planned, ({ dependency }) => dependency.to);
  const updates = project.workspace.dependencies.flatMap((dependency) => {
    const { from, to, range, dev, writing } = dependency;
    const version = versions.get(to);
    if (dev || !version) return [];
    const isRewritten = bySibling
      .get(to)
      ?.some((each) => (writing === 'inherited' ? each.from === range : each.dependency === dependency));
    return isRewritten || publishedRange(range, version) !== range ? [{ from, to, version }] : [];
  });
  const byDependent = groupBy(updates, ({ from }) => from);
  return decisions.map((decision) => {
    const own = uniqueBy(byDependent.get(decision.pkg) ?? [], ({ to }) => to);
    return { ...decision, dependencies: own.map(({ to, version }) => ({ name: to.name, version })) };
  });
}

/** Whether a stable release keeps this range off the sibling's prerelease. A `local` range would no longer install, so it follows. */
export function staysStable(dependency: Dependency, versions: NewVersions): boolean {
  const { from, to, dev, peer, local, writing } = dependency;
  const next = versions.get(to);
  const current = to.source?.version;
  if (dev || peer || local || writing !== 'own' || !from || !next || to.versions.isStable(next)) return false;
  // A dependent that isn't released now will be stable next time, if only its sibling is kept in a channel.
  const own = versions.get(from);
  const isOnlySibling = to.settings.prerelease !== undefined && from.settings.prerelease === undefined;
  return (own ? from.versions.isStable(own) : isOnlySibling) && (!current || to.versions.isStable(current));
}

/** The ranges and lockfiles that can't follow. */
export function* aboutRanges(
  { project, files, extraFiles }: Facts,
  versions: NewVersions,
): Generator<Warning> {
  for (const dependency of project.workspace?.dependencies ?? []) {
    const { writing, rules, key, range, from, to, manifest, section } = dependency;
    const version = versions.get(to);
    if (!version || rules.allows(range, version)) continue;
    const stale = `${manifest.name} still asks for ${to.name} ${range}`;
    if (writing === 'bound')
      yield warning(
        'RANGE_NOT_FOLLOWED',
        `${stale}, since ${section} stands for other versions too. Give that dependency a version of its own.`,
      );
    if (writing === 'sealed' && from && versions.has(from))
      yield warning(
        'RANGE_NOT_FOLLOWED',
        `${stale}, though ${from.name} is built with the copy here. If it needs ${version}, release and push ${to.name} first, and run \`${rules.renewal?.(key, version)}\` in ${from.path}.`,
      );
  }
  const renewed = new Set([...extraFiles.values()].flat().map(({ path }) => path));
  const sealed = files.lockfiles.filter(
    ({ rewrite, path }) => typeof rewrite === 'string' && !renewed.has(path),
  );
  const ranges = sealed.length ? plannedRanges(project, versions) : [];
  for (const { name, rewrite } of sealed.filter((lockfile) => rangesRepeatedBy(lockfile, ranges).length > 0))
    yield warning(
      'RANGE_NOT_FOLLOWED',
      `${name} can't be edited, so it keeps the old ranges. Run \`${String(rewrite)}\` in the postbump hook, and put the file in extraFiles.`,
    );
}

function rangesRepeatedBy(lockfile: Lockfile, ranges: readonly PlannedRange[]): RangeChange[] {
  const own = ranges.filter(({ dependency }) => dependency.rules === lockfile.rules);
  if (!lockfile.manifestFolder) return own;
  // A member's own lockfile takes that member for the root, and also repeats the tables of the workspace's root.
  return own
    .filter(({ manifestFolder, dependency }) => manifestFolder === lockfile.manifestFolder || dependency.file)
    .map((each) => ({ ...each, manifestFolder: '' }));
}

/** The ranges that keep the workspace in step with new versions. */
export function plannedRanges(project: Project, versions: NewVersions): PlannedRange[] {
  const { workspace, packages } = project;
  const versionOf = (pkg: Package | undefined): string | undefined =>
    pkg && versions.get(workspace?.mode === 'fixed' ? (packages[0] ?? pkg) : pkg);
  const moving = new Set(packages.flatMap(({ files }) => files.map(({ path }) => path)));
  return changedRanges(project, (dependency) => {
    const { range, from, to } = dependency;
    // Unless dependents are always released, a package that isn't released keeps a range that still fits.
    const mayStay = workspace?.dependents !== 'always' && !versionOf(from);
    const follows = (!to.source || moving.has(to.source.path)) && !staysStable(dependency, versions);
    return follows ? nextRange(dependency, versionOf(to), mayStay) : range;
  });
}

function changedRanges({ workspace }: Project, nextOf: (dependency: Dependency) => string): PlannedRange[] {
  return (workspace?.dependencies ?? []).flatMap((dependency) => {
    const { manifestFolder, key, section, range } = dependency;
    const next = nextOf(dependency);
    return next === range ? [] : [{ dependency, manifestFolder, key, section, from: range, to: next }];
  });
}

function nextRange(dependency: Dependency, version: string | undefined, mayStay: boolean): string {
  const { range, to, peer, writing, rules, starMissesPrereleases } = dependency;
  if (!version || writing !== 'own' || version === to.source?.version || to.settings.skip.files) return range;
  if (peer) return nextPeerRange(range, to.source?.version ?? version, version);
  if (range === '*' && !to.versions.isStable(version) && starMissesPrereleases) return `>=${version}`;
  return mayStay && rules.allows(range, version) ? range : rules.follow(range, version);
}
