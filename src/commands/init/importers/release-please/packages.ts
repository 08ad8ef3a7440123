import { groupBy } from '../../../../core/text/values.js';
import type { Carried, ImportedPackage } from '../imported.js';

const INHERITED = [
  'tagFormat',
  'infile',
  'skipChangelog',
  'types',
  'preMajor',
  'prerelease',
  'noBumpWhenEmptyChanges',
] as const;

/** Moves each option's commonest value to the root, unless a package lacks the option and would then inherit it. */
export function withSharedOptions(
  byFolder: readonly (readonly [string, ImportedPackage])[],
): Pick<Carried, 'options' | 'packages'> {
  const packages = byFolder.map(([folder, own]) => [folder, { ...own }] as const);
  const all = packages.map(([, own]) => own);
  const options = {};
  for (const key of INHERITED) {
    if (all.some((own) => own[key] === undefined)) continue;
    const alike = [...groupBy(all, (own) => JSON.stringify(own[key])).values()];
    const [most = []] = alike.sort((a, b) => b.length - a.length);
    if (most.length < 2 && all.length > 1) continue;
    Object.assign(options, { [key]: most[0]?.[key] });
    for (const own of most) delete own[key];
  }
  return { options, packages: Object.fromEntries(packages) };
}
