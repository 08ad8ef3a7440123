import { markUnreleased, releaseSections, updateChangelog, type Update } from '../changelog/document.js';
import { ReleaseError } from '../errors.js';
import { writtenReleases } from '../project/package.js';
import { decode } from '../text/encoding.js';
import { counted } from '../text/words.js';
import type { Edit } from '../updaters/edit.js';
import type { Decision } from './decide.js';
import { currentTagOf } from './lineage.js';
import { pastNotes, pastReleases } from './notes.js';
import type { Survey } from './survey.js';

export interface ChangelogPlan {
  edit: Edit | undefined;
  /** All that the edit writes: the release's notes, and any older sections that are written again. */
  sections: string[];
}

export async function planChangelog(
  survey: Survey,
  decision: Decision,
  notes: string,
  warn: (text: string) => void,
): Promise<ChangelogPlan> {
  const { track, version } = decision;
  const { settings, versions, changelog } = track.pkg;
  const { releaseCount, unreleased, header } = settings;
  if (settings.skip.changelog) return { edit: undefined, sections: [] };
  const isVersion = (text: string): boolean => versions.isValid(text);
  if (
    header !== undefined &&
    releaseSections(header, isVersion).some((section) => isVersion(section.version ?? ''))
  ) {
    throw new ReleaseError('INVALID_CONFIG', 'The header holds what reads as a release heading.', {
      hint: 'Take the version out of `header`.',
    });
  }
  const { snapshot, session } = survey.project;

  // Without a bump, the version may have been written up already.
  const unbumped = version === track.current && !unreleased;
  const written =
    unbumped || releaseCount === 0
      ? writtenReleases(track.pkg, survey.project).map((section) => section.version)
      : [];
  const repeats =
    unbumped &&
    ((settings.skip.tag && currentTagOf(track) !== undefined) ||
      (releaseCount !== 0 && written.includes(version)));
  if (repeats && releaseCount === 1) {
    warn(
      `${version} is not new, so ${changelog.name} is left as it is. --release-count writes sections again, and --unreleased shows what is new.`,
    );
    return { edit: undefined, sections: [] };
  }

  const past =
    releaseCount === 1
      ? []
      : pastReleases(survey, track, versions.channel(version)).slice(
          0,
          releaseCount ? releaseCount - Number(!repeats) : undefined,
        );
  const pending = repeats ? '' : unreleased ? markUnreleased(notes) : notes;
  const rebuilt: Update['rebuilt'][number][] = [];
  for (const release of past) {
    session.reporter.progress(`Writing the notes of ${release.tag.name}`);
    rebuilt.push({ version: release.tag.version, text: await pastNotes(survey, track, release) });
  }
  const sections = [pending, ...rebuilt.map(({ text }) => text)].filter(Boolean);

  const fresh = new Set([version, ...rebuilt.map((section) => section.version)]);
  const lost = releaseCount === 0 ? written.filter((each) => !fresh.has(each ?? '')) : [];
  if (lost.length) {
    warn(
      `The rebuild drops ${counted(lost.length, 'section')} of ${changelog.name} that no stable tag here stands for: ${lost
        .slice(0, 10)
        .map((each) => each ?? 'undated')
        .join(', ')}.`,
    );
  }
  const bytes = snapshot.bytes(changelog.path, changelog.name);
  if (bytes && sections.some((text) => /[^\0-\x7f]/.test(text)) && decode(bytes).legacy) {
    warn(
      `${changelog.name} isn't UTF-8 and doesn't name its encoding. Check how the new section's non-ASCII text reads.`,
    );
  }
  const update: Update = {
    pending,
    rebuilt,
    replacesAll: releaseCount === 0,
    header,
    previousVersion: track.current,
    isVersion,
    compare: (a, b) => versions.compare(a, b),
  };
  return { edit: { ...changelog, apply: (text) => updateChangelog(text, update) }, sections };
}
