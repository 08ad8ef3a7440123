import { isFirstVersion, isPlaceholder } from '../../core/facts/baseline.js';
import type { PackageHistory } from '../../core/facts/history.js';
import { aboutPackage } from '../../core/facts/project.js';
import { isDowngrade } from '../../core/versioning/next.js';
import {
  clashingTag,
  hasMajorOf,
  isLegalTagName,
  versionInTag,
  type Tag,
} from '../../core/versioning/tags.js';
import type { Decision } from '../versions/decide.js';
import { refusal, type Refusal } from './refusals.js';

type Tagging = Decision & { tag: string; aliases: readonly string[] };

/** Why this version can't be released. */
export function* checkRelease(
  release: Tagging,
  baseline: PackageHistory,
  allTags: readonly Tag[],
): Generator<Refusal> {
  const { pkg, previousVersion, version, reason, isExact } = release;
  const { versions, settings } = pkg;
  if (!isExact && isPlaceholder(pkg, [...baseline.records.containedTags, ...baseline.lookalikes])) {
    const message = `${pkg.source?.entry.filename} has the placeholder ${pkg.source?.version}, which is not a version to count from.`;
    const hint =
      'Pass --skip.files to go by the tags and leave the file alone. `tagwright init` sets that in the config.';
    yield refusal('curable', 'INVALID_VERSION', aboutPackage(pkg, message), hint);
  }
  if (
    !settings.allowDowngrade &&
    !isFirstVersion(baseline) &&
    isDowngrade(versions, previousVersion, version)
  ) {
    const message = `${version}${reason.includes(version) ? '' : ` (${reason})`} is below the current version ${previousVersion}.`;
    const hint = 'Choose a higher version, or pass --allow-downgrade.';
    yield refusal('curable', 'DOWNGRADE', aboutPackage(pkg, message), hint);
  }
  const { majors } = pkg.tagFormat;
  if (majors && !hasMajorOf(majors, version)) {
    const message = `${release.tag} (${reason}) would be a release of the module in another folder.`;
    const hint = `Choose a version with --release-as${majors.only ? `, such as ${majors.only}.0.0` : ''}. A new major needs a folder of its own.`;
    yield refusal('curable', 'INVALID_VERSION', aboutPackage(pkg, message), hint);
  }
  for (const objection of pkg.releaseRules.flatMap((rule) => rule.check(release) ?? []))
    yield refusal('curable', 'INVALID_VERSION', aboutPackage(pkg, objection.message), objection.hint);
  if (!settings.skip.tag) yield* checkTags(release, allTags);
}

function* checkTags({ pkg, tag, aliases }: Tagging, allTags: readonly Tag[]): Generator<Refusal> {
  for (const name of [tag, ...aliases]) {
    const clash = clashingTag(allTags, name);
    const why = clash ? `git can't have it beside the tag ${clash.name}` : "git doesn't allow it";
    const hint = `Change ${name === tag ? 'tagPrefix or tagFormat' : 'aliasTags'}.`;
    const message = aboutPackage(pkg, `"${name}" is not a legal tag name: ${why}.`);
    if (clash ?? !isLegalTagName(name)) yield refusal('always', 'INVALID_TAG', message, hint);
  }
  const misleading = aliases.find(
    (name) => name.includes('{{') || versionInTag(name, pkg.tagFormat, pkg.versions) !== undefined,
  );
  if (misleading) {
    const message = `The alias ${misleading} has an unknown placeholder, or reads as a release's own tag.`;
    yield refusal('always', 'INVALID_TAG', aboutPackage(pkg, message), 'Change aliasTags.');
  }
}

export function* checkAliases(releases: readonly Tagging[]): Generator<Refusal> {
  const aliases = releases.flatMap((release) => release.aliases);
  const twice = aliases.find((alias, index) => aliases.indexOf(alias) < index);
  const hint = 'Put {{name}} in aliasTags, and list each once.';
  if (twice) yield refusal('always', 'INVALID_TAG', `The alias ${twice} would be set twice.`, hint);
}
