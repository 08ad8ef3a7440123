import type { RawCommit } from '../commits/types.js';
import { attempt, toArray } from '../text/values.js';
import { compareCores, coreOf } from '../versioning/next.js';
import { LEVELS } from '../versioning/scheme.js';
import type { ReleaseTag } from '../versioning/tags.js';
import { versionInFiles } from './project.js';
import { stableUpTo, tagOfVersion, type Lineage, type ReleaseRecords } from './releases.js';

/** The contained tags whose major.minor.patch is above that of the file. */
export function tagsAboveFile({ pkg, containedTags }: ReleaseRecords): ReleaseTag[] {
  const inFile = versionInFiles(pkg);
  return containedTags.filter(({ version }) => inFile && compareCores(pkg.versions, version, inFile) > 0);
}

/** Whether no single step leads to the tag from the one below it. The lowest tag is measured from the file. */
export function skipsNumbers({ pkg, tags }: ReleaseRecords, tag: ReleaseTag): boolean {
  const { versions } = pkg;
  const below = coreOf(versions, tags[tags.indexOf(tag) + 1]?.version ?? versionInFiles(pkg) ?? tag.version);
  const { now } = versions.context;
  const steps = LEVELS.flatMap((level) => attempt(() => versions.raise(below, level, { now })) ?? []);
  return ![below, ...steps].includes(coreOf(versions, tag.version));
}

/** The tags above the file that aren't among the package's own numbers: typos, an earlier numbering, or an upstream's. */
export function foreignTags(records: ReleaseRecords): ReleaseTag[] {
  const { pkg, lineage } = records;
  const inFile = versionInFiles(pkg);
  if (!lineage || inFile === undefined) return [];
  const isTypo = ({ name, version }: ReleaseTag): boolean => {
    const then = lineage.versionsAtTags.get(name);
    return then !== undefined && pkg.versions.clean(then) !== version;
  };
  const above = tagsAboveFile(records);
  const meant = above.filter((tag) => !isTypo(tag));
  const others = ofOtherNumberings(records, lineage, inFile, meant);
  return above.filter((tag) => isTypo(tag) || others.has(tag));
}

/** Those of the tags `above` the file that are from before the project started its numbers anew, or from a fork's upstream. */
function ofOtherNumberings(
  { pkg, tags, containedTags, untagged }: ReleaseRecords,
  { graph, tip, setBy }: Lineage,
  inFile: string,
  above: readonly ReleaseTag[],
): Set<ReleaseTag> {
  const { versions } = pkg;
  const where = (test: (commit: RawCommit) => boolean): ReleaseTag[] =>
    above.filter(({ commit }) => toArray(graph.get(commit)).some(test));
  const lacks = (hash: string): ((commit: RawCommit) => boolean) => {
    const firstBelow = graph.firstBelow(toArray(graph.get(hash)));
    return (commit) => firstBelow(commit) !== 0;
  };
  const origin = tagOfVersion(pkg, tags, inFile)?.commit ?? setBy ?? '';
  const isUntaggedRelease = versions.isStable(inFile) && (untagged[0] ?? pkg.settings.skip.tag);
  const lastStable = (isUntaggedRelease && setBy) || (stableUpTo(pkg, containedTags, inFile)?.commit ?? '');

  // The project started again after these. A prerelease may contain a higher release by a mere merge, so only its own line counts.
  const isBeforeStable = graph.reachedBy(lastStable);
  const isBeforeOrigin = graph.reachedBy(origin);
  const line = versions.isStable(inFile) ? undefined : graph.firstParents(origin);
  const earlier = where((commit) => isBeforeStable(commit) || (line?.has(commit) ?? isBeforeOrigin(commit)));
  // Someone else may have gone on with those numbers.
  const left = earlier.findLast(({ version }) => versions.isStable(version));
  const continued = where(lacks(origin)).filter(
    ({ version }) => left && versions.compare(version, left.version) > 0,
  );

  const mainline = graph.firstParents(tip);
  const isOwnLine = toArray(graph.get(lastStable)).some((commit) => mainline.has(commit));
  const lacksStable = lacks(lastStable);
  const beside = where((commit) => isOwnLine && !mainline.has(commit) && lacksStable(commit));
  // Prereleases alone are a channel of the project, and make no fork.
  const upstream = beside.some(({ version }) => versions.isStable(version)) ? beside : [];
  return new Set([...earlier, ...continued, ...upstream]);
}
