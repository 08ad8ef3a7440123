import { setScalar } from '../../formats/locate.js';
import { yamlDocuments, yamlEntries, yamlScalar } from '../../formats/syntax/yaml.js';
import { rememberLast } from '../../text/lazy.js';
import type { Splice } from '../../text/spans.js';
import { groupBy } from '../../text/values.js';
import type { RangeChange } from '../ecosystem.js';

export const PNPM_LOCKFILE = 'pnpm-lock.yaml';

/** What each member's dependencies were asked for and resolved as, by `folder name`. */
const imports = rememberLast((lock) => {
  const importers = yamlDocuments(lock).flatMap(({ contents }) =>
    yamlEntries(yamlEntries(contents).find(({ key }) => key === 'importers')?.value),
  );
  const all = importers.flatMap((importer) =>
    yamlEntries(importer.value).flatMap((kind) =>
      yamlEntries(kind.value).map(({ key, value }) => {
        const field = (name: string): unknown =>
          yamlEntries(value).find((entry) => entry.key === name)?.value;
        // Before lockfile version 6, the ranges had a table of their own.
        const [specifier, version] =
          kind.key === 'specifiers' ? [value] : [field('specifier'), field('version') ?? value];
        return {
          id: `${importer.key} ${key}`,
          specifier: yamlScalar(lock, specifier),
          version: yamlScalar(lock, version),
        };
      }),
    ),
  );
  return groupBy(all, ({ id }) => id);
});

/** Unless it is told to link, pnpm takes a plain range from the registry even when a member fits it. */
export function comesFromRegistry(lock: string, holder: string, key: string): boolean {
  return (
    imports(lock)
      .get(`${holder || '.'} ${key}`)
      ?.some(({ version }) => /^\d/.test(String(version?.value))) ?? false
  );
}

export function rewritePnpmLock(lock: string, changes: readonly RangeChange[]): Splice[] {
  return changes.flatMap(({ holder, key, from, to }) =>
    (imports(lock).get(`${holder || '.'} ${key}`) ?? []).flatMap(({ specifier }) =>
      specifier?.value === from ? [setScalar(specifier, to)] : [],
    ),
  );
}
