import type { RawCommit } from '../commits/types.js';
import { attempt, toArray } from '../text/values.js';
import { coreOf } from '../versioning/next.js';
import { LEVELS } from '../versioning/scheme.js';
import type { ReleaseTag } from '../versioning/tags.js';
import { versionInFiles } from './project.js';
import { stableUpTo, tagOfVersion, type Lineage, type ReleaseRecords } from './releases.js';

/** The contained tags whose major.minor.patch is above that of the file. */
export function tagsAboveFile({ pkg, containedTags }: ReleaseRecords): ReleaseTag[] {
  const { versions } = pkg;
  const inFile = versionInFiles(pkg);
  return containedTags.filter(
    ({ version }) => inFile && versions.compare(coreOf(versions, version), coreOf(versions, inFile)) > 0,
  );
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
  const others = ofOtherNumberings(
    records,
    lineage,
    inFile,
    above.filter((tag) => !isTypo(tag)),
  );
  return above.filter((tag) => isTypo(tag) || others.has(tag));
}

function ofOtherNumberings(
  { pkg, tags, containedTags, untagged }: ReleaseRecords,
  { graph, tip, setBy }: Lineage,
  inFile: string,
  above: readonly ReleaseTag[],
): Set<ReleaseTag> {
  const where = (test: (commit: RawCommit) => boolean): ReleaseTag[] =>
    above.filter(({ commit }) => toArray(graph.get(commit)).some(test));
  const isStable = (version: string): boolean => pkg.versions.isStable(version);
  const mainline = graph.firstParents(tip);
  // A version that was released on another branch has no origin here.
  const origin = tagOfVersion(pkg, tags, inFile) ? tagOfVersion(pkg, containedTags, inFile)?.commit : setBy;
  const isReleased = !setBy || untagged[0]?.version === inFile || pkg.settings.skip.tag;
  const lastStable = isStable(inFile) && isReleased ? origin : stableUpTo(pkg, containedTags, inFile)?.commit;
  const release = graph.get(lastStable ?? '');
  const [isBeforeRelease, isBeforeOrigin] = [
    graph.reachedBy(lastStable ?? ''),
    graph.reachedBy(origin ?? ''),
  ];
  // A prerelease may contain a higher release by a mere merge, so only one on its own line shows a step down.
  const earlier = where(
    (commit) =>
      isBeforeRelease(commit) || (isBeforeOrigin(commit) && (isStable(inFile) || mainline.has(commit))),
  );
  const firstBelow = graph.firstBelow(toArray(release));
  const isBeside = (commit: RawCommit): boolean => !mainline.has(commit) && firstBelow(commit) !== 0;
  const beside = release && mainline.has(release) ? where(isBeside) : [];
  // Prereleases alone are a channel of the project, and make no fork.
  const upstream = beside.some(({ version }) => isStable(version)) ? beside : [];
  return new Set([...earlier, ...upstream]);
}
