import type { Config } from '../../config/types.js';
import type { FoundVersionFile } from '../../core/facts/found-files.js';
import type { Package, VersionFile } from '../../core/facts/project.js';
import { allTagsOf } from '../../core/facts/releases.js';
import { someOf } from '../../core/text/words.js';
import { warning, type Warning } from '../../core/warnings.js';
import { WORKSPACE_RULES } from '../../ecosystems/index.js';
import type { Checkout } from '../checkout.js';
import { candidateFor, isLeftOut } from './candidates.js';
import { compareWithTags } from './followed.js';
import { isTaggedAsItIs, type ReadMember } from './member-packages.js';
import { readPackage } from './package.js';
import { readNamedFiles } from './version-files.js';

/**
 * The members that have no part in the shared version, because its tags have never followed them. One of a followed
 * member's package manager joins all the same if it is new, or if it is behind and there has been only one release.
 */
export async function outsidersOf(
  config: Config,
  members: readonly ReadMember[],
  checkout: Checkout,
): Promise<{ outsiders: ReadMember[]; warnings: Warning[] }> {
  const root = await readPackage(config, checkout, undefined, []);
  const sources = members.flatMap(({ pkg }) => pkg?.source ?? []);
  const { files, latest } = await compareWithTags(root, sources, checkout);
  const tagged = new Set(allTagsOf(root, await checkout.tags()).map(({ version }) => version));
  const bySource = new Map(files.map((each) => [each.file, each]));
  const comparisonOf = ({ pkg }: ReadMember): FoundVersionFile | undefined =>
    pkg?.source && bySource.get(pkg.source);
  const isFollowed = (member: ReadMember): boolean =>
    comparisonOf(member)?.followsTags === true || tagged.has(member.pkg?.source?.version ?? '');
  const kinds = new Set(members.filter(isFollowed).flatMap((member) => member.kinds ?? []));
  const isOfKind = (member: ReadMember): boolean => member.kinds?.some((kind) => kinds.has(kind)) ?? false;
  const outsiders = members.filter((member) => {
    const compared = comparisonOf(member);
    if (!latest || kinds.size === 0 || !compared || member.options || isFollowed(member)) return false;
    const isAhead =
      root.versions.compare(root.versions.clean(compared.file.version) ?? latest.version, latest.version) > 0;
    return !isOfKind(member) || (!compared.isChanged && (isAhead || tagged.size > 1));
  });
  const names = outsiders
    .filter((member) => isOfKind(member) && !member.pkg?.private)
    .map(({ path }) => path);
  const message = `The shared tags have never followed ${someOf(names)}, so the release leaves that out. Under \`packages\`, give a folder {} to take it in, or false to keep it out.`;
  return { outsiders, warnings: names.length ? [warning('LEFT_BEHIND', message)] : [] };
}

/** Fixed mode: the root, with every member's files as its own. The published ones give the version, or else the tagged ones. */
export async function readFixedPackage(
  config: Config,
  members: readonly Package[],
  checkout: Checkout,
): Promise<Package> {
  const root = await readPackage(config, checkout);
  const shared = await sharedFiles(root, checkout);
  const all = [root, ...members];
  const isLeading = (pkg: Package): boolean => !pkg.private || pkg.source?.origin === 'user';
  const tags = await checkout.tags();
  const published = all.filter((pkg) => pkg.source && isLeading(pkg));
  const tagged = all.filter(({ source }) => isTaggedAsItIs({ ...root, source }, tags));
  const leading = [published, tagged].find(({ length }) => length > 0) ?? all;
  const versionOf = ({ version, entry }: VersionFile): string =>
    root.versions.require(version, entry.filename);
  const order = (a: VersionFile, b: VersionFile): number => root.versions.compare(versionOf(a), versionOf(b));
  const [source] = [...leading.flatMap((pkg) => pkg.source ?? []), ...shared].sort((a, b) => order(b, a));
  // A private root's own number means nothing, and no private package is set back.
  const staysApart = (pkg: Package): boolean => {
    const difference = source && pkg.source && !isLeading(pkg) ? order(pkg.source, source) : 0;
    return pkg === root ? difference !== 0 : difference > 0;
  };
  const filesOf = (pkg: Package): VersionFile[] =>
    pkg.settings.skip.files ? [] : pkg.files.filter(({ origin }) => origin === 'user' || !staysApart(pkg));
  return {
    ...root,
    standsFor: members,
    source,
    files: [...all.flatMap(filesOf), ...shared],
    private: members.every((member) => member.private),
  };
}

/** A monorepo tool's own record of the version, such as lerna.json. */
async function sharedFiles(
  { settings, files, versions }: Package,
  checkout: Checkout,
): Promise<VersionFile[]> {
  const { cwd } = settings;
  const names = WORKSPACE_RULES.flatMap(({ fixedVersionFiles = [] }) => fixedVersionFiles);
  const candidates = checkout.cache
    .find(cwd, names)
    .filter((filename) => !isLeftOut(settings, filename) && !settings.skip.files)
    .map((filename) => candidateFor({ filename }, cwd, cwd, 'default', false))
    .filter(({ path }) => !files.some((file) => file.path === path));
  const found = await readNamedFiles(candidates, checkout);
  return found.files.filter(({ version }) => versions.isValid(version));
}
