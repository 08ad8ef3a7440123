import { markUnreleased, releaseSections, updateChangelog, type Update } from '../changelog/document.js';
import { ReleaseError } from '../errors.js';
import { currentTagOf } from '../facts/baseline.js';
import { writtenReleases, type FileText } from '../facts/files.js';
import { historyOf, type History } from '../facts/history.js';
import { counted } from '../text/words.js';
import type { Edit } from '../updaters/edit.js';
import { warning, type Warning } from '../warnings.js';
import { pastNotes, pastReleases } from './notes.js';
import type { VersionChange } from './scopes.js';

interface ChangelogPlan {
  edit: Edit | undefined;
  /** All that the edit writes: the release's notes, and any older sections that are written again. */
  sections: string[];
  warnings: Warning[];
}

export async function planChangelog(
  history: History,
  { pkg, version, previousVersion, notes }: VersionChange,
  old: FileText | undefined,
  onProgress?: (text: string) => void,
): Promise<ChangelogPlan> {
  const { settings, versions, changelog } = pkg;
  const { releaseCount, unreleased, header } = settings;
  if (settings.skip.changelog) return { edit: undefined, sections: [], warnings: [] };
  const isVersion = (text: string): boolean => versions.isValid(text);
  if (releaseSections(header ?? '', isVersion).some((section) => isVersion(section.version ?? ''))) {
    throw new ReleaseError('INVALID_CONFIG', 'The header holds what reads as a release heading.', {
      hint: 'Take the version out of `header`.',
    });
  }

  // Without a bump, the version may have been written up already.
  const isUnbumped = version === previousVersion && !unreleased;
  const written =
    isUnbumped || releaseCount === 0 ? writtenReleases(pkg, old?.text).map((section) => section.version) : [];
  const keepsItsTag = settings.skip.tag && currentTagOf(historyOf(history, pkg)) !== undefined;
  const repeats = isUnbumped && (keepsItsTag || (releaseCount !== 0 && written.includes(version)));
  if (repeats && releaseCount === 1) {
    const message = `${version} is not new, so ${changelog.name} is left as it is. --release-count writes sections again, and --unreleased shows what is new.`;
    return { edit: undefined, sections: [], warnings: [warning('SECTION_EXISTS', message)] };
  }

  const pastCount = releaseCount ? releaseCount - Number(!repeats) : Infinity;
  const rebuilt: Update['rebuilt'][number][] = [];
  for (const release of pastCount
    ? pastReleases(history, pkg, versions.channel(version)).slice(0, pastCount)
    : []) {
    onProgress?.(`Writing the notes of ${release.tag.name}`);
    rebuilt.push({ version: release.tag.version, text: await pastNotes(history, pkg, release) });
  }
  const pending = repeats ? '' : unreleased ? markUnreleased(notes) : notes;
  const sections = [pending, ...rebuilt.map(({ text }) => text)].filter(Boolean);
  const fresh = new Set([version, ...rebuilt.map((section) => section.version)]);
  const dropped = releaseCount === 0 ? written.filter((each) => !fresh.has(each ?? '')) : [];
  const update: Update = {
    pending,
    rebuilt,
    replacesAll: releaseCount === 0,
    header,
    previousVersion,
    isVersion,
    compare: (a, b) => versions.compare(a, b),
  };
  return {
    edit: { ...changelog, apply: (text) => updateChangelog(text, update) },
    sections,
    warnings: [...changelogWarnings(changelog.name, dropped, old?.legacy ? sections : [])],
  };
}

/** `inCodePage` is the new text, where the file is in a code page. */
function* changelogWarnings(
  name: string,
  dropped: readonly (string | undefined)[],
  inCodePage: readonly string[],
): Generator<Warning> {
  if (dropped.length) {
    const listed = dropped.slice(0, 10).map((each) => each ?? 'undated');
    yield warning(
      'SECTIONS_DROPPED',
      `The rebuild drops ${counted(dropped.length, 'section')} of ${name} that no stable tag here stands for: ${listed.join(', ')}.`,
    );
  }
  if (inCodePage.some((text) => /[^\0-\x7f]/.test(text)))
    yield warning(
      'UNKNOWN_ENCODING',
      `${name} isn't UTF-8 and doesn't name its encoding. Check how the new section's non-ASCII text reads.`,
    );
}
