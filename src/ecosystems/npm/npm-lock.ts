import type { Located } from '../../core/formats/format.js';
import { jsonScalarAt, jsonScalars } from '../../core/formats/json.js';
import { atScalars, setScalar } from '../../core/formats/locate.js';
import type { JsonPath } from '../../core/text/json.js';
import { rememberLast } from '../../core/text/lazy.js';
import type { Splice } from '../../core/text/spans.js';
import { groupBy } from '../../core/text/values.js';
import type { RangeChange } from '../ecosystem.js';

export const NPM_LOCKFILES = ['package-lock.json', 'npm-shrinkwrap.json'];

/** The scalars of a lockfile's own entries (not those under node_modules), by the entry's path. */
const lockedMembers = rememberLast((text) => {
  const wanted = (path: JsonPath): boolean =>
    path.length === 1 ||
    (path[0] === 'packages' && !String(path[1]).includes('node_modules/')) ||
    (path[0] === 'dependencies' && path.length <= 4 && (path[2] === 'version' || path[2] === 'requires'));
  return groupBy(jsonScalars(text, wanted, true), ({ path }) =>
    path[0] === 'packages' ? `packages/${path[1]}` : String(path[0]),
  );
});

export function lockedVersion(text: string, member: string): Located | undefined {
  const entries = lockedMembers(text);
  return atScalars(text, [
    member === '' ? jsonScalarAt(entries.get('version') ?? [], ['version']) : undefined,
    jsonScalarAt(entries.get(`packages/${member}`) ?? [], ['packages', member, 'version']),
  ]);
}

export function rewriteNpmLock(lock: string, changes: readonly RangeChange[]): Splice[] {
  const entries = lockedMembers(lock);
  // Version 2 also keeps version 1's tree, where a member is known by its `file:` version.
  const old = groupBy(entries.get('dependencies') ?? [], ({ path }) => path[1]).values();
  const oldByVersion = groupBy(old, (scalars) => scalars.find(({ path }) => path[2] === 'version')?.value);
  const isIn = (table: unknown, section: string | undefined): boolean =>
    table === section || (table === 'requires' && section !== 'peerDependencies');
  return changes.flatMap(({ manifestFolder, section, key, from, to }) => {
    const own = entries.get(`packages/${manifestFolder}`) ?? [];
    const inOldTree = oldByVersion.get(`file:${manifestFolder}`)?.at(-1) ?? [];
    return [...own, ...inOldTree]
      .filter(({ path }) => path.length === 4 && isIn(path[2], section) && path[3] === key)
      .flatMap((scalar) => (scalar.value === from ? [setScalar(scalar, to)] : []));
  });
}
