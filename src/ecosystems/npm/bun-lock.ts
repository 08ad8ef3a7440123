import { jsonScalars } from '../../core/formats/json.js';
import { setScalar } from '../../core/formats/locate.js';
import { rememberLast } from '../../core/text/lazy.js';
import type { Splice } from '../../core/text/spans.js';
import { groupBy } from '../../core/text/values.js';
import type { RangeChange } from '../ecosystem.js';
import { followChanges, isShared, rangePlace } from './ranges.js';

export const BUN_LOCKFILE = 'bun.lock';

/** Groups the lockfile's values by the member's folder, leaving out the packages from the registry. The root's tables are under `undefined`. */
const ownEntries = rememberLast((lock) =>
  groupBy(
    jsonScalars(lock, ([table]) => table !== 'packages'),
    ({ path }) => (path[0] === 'workspaces' ? path[1] : undefined),
  ),
);

/** Bun packs `workspace:*` with the version that the lockfile has for the member. */
export function rewriteBunVersion(lock: string, version: string, member: string): Splice[] {
  return (ownEntries(lock).get(member) ?? [])
    .filter(({ path }) => path.length === 3 && path[2] === 'version')
    .map((scalar) => setScalar(scalar, version));
}

export function rewriteBunLock(lock: string, changes: readonly RangeChange[]): Splice[] {
  const byFolder = groupBy(changes, (change) => (isShared(change) ? undefined : change.manifestFolder));
  return [...byFolder].flatMap(([folder, group]) => {
    const ranges = (ownEntries(lock).get(folder) ?? []).flatMap((scalar) => {
      const place = rangePlace(scalar.path.slice(folder === undefined ? 0 : 2));
      return place ? [{ ...place, scalar }] : [];
    });
    return followChanges(ranges, group);
  });
}
