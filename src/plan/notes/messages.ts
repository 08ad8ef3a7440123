import type { Settings } from '../../config/types.js';
import { fillFrom } from '../../core/text/words.js';
import { joinedNotes, type VersionChange } from '../scopes.js';

/** More tags than this go into the commit's body instead of its subject. */
const MOST_IN_SUBJECT = 3;

/** The message for one release's tag, or for the commit of all of them. */
export function releaseMessage(
  format: string,
  releases: readonly (Pick<VersionChange, 'pkg' | 'version' | 'notes'> & { tag: string })[],
): string {
  const [only, another] = releases;
  if (only && !another) {
    const { version, tag, notes, pkg } = only;
    return fillFrom(format, { currentTag: version, version, tag, name: pkg.name, notes });
  }
  const tags = releases.map(({ tag }) => tag);
  const many = tags.length > MOST_IN_SUBJECT;
  const listed = (items: readonly string[]): string => (many ? `${items.length} packages` : items.join(', '));
  const message = fillFrom(format, {
    currentTag: listed(tags),
    version: listed(tags),
    tag: listed(tags),
    name: listed(releases.map(({ pkg }) => pkg.name)),
    notes: joinedNotes(releases),
  });
  return many ? `${message.trimEnd()}\n\n${tags.map((tag) => `- ${tag}\n`).join('')}` : message;
}

/** What the journal and its messages call the run. */
export function labelOfRun(releases: readonly { tag: string }[], { unreleased }: Settings): string {
  if (unreleased) return 'the update of the Unreleased section';
  if (releases.length === 0) return 'the release';
  return `the release of ${releases.length > MOST_IN_SUBJECT ? `${releases.length} packages` : releases.map(({ tag }) => tag).join(', ')}`;
}
