export type IsVersion = (text: string) => boolean;

export interface HeadingMeaning {
  kind: 'release' | 'unreleased' | 'other';
  version?: string | undefined;
  /** It has a version in it, so what follows may be a release's text whatever its kind. */
  numbered?: boolean;
}

const UNRELEASED =
  /\b(?:unreleased|tb[ad])\b|\bnot yet released\b|^(?:upcoming|next|in development)(?: (?:release|version|changes))?$/i;
const DOTTED = /^\d+(?:\.(?:\d+|x))+(?:[-+.]?[\w+.-]*\w)?$/;
const DATE = /^\d{4}-\d\d-\d\d$/;
const FILLER =
  /^(?:v|ver|versions?|released?|changes?|in|for|new|what'?s|notes|stable|patch|minor|major|hotfix)$/i;
const OF_A_DATE =
  /^(?:[\d./-]+|\d+(?:st|nd|rd|th)|jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|(?:nov|dec)(?:ember)?)$/i;
const OF_A_SENTENCE = /^(?:to|from|since|before|after|with|about|upgrad\w+|migrat\w+)$/i;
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
  if (at < 0) return { kind: DATE.test(words[0] ?? '') ? 'release' : 'other' };
  const version = versions[at] ?? '';
  const lead = words.slice(0, at).filter((word) => !FILLER.test(word) && !OF_A_DATE.test(word));
  const isTitle =
    first && level === 1 && at > 0 && (TITLE.test(plain) || (lead.length > 0 && !isVersion(version)));
  // Words before the version may be the project's name, unless they make a sentence such as "Upgrading to 2.0".
  const mostWords = nested ? 0 : isVersion(version) ? (level <= 2 ? 3 : 1) : level <= 2 ? 1 : 0;
  const isRelease =
    !isTitle &&
    lead.length <= mostWords &&
    !lead.some((word) => OF_A_SENTENCE.test(word)) &&
    (!nested || isVersion(version));
  const full = [version, `${version}.0`].find(isVersion) ?? version;
  return { kind: isRelease ? 'release' : 'other', version: isRelease ? full : undefined, numbered: !isTitle };
}

/** Whether a line's visible text names this version, as a heading does and a sentence doesn't. */
export function mentions(line: string, version: string): boolean {
  const words = line
    .slice(0, 500)
    .replace(/\]\([^)]*\)/g, ' ')
    .split(/[^\w.+-]+/)
    .filter(Boolean);
  const at = words.findIndex((word) => word.replace(/^v/i, '') === version);
  const fits = line.startsWith('#') ? at < 8 : at < 2 && words.length < 4;
  return at >= 0 && fits && !words.slice(0, at).some((word) => OF_A_SENTENCE.test(word));
}

function versionIn(word: string, isVersion: IsVersion): string | undefined {
  const candidates = [
    word,
    word.replace(/^(?:\D.*?[@/_-])??v?\.?(?=\d+(?:\.|$))/i, ''),
    word.slice(word.lastIndexOf('@') + 1),
  ];
  return candidates.find(isVersion) ?? candidates.find((candidate) => DOTTED.test(candidate));
}
