import type { ReleaseError } from '../errors.js';
import type { ReleaseTag } from '../versioning/tags.js';
import type { Versions } from '../versioning/versions.js';
import type { Package, VersionFile } from './project.js';

/** The files with a version that nobody has named, and what the last releases show of them. */
export interface FoundFiles {
  /** In the order in which they are looked for. */
  files: FoundVersionFile[];
  /** Those that can't be read. */
  broken: { origin: VersionFile['origin']; text: string; error: ReleaseError }[];
  /** The highest release that HEAD contains. */
  latest: ReleaseTag | undefined;
}

export interface FoundVersionFile {
  file: VersionFile;
  /** It has the latest release's version, or had the tag's version at one of the last releases. */
  followsTags: boolean;
  /** It has got its version since the latest release. */
  isChanged: boolean;
}

type VersionFiles = Pick<Package, 'files' | 'source' | 'passedOver'>;

/** Adds to the files that the config names or implies those found ones that the project keeps its version in. */
export function chooseVersionFiles(
  named: Pick<Package, 'files' | 'source'>,
  { files: found, broken, latest }: FoundFiles,
  versions: Versions,
): VersionFiles {
  const unreadable = broken.find(
    ({ origin, text }) => origin === 'detected' || !latest || text.includes(latest.version),
  );
  if (unreadable) throw unreadable.error;
  const chosen: VersionFiles = { files: [...named.files], source: named.source, passedOver: [] };
  for (const each of found) {
    const { file, followsTags } = each;
    const { origin, version } = file;
    const current = versions.clean(chosen.source?.version ?? latest?.version ?? '');
    // A file that holds only numbers keeps the last stable version during a prerelease.
    const waits = file.numbersOnly && current !== undefined && !versions.isStable(current);
    // Before the first release, a manifest's version that doesn't fit the scheme is an error that asks for `scheme`.
    const isUsed = followsTags || (!latest && (origin === 'detected' || versions.clean(version)));
    if (origin === 'copy') {
      if (version === chosen.source?.version) chosen.files.push(file);
    } else if (!isUsed) chosen.passedOver.push(each);
    else if (waits) chosen.files.push(file);
    else if (origin === 'detected' || version === (chosen.source ?? file).version) {
      chosen.files.push(file);
      chosen.source ??= file;
    }
  }
  return chosen;
}
