export type IsVersion = (text: string) => boolean;

export interface HeadingMeaning {
  kind: 'release' | 'unreleased' | 'other';
  version?: string | undefined;
}

const UNRELEASED =
  /\b(?:unreleased|tb[ad])\b|\bnot yet released\b|^(?:upcoming|next|in development)(?: (?:release|version|changes))?$/i;
const DOTTED = /^\d+(?:\.(?:\d+|x))+(?:[-+.]?[\w+.-]*\w)?$/;
const DATE = /^\d{4}-\d\d-\d\d$/;
const FILLER =
  /^(?:v|ver|versions?|released?|changes?|in|for|new|what'?s|notes|stable|patch|minor|major|hotfix)$/i;
const TITLE = /change\s?log|history|release notes|news/i;

/** Tells from a heading's text whether it opens a release, however that is spelled. */
export function classifyHeading(
  title: string,
  level: number,
  isVersion: IsVersion,
  { first = false, nested = false } = {},
): HeadingMeaning {
  const plain = title
    .replace(/\]\([^)]*\)|\]\[[^\]]*\]|<[^<>]*>|:[a-z_]+:/g, ' ')
    .replace(/[[\]*`\\#]/g, ' ')
    .trim();
  const words = plain
    .split(/[\s(),:]+/)
    .map((word) => word.replace(/^_+|_+$/g, ''))
    .filter((word) => /[\p{L}\d]/u.test(word));
  const versions = words.map((word) => versionIn(word, isVersion));
  const at = versions.findIndex(Boolean);
  // "1.2.0 (unreleased)" is still to come, but a release may well have "unreleased" in its title.
  if (UNRELEASED.test(words.slice(0, Math.max(at, 0) + 3).join(' '))) return { kind: 'unreleased' };
  if (first && level === 1 && at !== 0 && TITLE.test(plain)) return { kind: 'other' };
  if (at < 0) return { kind: DATE.test(words[0] ?? '') ? 'release' : 'other' };
  // One word before the version may be the project's name. More make a sentence, as in "Upgrading to 2.0".
  const others = words.slice(0, at).filter((word) => !FILLER.test(word) && !DATE.test(word)).length;
  const allowed =
    level <= 2 &&
    !nested &&
    !(first && level === 1 && words.length > at + 1 && !/\d/.test(words[at + 1] ?? ''))
      ? 1
      : 0;
  return others <= allowed ? { kind: 'release', version: versions[at] } : { kind: 'other' };
}

/** Whether the text has this version as a whole. */
export function mentions(text: string, version: string): boolean {
  return text
    .slice(0, 500)
    .split(/[^\w.+-]+/)
    .some((word) => word.replace(/^v/i, '') === version);
}

function versionIn(word: string, isVersion: IsVersion): string | undefined {
  const candidates = [
    word,
    word.replace(/^(?:\D.*?[@/_-])??v?\.?(?=\d+(?:\.|$))/i, ''),
    word.slice(word.lastIndexOf('@') + 1),
  ];
  return candidates.find(isVersion) ?? candidates.find((candidate) => DOTTED.test(candidate));
}
