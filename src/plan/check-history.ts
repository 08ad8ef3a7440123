import { ReleaseError } from '../errors.js';
import { currentTagOf, inChannel, type Baseline } from '../facts/baseline.js';
import { historyOf, rangeEnds, type History } from '../facts/history.js';
import type { Package } from '../facts/project.js';
import { findTag, type Tag } from '../versioning/tags.js';
import { refusal, type Refusal } from './refusals.js';

export function shallowClone(): ReleaseError {
  return new ReleaseError('SHALLOW_CLONE', 'This clone is too shallow to reach the previous release.', {
    hint: 'Run `git fetch --unshallow --tags`, or set `fetch-depth: 0` in the checkout step.',
  });
}

/** Why the package's unreleased commits can't be known. */
export function* checkHistory(history: History, pkg: Package, allTags: readonly Tag[]): Generator<Refusal> {
  const baseline = historyOf(history, pkg);
  if (isCutOff(history, baseline)) yield { kind: 'curable', error: shallowClone() };
  if (history.from) return;
  const tag = currentTagOf(baseline);
  if (tag && !baseline.reachable.some(({ commit }) => commit === tag.commit)) {
    const message = `The current version's tag ${tag.name} is not an ancestor of this commit, so what is new can't be told.`;
    const hint =
      'Was the release squashed or rebased? Pass --from with the commit that holds it on this branch.';
    yield refusal('curable', 'TAG_NOT_ANCESTOR', message, hint);
  }
  if (!pkg.settings.firstRelease && !pkg.settings.tagForce && baseline.tags.length === 0)
    yield* checkPrefix(history, baseline, allTags);
}

function isCutOff({ graph, tip, from, shallowEdge }: History, baseline: Baseline): boolean {
  const edge = [...shallowEdge].flatMap((commit) => graph.get(commit) ?? []);
  if (edge.length === 0) return false;
  const { pkg, tags } = baseline;
  const { releaseCount, skip } = pkg.settings;
  const loaded = inChannel(pkg, tags, undefined)
    .map(({ commit }) => commit)
    .filter((commit) => graph.get(commit));
  const belowRebuild = releaseCount === 0 ? [] : loaded.slice(releaseCount - 1);
  const floors = releaseCount === 1 || skip.changelog ? rangeEnds(baseline, from) : belowRebuild;
  return graph.between(tip, floors, edge).length > 0;
}

function* checkPrefix(
  { packages }: History,
  { pkg, current }: Baseline,
  allTags: readonly Tag[],
): Generator<Refusal> {
  // A bare or `v` tag may be another package's, unless no package has tags of its own.
  const shared = [...packages.values()].some(({ tags }) => tags.length > 0) ? [] : ['', 'v'];
  const names = pkg.isMember ? [pkg.name, pkg.name.replace(/^@.*\//, '')] : [];
  const named = names.flatMap((name) => ['-v', '-', '/v', '@v'].map((link) => name + link));
  const prefix = [...named, ...shared].find((each) => findTag(allTags, each + current));
  if (prefix === undefined) return;
  const inWorkspace = shared.includes(prefix) ? 'Pass --workspaces.mode fixed' : 'Set tagFormat';
  const keep = pkg.isMember ? inWorkspace : `Pass --tag-prefix "${prefix}"`;
  const message = `No tag has the prefix "${pkg.tagFormat.prefix}", but the current version is tagged ${prefix}${current}.`;
  yield refusal(
    'curable',
    'TAG_PREFIX_MISMATCH',
    message,
    `${keep} to go on with such tags, or --from ${prefix}${current} to change over.`,
  );
}
