import type { Baseline } from '../../core/facts/baseline.js';
import type { PackageHistory } from '../../core/facts/history.js';
import type { Package } from '../../core/facts/project.js';
import { groupBy } from '../../core/text/values.js';
import { decisionFor, type Decision } from './decide.js';

/** For each package, those that share its version: by a group, or by inheriting it from one file. */
export function versionSharers(
  histories: readonly PackageHistory[],
  groups: readonly (readonly Package[])[],
): (pkg: Package) => PackageHistory[] {
  const byPackage = new Map(histories.map((history) => [history.pkg, history]));
  const byFile = groupBy(histories, ({ pkg }) => pkg.source?.path ?? pkg);
  return (pkg) => {
    const found = new Set([pkg]);
    for (const each of found) {
      for (const twin of byFile.get(each.source?.path ?? each) ?? []) found.add(twin.pkg);
      for (const other of groups.filter((group) => group.includes(each)).flat()) found.add(other);
    }
    return [...found].flatMap((each) => byPackage.get(each) ?? []);
  };
}

/** A group counts from the highest version among its packages. A new one joins at that version. */
export function inStepWith(sharers: readonly Baseline[], decision: Decision): Decision {
  const { pkg, previousVersion, version, level, isExact } = decision;
  const [highest] = sharers.toSorted((a, b) => pkg.versions.compare(b.current, a.current));
  if (
    !highest ||
    isExact ||
    pkg.settings.skip.bump ||
    pkg.versions.compare(highest.current, previousVersion) <= 0
  )
    return decision;
  if (version === previousVersion) return { ...decision, version: highest.current };
  return {
    ...decision,
    version: decisionFor({ ...highest, pkg }, { target: level ?? 'patch', reason: '' }).version,
  };
}

/** The release that brings a package to the version of another that it shares one with, unless it is there already. */
export function caughtUp(
  { pkg, current }: Baseline,
  own: Decision | undefined,
  leader: Decision,
): Decision | undefined {
  const { version, level } = leader;
  const order = pkg.versions.compare(own?.version ?? current, version);
  if (own ? order >= 0 : order === 0) return undefined;
  const reason = `shares its version with ${leader.pkg.name}`;
  return {
    pkg,
    previousVersion: current,
    version,
    level,
    reason,
    deciding: own?.deciding ?? [],
    overruled: own?.isExact ? own.version : own?.overruled,
  };
}
