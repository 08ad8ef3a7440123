import { mergeOptions } from '../../config/resolve.js';
import type { Options } from '../../config/types.js';
import { systemCode } from '../../errors.js';
import type { Package } from '../../facts/project.js';
import type { Imported } from '../../importers/imported.js';
import type { Look } from './look.js';
import { ownReleases, tagOptions, type VersionTag } from './tag-style.js';

/** The options of a repository that releases several packages; undefined for one that doesn't. */
export async function workspaceLayout(
  look: Look,
  tags: readonly VersionTag[],
  tool: Imported | undefined,
): Promise<Options | undefined> {
  const members = await ownVersionedMembers(look);
  if (members.length === 0) return undefined;
  const link = ['@', '-v'].find((each) =>
    members.some(({ name }) => tags.some(({ prefix }) => prefix === name + each)),
  );
  const shared = tags.filter(({ prefix }) => /^v?$/.test(prefix));
  if (link === undefined && (shared.length || tool?.mode === 'fixed'))
    return { workspaces: { mode: 'fixed' }, ...tagOptions(ownReleases(shared, undefined, () => true)) };
  return { workspaces: true, ...(link === '-v' && { tagFormat: '{{name}}-v{{version}}' }) };
}

/** None where there is no workspace, or where its crates all share the root's version and so are one package. */
async function ownVersionedMembers(look: Look): Promise<Package[]> {
  try {
    const { packages } = await look.project({ workspaces: true });
    return packages.some(({ path, source }) => path !== '.' && !source?.entry.key) ? packages : [];
  } catch (error) {
    if (systemCode(error) === 'INVALID_WORKSPACE') return [];
    throw error;
  }
}

/** Puts what was learned of each package where it belongs: at the top, or in a workspace under `packages`. */
export function withPackageOptions(options: Options, learned: ReadonlyMap<Package, Options>): Options {
  let all = options;
  for (const [pkg, own] of [...learned].filter(([, each]) => Object.keys(each).length > 0))
    all = mergeOptions(
      all,
      pkg.isMember ? { packages: { [pkg.path]: { ...all.packages?.[pkg.path], ...own } } } : own,
    );
  return all;
}
