import type { Baseline } from '../../core/facts/baseline.js';
import type { Package } from '../../core/facts/project.js';
import { groupBy } from '../../core/text/values.js';
import { decisionFor, type Decision } from './decide.js';

/** A package, and the version that it counts from. */
type Start = Pick<Baseline, 'pkg' | 'current'>;

/** For each package, those that share its version: by a group, or by inheriting it from one file. */
export function versionSharers<T extends Start>(
  starts: readonly T[],
  groups: readonly (readonly Package[])[],
): (pkg: Package) => T[] {
  const byPackage = new Map(starts.map((start) => [start.pkg, start]));
  const byFile = groupBy(starts, ({ pkg }) => pkg.source?.path ?? pkg);
  return (pkg) => {
    const found = new Set([pkg]);
    for (const each of found) {
      for (const twin of byFile.get(each.source?.path ?? each) ?? []) found.add(twin.pkg);
      for (const other of groups.filter((group) => group.includes(each)).flat()) found.add(other);
    }
    return [...found].flatMap((each) => byPackage.get(each) ?? []);
  };
}

/** A group counts from the highest version among its packages. */
export function highestOf<T extends Start>(sharers: readonly T[]): T | undefined {
  return sharers
    .filter(({ pkg, current }) => pkg.versions.isValid(current))
    .sort((a, b) => a.pkg.versions.compare(b.current, a.current))[0];
}

/** The decision, counted from the group's version. A new package joins at that version. */
export function inStepWith(sharers: readonly Baseline[], decision: Decision): Decision {
  const { pkg, previousVersion, version, level, isExact } = decision;
  const highest = highestOf(sharers);
  if (!highest || isExact || pkg.settings.skip.bump) return decision;
  if (pkg.versions.compare(highest.current, previousVersion) <= 0) return decision;
  if (version === previousVersion) return { ...decision, version: highest.current };
  const raised = decisionFor({ ...highest, pkg }, { target: level ?? 'patch', reason: '' });
  const reason =
    decision.reason + (level ? `, and it must follow ${highest.pkg.name} ${highest.current}` : '');
  return { ...decision, version: raised.version, reason };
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
  const overruled = own?.isExact ? own.version : own?.overruled;
  return { pkg, previousVersion: current, version, level, reason, deciding: own?.deciding ?? [], overruled };
}
