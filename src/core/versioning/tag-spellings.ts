import { posix } from 'node:path';

/** The prefixes that name no package, the commonest first. */
export const SHARED_PREFIXES = [
  ...['v', '', 'V', 'v.', 'r', 'ver'],
  ...['rel', 'release', 'releases', 'version'].flatMap((word) =>
    ['-', '/', '_', '-v', '/v'].map((link) => word + link),
  ),
];

/** What may stand between a package's name and its version, the commonest first. */
const LINKS = ['@', '-v', '/v', '@v', '-', '/', '_v', '_'];

/** The values of `tagFormat` that name a package. */
export const NAMED_FORMATS = ['name', 'unscoped', 'path', 'folder'].flatMap((word) =>
  LINKS.map((link) => `{{${word}}}${link}{{version}}`),
);

/** The prefixes that name a package: those of `NAMED_FORMATS`, and its name as registries and release tools respell it. */
export function namedPrefixes(name: string, folder = ''): string[] {
  const names = new Set([
    name,
    name.replace(/^@.*\//, ''),
    name.replace(/^@/, '').replace('/', '-'),
    ...['-', '_'].map((link) => name.toLowerCase().replace(/[-_.]/g, link)),
    folder,
    posix.basename(folder),
  ]);
  return [...names].filter(Boolean).flatMap((each) => LINKS.map((link) => each + link));
}

export function isSharedPrefix(prefix: string): boolean {
  return SHARED_PREFIXES.includes(prefix);
}
