import { asScalar } from '../../core/formats/json.js';
import { setScalar } from '../../core/formats/locate.js';
import { scanJson } from '../../core/text/json.js';
import { rememberLast } from '../../core/text/lazy.js';
import type { Splice } from '../../core/text/spans.js';
import { groupBy, toArray } from '../../core/text/values.js';
import type { RangeChange } from '../ecosystem.js';
import { followChanges, isShared, rangePlace } from './ranges.js';

export const BUN_LOCKFILE = 'bun.lock';

/** All but the packages from the registry, by the member's folder. The root's tables are under `undefined`. */
const ownEntries = rememberLast((lock) =>
  groupBy(
    scanJson(lock, ([table]) => table !== 'packages'),
    ({ path }) => (path[0] === 'workspaces' ? path[1] : undefined),
  ),
);

/** Bun packs `workspace:*` with the version that the lockfile has for the member. */
export function rewriteBunVersion(lock: string, version: string, member: string): Splice[] {
  return (ownEntries(lock).get(member) ?? [])
    .filter(({ path }) => path.length === 3 && path[2] === 'version')
    .map((found) => setScalar(asScalar(found), version));
}

export function rewriteBunLock(lock: string, changes: readonly RangeChange[]): Splice[] {
  return [...groupBy(changes, (change) => (isShared(change) ? undefined : change.manifestFolder))].flatMap(
    ([manifestFolder, group]) => {
      const ranges = (ownEntries(lock).get(manifestFolder) ?? []).flatMap((found) =>
        toArray(rangePlace(found.path.slice(manifestFolder === undefined ? 0 : 2))).map((place) => ({
          ...place,
          scalar: asScalar(found),
        })),
      );
      return followChanges(ranges, group);
    },
  );
}
