import type { Scalar } from '../../formats/format.js';
import { setScalar } from '../../formats/locate.js';
import { yamlDocuments, yamlEntries, yamlScalar } from '../../formats/syntax/yaml.js';
import { rememberLast } from '../../text/lazy.js';
import type { Splice } from '../../text/spans.js';
import { groupBy } from '../../text/values.js';
import type { RangeChange } from '../ecosystem.js';
import { catalogSection, isShared, OVERRIDES, rangePlace } from './ranges.js';

export const PNPM_LOCKFILE = 'pnpm-lock.yaml';

/** A dependency that the lockfile records: for an importer's folder, or under a catalog's or the overrides' section. */
interface Locked {
  owner: string;
  key: string;
  specifier: Scalar | undefined;
  version: Scalar | undefined;
}

const lockedByName = rememberLast((lock) => {
  const entriesOf = (table: string): ReturnType<typeof yamlEntries> =>
    yamlDocuments(lock).flatMap(({ contents }) =>
      yamlEntries(yamlEntries(contents).find(({ key }) => key === table)?.value),
    );
  const listed = (owner: string, node: unknown, onlyRanges = false): Locked[] =>
    yamlEntries(node).map(({ key, value }) => {
      const field = (name: string): unknown => yamlEntries(value).find((entry) => entry.key === name)?.value;
      const [specifier, version] = onlyRanges ? [value] : [field('specifier'), field('version') ?? value];
      return { owner, key, specifier: yamlScalar(lock, specifier), version: yamlScalar(lock, version) };
    });
  const all = [
    // Before lockfile version 6, the ranges had a table of their own.
    ...entriesOf('importers').flatMap(({ key, value }) =>
      yamlEntries(value).flatMap((kind) => listed(key, kind.value, kind.key === 'specifiers')),
    ),
    ...entriesOf('catalogs').flatMap(({ key, value }) => listed(catalogSection(key), value)),
    ...entriesOf(OVERRIDES).map(({ key, value }) => ({
      owner: OVERRIDES,
      key: rangePlace([OVERRIDES, key])?.key ?? key,
      specifier: yamlScalar(lock, value),
      version: undefined,
    })),
  ];
  return groupBy(all, ({ key }) => key);
});

/** Unless it is told to link, pnpm takes a plain range from the registry even when a member fits it. Without a holder: for all. */
export function comesFromRegistry(lock: string, holder: string | undefined, key: string): boolean {
  const versions = (lockedByName(lock).get(key) ?? [])
    .filter(({ owner }) => holder === undefined || owner === (holder || '.'))
    .flatMap(({ version }) => version?.value?.toString() ?? []);
  return versions.length > 0 && versions.every((version) => /^\d/.test(version));
}

export function rewritePnpmLock(lock: string, changes: readonly RangeChange[]): Splice[] {
  return changes.flatMap((change) => {
    const { holder, section, key, from, to } = change;
    // An importer records the range that overrides its own.
    const isMeant = (owner: string): boolean =>
      section === OVERRIDES
        ? !owner.startsWith('catalog:')
        : owner === (isShared(change) ? section : holder || '.');
    // A catalog also records the version of the member that it links, which a rewritten range starts at.
    const linked = /\d+\.\d+\.\d+\S*$/.exec(to)?.[0];
    return (lockedByName(lock).get(key) ?? []).flatMap(({ owner, specifier, version }) => {
      if (!isMeant(owner) || specifier?.value !== from) return [];
      const hasVersion =
        linked && version && owner.startsWith('catalog:') && /^\d/.test(String(version.value));
      return [setScalar(specifier, to), ...(hasVersion ? [setScalar(version, linked)] : [])];
    });
  });
}
