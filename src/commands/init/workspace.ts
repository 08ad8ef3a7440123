import { mergeOptions } from '../../config/resolve.js';
import type { Options } from '../../config/types.js';
import type { Package } from '../../core/facts/project.js';
import { toArray } from '../../core/text/values.js';
import { isSharedPrefix } from '../../core/versioning/tag-spellings.js';
import { maven } from '../../ecosystems/maven/index.js';
import { folderAt } from '../../read/checkout.js';
import type { Imported } from './importers/imported.js';
import { independentLayout, withEntries, type Packages } from './independent.js';
import { memberTags } from './member-tags.js';
import type { ProjectReader } from './project-reader.js';
import { ownReleases, tagOptions, type VersionTag } from './tag-style.js';

/** The options of a repository that releases several packages; undefined for one that doesn't. */
export async function workspaceLayout(
  reader: ProjectReader,
  tags: readonly VersionTag[],
  tool: Imported | undefined,
): Promise<Options | undefined> {
  const declared = await declaredPackages(reader, tool);
  const all = await reader.members({ packages: declared });
  const root = (await reader.project({ workspaces: false }).catch(() => undefined))?.packages[0];
  const members = all.filter(({ path }) => path !== '.');
  const importedFormat = ({ path }: Package): string | undefined =>
    tool?.packages?.[path]?.tagFormat ?? tool?.options.tagFormat;
  // A root is often named after its main package, whose tags those are.
  const top = toArray(all.find(({ path }) => path === '.') ?? root).filter(
    ({ name }) => !members.some((pkg) => pkg.name === name),
  );
  const own = memberTags([...members, ...top], tags, importedFormat);
  const claimed = new Set([...own.values()].map(({ releases }) => releases[0]?.prefix));
  const shared = ownReleases(tags.filter(({ prefix }) => isSharedPrefix(prefix) && !claimed.has(prefix)));
  const isOwnTagged = (pkg: Package): boolean =>
    (own.get(pkg)?.releases ?? []).some(
      ({ version, time }) => version === pkg.source?.version || time >= (shared[0]?.time ?? 0),
    );
  if (members.some(isOwnTagged) || (tool?.mode === 'independent' && members.length > 0))
    return independentLayout({ all, root, own, shared, declared, importedFormat }, tool);

  const versioned = members.filter(({ source }) => source);
  if (versioned.length === 0 || (root && isOneBuild(reader, root, versioned))) return undefined;
  if (shared.length === 0 && tool?.mode !== 'fixed') return { workspaces: true };
  // Members that the releases have left behind are examples and tools beside the one package.
  const isAlong = ({ source }: Package): boolean =>
    shared.slice(0, 7).some(({ version }) => version === source?.version);
  const along = versioned.filter(isAlong);
  if (tool?.mode !== 'fixed' && root?.source && !root.private && along.length === 0) return undefined;
  const leavesPrivate =
    tool?.releasesPrivate === false || (along.length > 0 && !along.some((pkg) => pkg.private));
  const apart = versioned.filter(
    (pkg) => pkg.private && (leavesPrivate || (along.length > 0 && !isAlong(pkg))),
  );
  return {
    workspaces: { mode: 'fixed', ...(leavesPrivate && apart.length > 0 && { private: false }) },
    ...tagOptions(shared),
    ...withEntries(leavesPrivate ? {} : Object.fromEntries(apart.map(({ path }) => [path, false]))),
  };
}

/** The old tool's packages that no package manager lists, or that it names otherwise in its tags. */
async function declaredPackages(reader: ProjectReader, tool: Imported | undefined): Promise<Packages> {
  const found = new Map((await reader.members({})).map((pkg) => [pkg.path, pkg]));
  const declared: Packages = {};
  for (const [path, own] of Object.entries(tool?.mode ? (tool.packages ?? {}) : {})) {
    const { name, tagFormat = tool?.options.tagFormat } = own;
    if (!reader.isFolder(path)) continue;
    if (name && name !== found.get(path)?.name && tagFormat?.includes('{{name}}')) declared[path] = { name };
    else if (!found.has(path)) declared[path] = {};
  }
  return declared;
}

/** Crates that all inherit the root's version, and modules that follow their parent's, are one package. */
function isOneBuild(reader: ProjectReader, root: Package, members: readonly Package[]): boolean {
  const { source, settings } = root;
  const folder = folderAt(settings.cwd, reader.cache, settings.cwd);
  const followers = source?.updater.followers(source.text, folder);
  const following = followers?.map(({ filename }) => filename) ?? [];
  const isModule = ({ source: own, ecosystems }: Package): boolean =>
    own?.version === source?.version &&
    ecosystems.includes(maven) &&
    following.includes(own?.entry.filename ?? '');
  return members.every((pkg) => pkg.source?.path === source?.path || isModule(pkg));
}

/** Puts what was learned of each package where it belongs: at the top, or in a workspace under `packages`. */
export function withPackageOptions(options: Options, learned: ReadonlyMap<Package, Options>): Options {
  const rules = new Set([...learned.values()].flatMap(({ preMajor }) => preMajor ?? []));
  // One rule below 1.0.0 is said once.
  const [preMajor] = rules.size === 1 && learned.size > 1 ? rules : [];
  let all = preMajor === undefined ? options : { ...options, preMajor };
  for (const [pkg, { ...own }] of learned) {
    if (preMajor !== undefined) delete own.preMajor;
    const placed = pkg.isMember ? { packages: { [pkg.path]: { ...all.packages?.[pkg.path], ...own } } } : own;
    if (Object.keys(own).length) all = mergeOptions(all, placed);
  }
  return all;
}
