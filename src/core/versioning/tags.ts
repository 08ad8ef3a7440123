import { fillFrom } from '../text/words.js';
import type { Versions } from './versions.js';

export interface Tag {
  name: string;
  /** What the ref points at: the tag object, or for a lightweight tag the commit. */
  object: string;
  commit: string;
}

export interface ReleaseTag extends Tag {
  version: string;
}

/** The text around the version in a tag's name. */
export interface TagFormat {
  prefix: string;
  suffix: string;
  majors?: Majors | undefined;
}

/** Where several packages have tags of one form, the majors that are this one's. */
export interface Majors {
  only?: number;
  except?: number[];
}

type Respell = (version: string) => string[];

/** The root's empty path takes its separator with it, so that `{{path}}/v{{version}}` gives it `v1.0.0`. */
export function parseTagFormat(format: string, values: Record<string, string>): TagFormat {
  const [prefix = '', suffix = ''] = (values.path ? format : format.replace(/{{\s*path\s*}}[/@_-]?/g, ''))
    .split(/{{\s*version\s*}}/)
    .map((part) => fillFrom(part, values));
  return { prefix, suffix };
}

export function tagName({ prefix, suffix }: TagFormat, version: string): string {
  return prefix + version + suffix;
}

/** The version that a tag's name spells in this format, if it spells one. */
export function versionInTag(
  name: string,
  { prefix, suffix, majors }: TagFormat,
  versions: Versions,
  respell?: Respell,
): string | undefined {
  if (!name.startsWith(prefix) || !name.endsWith(suffix)) return undefined;
  const version = name.slice(prefix.length, name.length - suffix.length);
  if (majors && !hasMajorOf(majors, version)) return undefined;
  return versions.isValid(version) ? version : respell?.(version).find((each) => versions.isValid(each));
}

export function hasMajorOf({ only, except = [] }: Majors, version: string): boolean {
  const major = parseInt(version, 10);
  return major === (only ?? major) && !except.includes(major);
}

/** The tags from the name `first` up to but not including `last`, from a list that is sorted by name. */
function tagsBetween(tags: readonly Tag[], first: string, last: string): Tag[] {
  const start = firstIndexFrom(tags, first);
  return (tags[start]?.name ?? last) < last ? tags.slice(start, firstIndexFrom(tags, last)) : [];
}

function firstIndexFrom(tags: readonly Tag[], name: string): number {
  let start = 0;
  for (let end = tags.length; start < end;) {
    const middle = (start + end) >> 1;
    if ((tags[middle]?.name ?? '') < name) start = middle + 1;
    else end = middle;
  }
  return start;
}

/** The tags in which a digit follows the prefix. */
export function numberedTags(tags: readonly Tag[], prefix: string): Tag[] {
  return tagsBetween(tags, `${prefix}0`, `${prefix}:`);
}

function tagsStartingWith(tags: readonly Tag[], prefix: string): Tag[] {
  return tagsBetween(tags, prefix, `${prefix}\uffff`);
}

export function findTag(tags: readonly Tag[], name: string): Tag | undefined {
  return tagsStartingWith(tags, name).find((tag) => tag.name === name);
}

/** The tags that spell a version in this format, highest version first. `respell` reads other spellings of a version. */
export function releaseTags(
  tags: readonly Tag[],
  format: TagFormat,
  versions: Versions,
  respell?: Respell,
): ReleaseTag[] {
  const found: ReleaseTag[] = [];
  for (const { name, object, commit } of tagsStartingWith(tags, format.prefix).reverse()) {
    const version = versionInTag(name, format, versions, respell);
    if (version !== undefined) found.push({ name, object, commit, version });
  }
  return versions.highestFirst(found);
}

/** The rules of git-check-ref-format(1), and `git tag`'s own against a leading hyphen. */
export function isLegalTagName(name: string): boolean {
  const forbidden = /[^!-~\u0080-\uffff]|[~^:?*[\\]|\.\.|@\{|^-|\.$|^HEAD$/;
  const legalPart = (part: string): boolean =>
    part !== '' && !part.startsWith('.') && !part.endsWith('.lock');
  return !forbidden.test(name) && name.split('/').every(legalPart);
}

/** A tag that keeps git from making `name`, since refs are files in folders. */
export function clashingTag(tags: readonly Tag[], name: string): Tag | undefined {
  const parts = name.split('/');
  const folders = parts.slice(1).map((_, index) => parts.slice(0, index + 1).join('/'));
  return (
    tagsStartingWith(tags, `${name}/`)[0] ?? folders.map((folder) => findTag(tags, folder)).find(Boolean)
  );
}

export function commitIds(tags: readonly Pick<Tag, 'commit'>[]): string[] {
  return tags.map(({ commit }) => commit);
}
