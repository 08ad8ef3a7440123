import { fillFrom } from '../text/words.js';
import { findTag } from '../versioning/tags.js';
import type { Decision } from './decide.js';
import type { Survey } from './survey.js';

/** The moving tags that this release takes over. One that is on a higher release stays there. */
export function aliasesOf(
  { refs }: Survey,
  { track, version }: Decision,
  warn: (text: string) => void,
): string[] {
  const { name, settings, versions } = track.pkg;
  if (settings.skip.tag || versions.channel(version) !== undefined) return [];
  const spell = (format: string, each: string): string =>
    fillFrom(format, { ...versions.parts(each), version: each, name });
  return (settings.aliasTags ?? []).flatMap((format) => {
    const alias = spell(format, version);
    const commit = findTag(refs.tags, alias)?.commit;
    const higher = track.tags.find(
      (tag) =>
        tag.commit === commit &&
        versions.compare(tag.version, version) > 0 &&
        spell(format, tag.version) === alias,
    );
    if (higher) warn(`The tag ${alias} stays on the higher release ${higher.name}.`);
    return higher ? [] : [alias];
  });
}
