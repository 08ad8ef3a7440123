import {
  markUnreleased,
  updateChangelog,
  withoutGenerated,
  withoutRelease,
  type Update,
} from '../../core/changelog/document.js';
import { handKeptNotes, withLinksAdvanced, withoutHandKept } from '../../core/changelog/unreleased.js';
import { ReleaseError } from '../../core/errors.js';
import { currentTagOf, type Baseline } from '../../core/facts/baseline.js';
import type { Facts } from '../../core/facts/facts.js';
import { writtenReleases, type FileText } from '../../core/facts/files.js';
import { historyOf } from '../../core/facts/history.js';
import type { Package } from '../../core/facts/project.js';
import { counted } from '../../core/text/words.js';
import type { Edit } from '../../core/updaters/edit.js';
import { tagName } from '../../core/versioning/tags.js';
import { warning, type Warning } from '../../core/warnings.js';
import type { VersionChange } from '../scopes.js';
import { pastNotes, pastReleases, type PastRelease } from './notes.js';

interface ChangelogPlan {
  edit?: Edit;
  /** All that the edit writes: the release's notes, and any older sections that are written again. */
  sections: string[];
  warnings: Warning[];
}

/** The hand-kept Unreleased text that `promoteUnreleased` moves into the release. */
export function promotedText({ settings, versions }: Package, old: FileText | undefined): string | undefined {
  if (!old || !settings.promoteUnreleased || settings.unreleased) return undefined;
  const text = withoutGenerated(old.text);
  const span = handKeptNotes(text, (word) => versions.isValid(word));
  return span && text.slice(span.start, span.end);
}

export async function planChangelog(
  { history, project }: Facts,
  { pkg, version, previousVersion, notes }: VersionChange,
  old: FileText | undefined,
  onProgress?: (text: string) => void,
): Promise<ChangelogPlan> {
  const { settings, versions, changelog } = pkg;
  const own = historyOf(history, pkg);
  const { releaseCount, unreleased, header } = settings;
  if (settings.skip.changelog) return { sections: [], warnings: [] };
  const isVersion = (text: string): boolean => versions.isValid(text);
  if (writtenReleases(pkg, header).some((section) => isVersion(section.version ?? ''))) {
    const message = 'The header contains something that looks like a release heading.';
    throw new ReleaseError('INVALID_CONFIG', message, { hint: 'Take the version out of `header`.' });
  }

  // Without a bump, the version may have been written up already.
  const isUnbumped = version === previousVersion && !unreleased;
  const written =
    isUnbumped || releaseCount === 0 ? writtenReleases(pkg, old?.text).map((section) => section.version) : [];
  const keepsItsTag = settings.skip.tag && currentTagOf(own) !== undefined;
  const asksToRewrite = releaseCount > 1 || project.given.call.releaseCount === 1;
  // The forced tag moves, so the section of that version is written anew.
  const rewrites = isUnbumped && settings.tagForce && !settings.skip.tag && asksToRewrite;
  // The version has been released as it is, and gets no second section.
  const repeats =
    isUnbumped && !rewrites && (keepsItsTag || (releaseCount !== 0 && written.includes(version)));
  if (repeats && releaseCount === 1) {
    const message = `${version} is not new, so ${changelog.name} is left as it is. --release-count writes sections again, and --unreleased shows what is new.`;
    return { sections: [], warnings: [warning('SECTION_EXISTS', message)] };
  }

  const pastCount = releaseCount ? releaseCount - Number(!repeats) : Infinity;
  const rebuilt: Update['rebuilt'][number][] = rewrites ? [{ version, text: notes }] : [];
  const past = pastCount ? pastReleases(history, pkg, versions.channel(version)) : [];
  const isReplaced = ({ tag }: PastRelease): boolean => !repeats && !unreleased && tag.version === version;
  for (const release of past.filter((each) => !isReplaced(each)).slice(0, pastCount)) {
    onProgress?.(`Writing the notes of ${release.tag.name}`);
    rebuilt.push({ version: release.tag.version, text: await pastNotes(history, pkg, release) });
  }
  const pending = repeats || rewrites ? '' : unreleased ? markUnreleased(notes) : notes;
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
  const promoted = repeats ? undefined : promotedText(pkg, old);
  const { superseded } = own;
  const apply = (found: string | undefined): string => {
    const text = found && superseded ? withoutRelease(found, superseded, isVersion) : found;
    if (!text || unreleased || repeats) return updateChangelog(text, update);
    const emptied = promoted ? withoutHandKept(withoutGenerated(text), promoted, isVersion) : text;
    const relinked = withLinksAdvanced(emptied, version, tagName(pkg.tagFormat, version), isVersion);
    return updateChangelog(relinked, update);
  };
  const warnings = [...aboutSuperseded(own, notes, old?.text), ...aboutDropped(pkg, dropped)];
  if (old?.legacy && sections.some((text) => /[^\0-\x7f]/.test(text))) {
    const message = `${changelog.name} isn't UTF-8 and doesn't name its encoding. Check how the new section's non-ASCII text reads.`;
    warnings.push(warning('UNKNOWN_ENCODING', message));
  }
  if (settings.promoteUnreleased && rebuilt.length) {
    const message = `Sections of ${changelog.name} are regenerated from the commits, without text that was promoted into them. Compare with \`git diff\`, and put back what you need.`;
    warnings.push(warning('SECTIONS_DROPPED', message));
  }
  return { edit: { ...changelog, apply }, sections, warnings };
}

/** A section that was merged with too low a version may have had text added by hand. */
function* aboutSuperseded({ pkg, superseded }: Baseline, notes: string, changelog = ''): Generator<Warning> {
  const section = superseded && writtenReleases(pkg, changelog).find(({ version }) => version === superseded);
  const lost = (section ? section.text.split(/\r?\n/).slice(1) : []).filter(
    (line) => !notes.includes(line) && !/^(?:#|\* update )/.test(line),
  );
  if (lost[0] !== undefined)
    yield warning(
      'SECTIONS_DROPPED',
      `The section of ${superseded} in ${pkg.changelog.name} is replaced, which drops ${counted(lost.length, 'line')}, such as "${lost[0].slice(0, 60)}". Put back what you need in the pull request.`,
    );
}

function aboutDropped({ changelog }: Package, dropped: readonly (string | undefined)[]): Warning[] {
  const listed = dropped.slice(0, 10).map((each) => each ?? 'undated');
  const message = `The rebuild drops ${counted(dropped.length, 'section')} of ${changelog.name} that have no stable tag here: ${listed.join(', ')}.`;
  return dropped.length ? [warning('SECTIONS_DROPPED', message)] : [];
}
