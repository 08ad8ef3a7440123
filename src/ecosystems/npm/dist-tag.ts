/** The dist-tag that follows from a version. npm takes none that reads as a range, such as `1.x`. */
export function distTagFor(version: string, isHighest: boolean): string {
  const [, major, prerelease] = /^(\d+)[\d.]*(?:-([^.+]*))?/.exec(version) ?? [];
  if (prerelease === undefined) return isHighest ? 'latest' : `release-${major}.x`;
  return /^(?:v?\d|x$|latest$)/i.test(prerelease) ? 'next' : prerelease;
}
