import type { Options } from '../../../config/types.js';
import { groupBy } from '../../../core/text/values.js';
import type { DatedTag } from '../../../system/git/refs.js';

/** A tag that ends in a version, whatever the format. */
export interface VersionTag extends DatedTag {
  prefix: string;
  version: string;
  /** How many commits with such a tag are newer. */
  age: number;
}

/** How many of the newest releases have a say. */
const RECENT = 7;
const ENDS_IN_VERSION = /^(.*?)(?<!\d|\d\.)(\d+(?:\.\d+)+(?:(?:[-+.]?[a-z]|[-+]\d+(?![\d.]))[\w.+-]*)?)$/i;

/** Those of the tags, which are newest first, that end in a version. Moving ones, such as `v1.2`, are left out. */
export function versionTags(tags: readonly DatedTag[]): VersionTag[] {
  const parsed = tags.flatMap((tag) => {
    const [, prefix, version] = ENDS_IN_VERSION.exec(tag.name) ?? [];
    return prefix === undefined || !version ? [] : [{ ...tag, prefix, version }];
  });
  return [...groupBy(parsed, ({ commit }) => commit).values()].flatMap((together, age) =>
    together
      .filter(({ name }) => !together.some((other) => other.name.startsWith(`${name}.`)))
      .map((tag) => ({ ...tag, age })),
  );
}

/** The numbers that a version starts with, which all its spellings share. */
export function numericPart(version: string): string {
  return /^[\d.]*\d/.exec(version)?.[0] ?? version;
}

/** The series that the recent ones of these tags belong to, each with all its tags. */
export function recentSeries(tags: readonly VersionTag[]): VersionTag[][] {
  const prefixes = new Set(tags.slice(0, RECENT).map(({ prefix }) => prefix));
  return Array.from(prefixes, (prefix) => tags.filter((tag) => tag.prefix === prefix));
}

/** The option for such tags. What all of them end in, such as `-src`, is part of the format. */
export function tagOptions(releases: readonly VersionTag[]): Options {
  const [{ prefix = 'v' } = {}] = releases;
  const endings = new Set(releases.slice(0, RECENT).map(({ version }) => /-[a-z-]+$/i.exec(version)?.[0]));
  const [suffix] = releases.length > 2 && endings.size === 1 ? endings : [];
  if (suffix && !/^-(?:alpha|beta|rc|pre|dev|snapshot)/i.test(suffix))
    return { tagFormat: `${prefix}{{version}}${suffix}` };
  return prefix === 'v' ? {} : { tagPrefix: prefix };
}

/** The moving tags that point at one of the recent releases. */
export function aliasFormats(tags: readonly DatedTag[], releases: readonly VersionTag[]): string[] {
  const formats = releases.slice(0, RECENT).flatMap(({ prefix, version, commit }) => {
    const [major, minor, patch] = version.split('.');
    const names = {
      [prefix + major]: `${prefix}{{major}}`,
      [`${prefix}${major}.${minor}`]: `${prefix}{{major}}.{{minor}}`,
      latest: 'latest',
      stable: 'stable',
    };
    return Object.entries(patch ? names : {}).filter(([name]) =>
      tags.some((tag) => tag.name === name && tag.commit === commit),
    );
  });
  return [...new Set(formats.map(([, format]) => format))];
}

/** The scheme of versions that aren't SemVer's, newest first. A time tells a calendar version from a large number. */
export function schemeFor(samples: readonly Pick<VersionTag, 'version' | 'time'>[]): Options['scheme'] {
  const recent = samples.slice(0, RECENT).map(({ version, time }) => ({
    parts: numericPart(version).split('.'),
    date: new Date(time * 1000),
  }));
  const [newest] = recent;
  if (!newest || newest.parts.length < 2) return undefined;
  const lengths = recent.map(({ parts }) => parts.length);
  // A release may be tagged a little before or after its date.
  const fits = (index: number, field: (date: Date) => number): boolean =>
    recent.filter(({ parts, date }) => Number(parts[index]) === field(date)).length > recent.length / 2;
  const isPadded = (index: number): boolean => recent.some(({ parts }) => /^0\d/.test(parts[index] ?? ''));
  const hasMonth = fits(1, (date) => date.getUTCMonth() + 1);
  const hasYear = /^20\d\d$/.test(newest.parts[0] ?? '');
  if (hasYear || (hasMonth && recent.length > 1 && fits(0, (date) => date.getUTCFullYear() - 2000))) {
    const second = hasMonth || isPadded(1) ? (isPadded(1) ? '0M' : 'MM') : 'MINOR';
    const day = hasMonth && fits(2, (date) => date.getUTCDate()) ? [isPadded(2) ? '0D' : 'DD'] : [];
    const tokens = [hasYear ? 'YYYY' : 'YY', second, ...day, 'MICRO'];
    return { type: 'calver', format: tokens.slice(0, newest.parts.length).join('.') };
  }
  if (newest.parts.length === 3 && lengths.filter((length) => length === 3).length >= lengths.length - 1)
    return undefined;
  const names = ['major', 'minor', 'patch', 'build'].slice(0, Math.max(...lengths));
  return {
    type: 'parts',
    parts: names.map((name, index) => ({ name, ...(index >= Math.min(...lengths) && { optional: true }) })),
  };
}
