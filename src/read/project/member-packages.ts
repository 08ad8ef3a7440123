import type { Config } from '../../config/types.js';
import { forPackage, type Package } from '../../core/facts/project.js';
import { SHARED_PREFIXES } from '../../core/versioning/tag-spellings.js';
import { findTag, numberedTags, releaseTags, tagName, type Tag } from '../../core/versioning/tags.js';
import { folderAt, type Checkout } from '../checkout.js';
import { findMembers, type Member } from './members.js';
import { readPackage } from './package.js';

export interface ReadMember extends Member {
  /** Undefined for one that is left out, or no package. */
  pkg?: Package;
}

/** Every member, read as a package whether or not it has a version. */
export async function readMembers(config: Config, checkout: Checkout): Promise<ReadMember[]> {
  const { settings } = config;
  // Git works on this while the members are looked for.
  const status = checkout.tree.loadAll();
  status.catch(() => undefined);
  const root = folderAt(settings.cwd, checkout.cache, settings.cwd);
  const found = findMembers(settings, root, checkout.cache, await checkout.tags());
  await status;
  const members: ReadMember[] = [];
  for (const member of found) {
    const isRead = member.isPackage && !member.leftOut;
    members.push(isRead ? { ...member, pkg: await readMember(config, checkout, member) } : member);
  }
  return members;
}

async function readMember(config: Config, checkout: Checkout, member: Member): Promise<Package> {
  const read = (each: Member): Promise<Package> => {
    const name = each.name ?? each.manifestName ?? each.path;
    return forPackage({ isMember: true, name }, () => readPackage(config, checkout, each));
  };
  const pkg = await read(member);
  const tags = await checkout.tags();
  if (!member.tagFormat || hasTags(pkg, tags)) return pkg;
  // One that has been released under the general format goes on with it.
  const general = await read({ ...member, tagFormat: undefined });
  return hasTags(general, tags) ? general : pkg;
}

function hasTags({ tagFormat, versions }: Package, tags: readonly Tag[]): boolean {
  return releaseTags(tags, tagFormat, versions).length > 0;
}

/** Whether the version in the package's file has a tag. */
export function isTaggedAsItIs({ source, versions, tagFormat }: Package, tags: readonly Tag[]): boolean {
  const version = source && versions.clean(source.version);
  return version !== undefined && findTag(tags, tagName(tagFormat, version)) !== undefined;
}

/** A member with no version isn't published, unless it is declared or its ecosystem lets tags give one. */
export function isReleased({ pkg, options, manifests }: ReadMember, tags: readonly Tag[]): boolean {
  return pkg !== undefined && (Boolean(pkg.source ?? options) || (!manifests && hasTags(pkg, tags)));
}

/** A root that no package manager lists is a package if it has tags like a member's, or is public and has a plain tag of its version. */
export async function readRootMember(
  config: Config,
  checkout: Checkout,
  others: readonly Member[],
): Promise<ReadMember | undefined> {
  const tags = await checkout.tags();
  const prefixes = new Set([config.settings.tagPrefix, ...SHARED_PREFIXES]);
  const inUse = [...prefixes].filter((prefix) => numberedTags(tags, prefix).length > 0);
  for (const tagFormat of [undefined, ...inUse.map((prefix) => `${prefix}{{version}}`)]) {
    const options = tagFormat === undefined ? undefined : { tagFormat };
    const member: Member = { path: '.', isPackage: true, options };
    // A root that can't be read as a package is none.
    const pkg = await readPackage(config, checkout, member).catch(() => undefined);
    if (!pkg?.source || (tagFormat && pkg.private)) return undefined;
    // A root is often named after its main package, whose tags those are.
    if (!tagFormat && others.some(({ manifestName }) => manifestName === pkg.manifestName)) continue;
    if (isTaggedAsItIs(pkg, tags) || (!tagFormat && !pkg.private && hasTags(pkg, tags)))
      return { ...member, pkg };
  }
  return undefined;
}
