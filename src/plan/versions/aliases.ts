import type { Baseline } from '../../core/facts/baseline.js';
import type { Package } from '../../core/facts/project.js';
import { fillFrom } from '../../core/text/words.js';
import { coreOf } from '../../core/versioning/next.js';
import { findTag, type Tag } from '../../core/versioning/tags.js';
import { warning, type Warning } from '../../core/warnings.js';

/** The moving tags that this release takes over. One that is on a higher release stays there. */
export function planAliases(
  { pkg, tags }: Baseline,
  version: string,
  allTags: readonly Tag[],
): { aliases: string[]; warnings: Warning[] } {
  const { versions } = pkg;
  const aliases: string[] = [];
  const warnings: Warning[] = [];
  for (const [index, alias] of aliasNames(pkg, version).entries()) {
    const commit = findTag(allTags, alias)?.commit;
    const higher = tags.find(
      (tag) =>
        tag.commit === commit &&
        versions.compare(tag.version, version) > 0 &&
        aliasNames(pkg, coreOf(versions, tag.version))[index] === alias,
    );
    if (higher)
      warnings.push(warning('ALIAS_STAYS', `The tag ${alias} stays on the higher release ${higher.name}.`));
    else aliases.push(alias);
  }
  return { aliases, warnings };
}

/** The moving tags of a version. A prerelease has none. */
export function aliasNames({ name, settings, versions }: Package, version: string): string[] {
  const formats = settings.skip.tag || !versions.isStable(version) ? [] : (settings.aliasTags ?? []);
  return formats.map((format) => fillFrom(format, { ...versions.parts(version), version, name }));
}
