import { countsFrom, currentTagOf, previousRelease } from '../core/facts/baseline.js';
import type { Facts } from '../core/facts/facts.js';
import { writtenReleases } from '../core/facts/files.js';
import { changesOf, historyOf, type History, type PackageHistory } from '../core/facts/history.js';
import { allVersionFiles, concernedPackages, membersOf } from '../core/facts/project.js';
import { groupBy } from '../core/text/values.js';
import type { Level } from '../core/versioning/scheme.js';
import type { ReleaseTag } from '../core/versioning/tags.js';
import { currentMatches } from './files/patterns.js';
import type { Decision } from './versions/decide.js';
import { runChannel } from './versions/requests.js';

/** Where a package stands, as `status --json` gives it. */
export interface PackageStatus {
  name: string;
  path: string;
  version: string;
  /** The current version's. */
  tag: string | null;
  base: ReleaseStatus | null;
  previous: ReleaseStatus | null;
  /** A `stale` file is below the base. An `unused` one is a manifest that the releases don't keep up. */
  files: { path: string; version: string; state: 'current' | 'stale' | 'differs' | 'unused' }[];
  /** Its `version` is that of the newest section. */
  changelog: { path: string; version: string | null };
  /** The number of new commits of each type. */
  commits: Record<string, number>;
  /** The tags or commits that they count from: the previous release, `from`, and a higher tag that the file wins over. */
  since: string[];
  next: string | null;
  level: Level | null;
  reason: string | null;
}

export interface ReleaseStatus {
  version: string;
  tag: string | null;
  commit: string;
}

export function statusOf({ project, history, files }: Facts, releases: readonly Decision[]): PackageStatus[] {
  const next = new Map(releases.map((release) => [release.pkg, release]));
  return concernedPackages(project, releases).flatMap((pkg) => {
    const own = historyOf(history, pkg);
    const described = (release: ReleaseTag | undefined): ReleaseStatus | null => {
      const tag = own.tags.find(({ name }) => name === release?.name)?.name ?? null;
      return release ? { version: release.version, tag, commit: release.commit } : null;
    };
    const sections = writtenReleases(pkg, files.texts.get(pkg.changelog.path)?.text);
    const status = {
      version: own.current,
      tag: currentTagOf(own)?.name ?? null,
      base: described(own.base),
      previous: described(previousRelease(own, runChannel(own))),
      files: filesOf(own),
      changelog: { path: pkg.changelog.name, version: sections[0]?.version ?? null },
      commits: countByType(own, history),
      since: countsFrom(own, runChannel(own)),
      next: next.get(pkg)?.version ?? null,
      level: next.get(pkg)?.level ?? null,
      reason: next.get(pkg)?.reason ?? null,
    };
    return membersOf(project.workspace, pkg).map(({ name, path }) => ({ name, path, ...status }));
  });
}

function filesOf({ pkg, current, isStale }: PackageHistory): PackageStatus['files'] {
  const { files, settings, versions } = pkg;
  return allVersionFiles(pkg).map((read) => {
    const [file = read] = currentMatches(pkg, read, current);
    const isUsed = files.includes(read) && !settings.skip.files;
    const state = versions.clean(file.version) === current ? 'current' : isStale ? 'stale' : 'differs';
    return { path: file.entry.filename, version: file.version, state: isUsed ? state : 'unused' };
  });
}

function countByType(own: PackageHistory, { graph }: History): Record<string, number> {
  const { reader } = own.convention;
  const types = reader
    .corrected(changesOf(own, runChannel(own)).raw, graph)
    .flatMap(({ raw, header, revert }) => {
      const type = revert?.whole ? 'revert' : reader.parse(header).type;
      return type ?? (raw.parents.length > 1 ? [] : 'other');
    });
  return Object.fromEntries(Array.from(groupBy(types, String), ([type, all]) => [type, all.length]));
}
