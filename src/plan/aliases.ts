import type { Baseline } from '../facts/baseline.js';
import { fillFrom } from '../text/words.js';
import { findTag, type Tag } from '../versioning/tags.js';
import { warning, type Warning } from '../warnings.js';

/** The moving tags that this release takes over. One that is on a higher release stays there. */
export function planAliases(
  { pkg, tags }: Baseline,
  version: string,
  allTags: readonly Tag[],
): { aliases: string[]; warnings: Warning[] } {
  const { name, settings, versions } = pkg;
  const formats =
    settings.skip.tag || versions.channel(version) !== undefined ? [] : (settings.aliasTags ?? []);
  const spell = (format: string, each: string): string =>
    fillFrom(format, { ...versions.parts(each), version: each, name });
  const [aliases, warnings]: [string[], Warning[]] = [[], []];
  for (const format of formats) {
    const alias = spell(format, version);
    const commit = findTag(allTags, alias)?.commit;
    const higher = tags.find(
      (tag) =>
        tag.commit === commit &&
        versions.compare(tag.version, version) > 0 &&
        spell(format, tag.version) === alias,
    );
    if (higher)
      warnings.push(warning('ALIAS_STAYS', `The tag ${alias} stays on the higher release ${higher.name}.`));
    else aliases.push(alias);
  }
  return { aliases, warnings };
}
