import type { Scalar } from '../../core/formats/format.js';
import { setScalar } from '../../core/formats/locate.js';
import { blocksIn, parseBlock, type YamlBlock } from '../../core/formats/syntax/lockfiles.js';
import { rememberLast } from '../../core/text/lazy.js';
import type { Splice } from '../../core/text/spans.js';
import { groupBy } from '../../core/text/values.js';
import type { RangeChange } from '../ecosystem.js';
import { catalogSection, isShared, OVERRIDES, rangePlace } from './ranges.js';

export const PNPM_LOCKFILE = 'pnpm-lock.yaml';

/** A dependency that the lockfile records: for an importer's folder, or under a catalog's or the overrides' section. */
interface Locked {
  owner: string;
  specifier: Scalar | undefined;
  version?: Scalar | undefined;
}

/** Where the lockfile names each dependency. The packages from the registry, which are most of it, aren't looked at. */
const placesByName = rememberLast((lock) => {
  const tables = blocksIn(lock);
  const within = (name: string): YamlBlock[] =>
    tables.filter(({ key }) => key === name).flatMap((table) => blocksIn(lock, table));
  const listed = (owner: string, parent: YamlBlock, onlyRanges = false) =>
    blocksIn(lock, parent).map((block) => ({ owner, key: block.key, block, onlyRanges }));
  const all = [
    // Before lockfile version 6, the ranges had a table of their own.
    ...within('importers').flatMap((importer) =>
      blocksIn(lock, importer).flatMap((kind) => listed(importer.key, kind, kind.key === 'specifiers')),
    ),
    ...within('catalogs').flatMap((catalog) => listed(catalogSection(catalog.key), catalog)),
    ...within(OVERRIDES).map((block) => ({
      owner: OVERRIDES,
      key: rangePlace([OVERRIDES, block.key])?.key ?? block.key,
      block,
      onlyRanges: true,
    })),
  ];
  return groupBy(all, ({ key }) => key);
});

function lockedAs(lock: string, key: string, isMeant: (owner: string) => boolean): Locked[] {
  return (placesByName(lock).get(key) ?? [])
    .filter(({ owner }) => isMeant(owner))
    .map(({ owner, block, onlyRanges }) => {
      const { leaves } = parseBlock(lock, block);
      const at = (name?: string): Scalar | undefined => leaves.find(({ path }) => path[0] === name)?.scalar;
      return onlyRanges
        ? { owner, specifier: at() }
        : { owner, specifier: at('specifier'), version: at('version') ?? at() };
    });
}

/** Unless it is told to link, pnpm takes a plain range from the registry even when a member fits it. No folder means every importer. */
export function comesFromRegistry(lock: string, manifestFolder: string | undefined, key: string): boolean {
  const isMeant = (owner: string): boolean =>
    manifestFolder === undefined || owner === (manifestFolder || '.');
  const versions = lockedAs(lock, key, isMeant).flatMap(({ version }) => version?.value?.toString() ?? []);
  return versions.length > 0 && versions.every((version) => /^\d/.test(version));
}

export function rewritePnpmLock(lock: string, changes: readonly RangeChange[]): Splice[] {
  return changes.flatMap((change) => {
    const { manifestFolder, section, key, from, to } = change;
    // An importer records the range that overrides its own.
    const isMeant = (owner: string): boolean =>
      section === OVERRIDES
        ? !owner.startsWith('catalog:')
        : owner === (isShared(change) ? section : manifestFolder || '.');
    // A catalog also records the version of the member that it links, which a rewritten range starts at.
    const linked = /\d+\.\d+\.\d+\S*$/.exec(to)?.[0];
    return lockedAs(lock, key, isMeant).flatMap(({ owner, specifier, version }) => {
      if (specifier?.value !== from) return [];
      const hasVersion =
        linked && version && owner.startsWith('catalog:') && /^\d/.test(String(version.value));
      return [setScalar(specifier, to), ...(hasVersion ? [setScalar(version, linked)] : [])];
    });
  });
}
