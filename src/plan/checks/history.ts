import { posix } from 'node:path';
import { shallowClone } from '../../core/errors.js';
import { currentTagElsewhere, rangeEnds, type Baseline } from '../../core/facts/baseline.js';
import { historyOf, type History, type PackageHistory } from '../../core/facts/history.js';
import { spellsCurrent, type Lookalike } from '../../core/facts/lookalikes.js';
import { aboutPackage, versionInFiles, type Package } from '../../core/facts/project.js';
import { inChannel } from '../../core/facts/releases.js';
import { shellFlag, shellWord } from '../../core/text/shell.js';
import { commitIds, tagName } from '../../core/versioning/tags.js';
import { packageFlag, refusal, type Refusal } from './refusals.js';

/** Why the package's unreleased commits can't be known. */
export function* checkHistory(history: History, pkg: Package): Generator<Refusal> {
  const baseline = historyOf(history, pkg);
  if (isCutOff(history, baseline)) yield { kind: 'curable', error: shallowClone() };
  if (baseline.from) return;
  const tag = currentTagElsewhere(baseline);
  // A prerelease is only a lower bound, so its tag may be anywhere.
  if (tag && pkg.versions.isStable(tag.version)) {
    const message = `The current version's tag ${tag.name} is not an ancestor of this commit, so Tagwright can't tell which commits are new.`;
    const hint =
      'Was the release squashed or rebased? Pass --from with the commit that holds it on this branch.';
    yield refusal('curable', 'TAG_NOT_ANCESTOR', aboutPackage(pkg, message), hint);
  }
  if (!pkg.settings.firstRelease && !pkg.settings.tagForce) yield* checkPrefix(history, baseline);
}

/** Whether a shallow clone ends among the commits that the run needs. */
function isCutOff({ graph, tip, shallowEdge }: History, baseline: Baseline): boolean {
  const edge = [...shallowEdge].flatMap((commit) => graph.get(commit) ?? []);
  if (edge.length === 0) return false;
  const { pkg, tags } = baseline;
  const { releaseCount, skip } = pkg.settings;
  const loaded = commitIds(inChannel(pkg, tags, undefined)).filter((commit) => graph.get(commit));
  const belowRebuild = releaseCount === 0 ? [] : loaded.slice(releaseCount - 1);
  const floors = releaseCount === 1 || skip.changelog ? rangeEnds(baseline) : belowRebuild;
  return graph.between(tip, floors, edge).length > 0;
}

/** The look-alike tags that can't be another package's. */
export function ownLookalikes(
  { packages }: History,
  { pkg, tags, lookalikes, untagged }: PackageHistory,
): Lookalike[] {
  const tagsAreNamed = pkg.isMember
    ? untagged !== undefined || [...packages.values()].some((other) => other.tags.length > 0)
    : tags.length > 0 && !/^v?$/i.test(pkg.tagFormat.prefix);
  // A package that was renamed has its old name in its folder and its tags.
  const oldName = untagged && pkg.tagFormat.prefix.replace(pkg.name, () => posix.basename(pkg.path));
  const isRenamed = !pkg.name.endsWith(`/${posix.basename(pkg.path)}`);
  const isOthers = ({ prefix }: Lookalike): boolean =>
    [...packages.keys()].some((other) => other !== pkg && other.tagFormat.prefix === prefix);
  return lookalikes
    .filter((tag) => !isOthers(tag))
    .filter(({ isShared, prefix }) => !(isShared && tagsAreNamed) && !(isRenamed && prefix === oldName));
}

/** Releases that are tagged in another spelling would count as unreleased. */
function* checkPrefix(history: History, own: PackageHistory): Generator<Refusal> {
  const { pkg, current } = own;
  const { tags } = own.records;
  const { versions, tagFormat } = pkg;
  const lookalikes = ownLookalikes(history, own);
  const ofCurrent = lookalikes.find((tag) => spellsCurrent(tag, own));
  const [highest] = lookalikes
    .filter(({ version }) => version !== undefined && versionInFiles(pkg) === undefined)
    .filter(({ version = '' }) => tags.length === 0 || versions.compare(version, current) > 0)
    .sort((a, b) => versions.compare(b.version ?? '', a.version ?? ''));
  const tag = highest ?? ofCurrent;
  if (!tag) return;
  const what = highest
    ? `the release ${tag.name} is`
    : `the current version ${current} is tagged ${tag.name}, which is`;
  const message = `${tags.length ? 'Tags are expected as' : 'No tag has the form'} ${tagName(tagFormat, 'X')}, but ${what} spelled differently.`;
  const only = pkg.isMember && !tag.isShared ? `${packageFlag(pkg)} ` : '';
  const changeOver = `${only}--from ${shellWord(tag.name)} to switch formats`;
  const hint =
    tag.prefix === tagFormat.prefix
      ? `Pass ${changeOver}.`
      : `${optionFor(pkg, tag)} to keep using these tags, or pass ${changeOver}.`;
  yield refusal('curable', 'TAG_PREFIX_MISMATCH', aboutPackage(pkg, message), hint);
}

function optionFor({ isMember }: Package, { prefix, isShared }: Lookalike): string {
  if (!isMember) return `Pass ${shellFlag('--tag-prefix', prefix)}`;
  return isShared ? 'Pass --workspaces.mode fixed' : `Set the package's tagFormat to "${prefix}{{version}}"`;
}
