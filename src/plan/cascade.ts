import type { Link } from '../project/links.js';
import type { Package } from '../project/package.js';
import type { Workspace } from '../project/workspace.js';
import { groupBy } from '../text/values.js';
import { allows, publishedRange } from '../versioning/ranges.js';
import { decide, finalized, firstRelease, granted, type Decision } from './decide.js';
import { currentTagOf } from './lineage.js';
import type { Track } from './survey.js';
import { hasNews, type Wish } from './wishes.js';

type Warn = (text: string) => void;

/** Decides for each package of an independent workspace, and then for those that depend on a released one. */
export async function decideAll(
  tracks: readonly Track[],
  workspace: Workspace,
  wishes: ReadonlyMap<string, Wish>,
  warn: Warn,
): Promise<Decision[]> {
  const { selected, links, dependents } = workspace;
  const decided = new Map<Package, Decision>();
  const queue: Decision[] = [];
  const settle = (decision: Decision | undefined): void => {
    if (!decision) return;
    decided.set(decision.track.pkg, decision);
    if (decision.version !== decision.track.current) queue.push(decision);
  };
  for (const track of tracks) {
    if (selected?.has(track.pkg) ?? true)
      settle(await ownDecision(track, wishes.get(track.pkg.path), selected !== undefined, warn));
  }

  const trackOf = new Map(tracks.map((track) => [track.pkg, track]));
  const needing = groupBy(
    links.filter(({ dev }) => !dev),
    ({ to }) => to,
  );
  const sharing = groupBy(tracks, ({ pkg }) => pkg.source?.path ?? pkg);
  for (const { track, version } of queue) {
    const { pkg, current } = track;
    // Crates that inherit one version can only move together.
    for (const twin of sharing.get(pkg.source?.path ?? pkg) ?? []) {
      const other = decided.get(twin.pkg);
      const behind = !other || pkg.versions.compare(other.version, version) < 0;
      if (behind)
        settle({
          ...(other ?? { track: twin, deciding: [] }),
          level: decided.get(pkg)?.level,
          version,
          reason: `shares its version with ${pkg.name}`,
        });
    }
    const reaches = (link: Link): boolean =>
      dependents === 'always' ||
      (dependents === 'out-of-range' &&
        !allows(publishedRange(link.range, current), version, link.ecosystem.dialect));
    for (const { from } of (needing.get(pkg) ?? []).filter(reaches)) {
      const dependent = from && !decided.has(from) ? trackOf.get(from) : undefined;
      if (dependent)
        settle(await dependentDecision(dependent, pkg.name, wishes.get(dependent.pkg.path), warn));
    }
  }

  const needs = groupBy(
    links.filter(
      ({ dev, to }) =>
        !dev && (decided.get(to)?.version ?? trackOf.get(to)?.current) !== trackOf.get(to)?.current,
    ),
    ({ from }) => from,
  );
  return tracks.flatMap(({ pkg }) => {
    const decision = decided.get(pkg);
    const dependencies = [...new Set(needs.get(pkg)?.map(({ to }) => to))].map((to) => ({
      name: to.name,
      version: decided.get(to)?.version ?? '',
    }));
    return decision ? [{ ...decision, dependencies }] : [];
  });
}

/** A level or version from the flags holds for the packages that are named, or else for those with changes. */
async function ownDecision(
  track: Track,
  wish: Wish | undefined,
  named: boolean,
  warn: Warn,
): Promise<Decision | undefined> {
  const { settings, versions, options } = track.pkg;
  const { skip, releaseAs, unreleased, prerelease } = settings;
  if (skip.bump && !unreleased)
    return currentTagOf(track) && !settings.tagForce ? undefined : decide(track, wish, warn);
  const untagged = track.tags.length === 0;
  const graduates =
    prerelease === undefined && !unreleased && versions.channel(track.current) !== undefined && !untagged;
  const forced =
    wish ?? options?.releaseAs ?? ((named && releaseAs) || (settings.firstRelease && untagged) || graduates);
  if (!forced && !settings.whatBump && !hasNews(track)) return undefined;
  const decision = await decide(track, wish, warn, {
    first: isNew(track) || (settings.firstRelease && untagged),
    even: true,
  });
  return decision && finalized(decision);
}

/** A dependent that `--package` passed over still releases its own commits, since its tag will cover them. */
async function dependentDecision(
  track: Track,
  dependency: string,
  wish: Wish | undefined,
  warn: Warn,
): Promise<Decision> {
  const own =
    (wish ?? hasNews(track))
      ? await decide(track, wish, warn, { first: isNew(track), byCommits: true })
      : undefined;
  return finalized(
    own ??
      granted(
        track,
        isNew(track) ? firstRelease(track) : { word: 'patch', reason: `depends on ${dependency}` },
      ),
  );
}

/** A package that has never been released is first released as the version that it has, unless that is a placeholder. */
function isNew(track: Track): boolean {
  return track.current !== '0.0.0' && track.isNew();
}
