import { contactsOf, namesOf } from '../commits/authors.js';
import type { RawCommit } from '../commits/types.js';
import { groupBy } from '../text/values.js';
import { tagName, type ReleaseTag } from '../versioning/tags.js';
import type { Decision } from './decide.js';
import { boundaries } from './lineage.js';
import type { Survey, Track } from './survey.js';

/** A release that has been made, with the commits that first appeared in it. */
export interface PastRelease {
  tag: ReleaseTag;
  previous: { name: string } | undefined;
  commits: RawCommit[];
}

/** The tag that a release of this version follows: the current version's, else the highest that counts. */
function previousTagOf(track: Track, version: string): ReleaseTag | undefined {
  const { versions } = track.pkg;
  const candidates = boundaries(track, track.reachable, versions.channel(version));
  return candidates.find((tag) => versions.compare(tag.version, track.current) === 0) ?? candidates[0];
}

export function pendingNotes(survey: Survey, { track, version, dependencies }: Decision): Promise<string> {
  const { pkg, convention } = track;
  const { unreleased, to } = pkg.settings;
  const { raw, changes } = track.unreleased(pkg.versions.channel(version));
  return convention.renderer.render({
    version: unreleased ? 'Unreleased' : version,
    date: survey.project.session.now,
    commits: changes,
    dependencies,
    previousTag: survey.from?.name ?? previousTagOf(track, version)?.name,
    currentTag: unreleased ? (to ?? 'HEAD') : tagName(pkg.tagFormat, version),
    contributors: contributorsOf(survey, track, raw),
    context: {
      name: pkg.name,
      gitSemverTags: track.counting.map(({ name }) => name),
      ...(unreleased && { date: undefined }),
    },
  });
}

/** The releases that the tip contains, newest first. The survey must have read the whole history. */
export function pastReleases(survey: Survey, track: Track, channel: string | undefined): PastRelease[] {
  const { graph, tip } = survey;
  const loaded = boundaries(track, track.tags, channel).flatMap((tag) =>
    graph.get(tag.commit) ? [{ tag, commit: graph.get(tag.commit) as RawCommit }] : [],
  );
  const contained = new Set(
    graph.between(
      tip,
      [],
      loaded.map(({ commit }) => commit),
    ),
  );
  const byVersion = loaded.filter(({ commit }) => contained.has(commit));
  const oldestFirst = byVersion.toSorted((a, b) => a.commit.position - b.commit.position).reverse();
  const commits = groupBy(
    survey.commitsOf.get(track.pkg) ?? [],
    graph.firstReachedBy(oldestFirst.map(({ commit }) => commit)),
  );
  const highestBelow = graph.firstBelow(byVersion.map(({ commit }) => commit));
  return oldestFirst
    .map(({ tag, commit }, index) => {
      const previous =
        oldestFirst[index - 1]?.commit === commit ? oldestFirst[index - 1] : byVersion[highestBelow(commit)];
      return { tag, previous: previous?.tag, commits: commits.get(index) ?? [] };
    })
    .reverse();
}

export function pastNotes(
  survey: Survey,
  track: Track,
  { tag, previous, commits }: PastRelease,
): Promise<string> {
  const { reader, renderer } = track.convention;
  return renderer.render({
    version: tag.version,
    date: new Date((survey.graph.get(tag.commit)?.time ?? 0) * 1000),
    commits: reader.read(commits, survey.graph),
    previousTag: previous?.name,
    isPast: true,
    currentTag: tag.name,
    contributors: contributorsOf(survey, track, commits),
    context: { name: track.pkg.name },
  });
}

function contributorsOf(
  { contacts }: Survey,
  { pkg }: Track,
  commits: readonly RawCommit[],
): string[] | undefined {
  if (!pkg.settings.contributors) return undefined;
  return namesOf(commits.flatMap(contactsOf).map((contact) => contacts.get(contact) ?? contact));
}
