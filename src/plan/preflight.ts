import { existsSync } from 'node:fs';
import { ReleaseError } from '../errors.js';
import { operationInProgress } from '../git/repository.js';
import { chosenPackages } from '../project/project.js';
import { groupBy } from '../text/values.js';
import type { Edit } from '../updaters/edit.js';
import { isDowngrade } from '../versioning/next.js';
import { clashingTag, findTag, isLegalTagName, versionInTag } from '../versioning/tags.js';
import { isBrandNew } from './decide.js';
import { boundaries, currentTagOf } from './lineage.js';
import type { PlannedRelease } from './plan.js';
import type { Survey, Track } from './survey.js';

export interface Refusal {
  error: ReleaseError;
  /** `curable`: a hook that fetches or picks the version may lift it. `writing`: it only stands in a real run's way. */
  kind: 'always' | 'curable' | 'writing';
}

/** Every reason not to release, the most basic first. `committed` are the files that the release would commit. */
export function* preflight(
  survey: Survey,
  releases: readonly PlannedRelease[],
  committed: readonly Pick<Edit, 'path' | 'name'>[],
): Generator<Refusal> {
  const concerned = new Set([...chosenPackages(survey.project), ...releases.map(({ pkg }) => pkg)]);
  yield* checkOperation(survey);
  for (const track of survey.tracks) if (concerned.has(track.pkg)) yield* checkHistory(survey, track);
  for (const release of releases) yield* checkRelease(survey, release);
  yield* checkAliases(releases);
  if (releases.length) yield* checkRepository(survey, committed);
}

function refusal(kind: Refusal['kind'], code: ReleaseError['code'], message: string, hint: string): Refusal {
  return { kind, error: new ReleaseError(code, message, { hint }) };
}

export function shallowClone(): ReleaseError {
  return new ReleaseError('SHALLOW_CLONE', 'This clone is too shallow to reach the previous release.', {
    hint: 'Run `git fetch --unshallow --tags`, or set `fetch-depth: 0` in the checkout step.',
  });
}

/** Why the repository's state allows no release. */
function* checkRepository(
  survey: Survey,
  committed: readonly Pick<Edit, 'path' | 'name'>[],
): Generator<Refusal> {
  const { repository, project, config } = survey;
  const { skip, allowDirty } = project.session.settings;
  if (!(skip.commit && skip.tag) && !config.hasIdentity) {
    yield refusal(
      'writing',
      'NO_IDENTITY',
      'Git has no identity to commit and tag with.',
      'Set `git config user.name` and `git config user.email`.',
    );
  }
  if (skip.commit) return;
  const dirty = committed
    .filter(({ path }) => project.tree.hasUnstagedChanges(path) && !project.snapshot.replaced.has(path))
    .map(({ name }) => name);
  if (dirty.length && !allowDirty) {
    const message = `${[...new Set(dirty)].join(', ')}: there are unstaged changes, which the release would commit.`;
    yield refusal(
      'writing',
      'DIRTY_FILE',
      message,
      'Commit or stash them. To release them too, stage them or pass --allow-dirty.',
    );
  }
  const strangers = project.workspace?.members.filter(
    ({ source }) =>
      source && project.tree.isUntracked(source.path) && committed.some(({ path }) => path === source.path),
  );
  if (strangers?.length && !allowDirty) {
    const message = `${strangers.map(({ path }) => path).join(', ')}: the package isn't committed yet, and the release would commit its manifest alone.`;
    yield refusal('writing', 'DIRTY_FILE', message, 'Commit it, move it away, or pass --allow-dirty.');
  }
  const lock = `${repository.indexFile}.lock`;
  if (existsSync(lock)) {
    yield refusal(
      'writing',
      'INDEX_LOCKED',
      `Git's index is locked by ${lock}.`,
      'Wait for the other git command. If none is running, delete that file.',
    );
  }
}

function* checkOperation({ repository }: Survey): Generator<Refusal> {
  const operation = operationInProgress(repository);
  if (operation) {
    yield refusal(
      'always',
      'OPERATION_IN_PROGRESS',
      `A git ${operation} is in progress.`,
      `Finish it, or run \`git ${operation} --abort\`.`,
    );
  }
}

/** Why the package's unreleased commits can't be known. */
function* checkHistory(survey: Survey, track: Track): Generator<Refusal> {
  const { graph, tip, from, shallowEdge, refs, tracks } = survey;
  const { pkg, current, reachable, counting } = track;
  const { settings } = pkg;
  const edge = [...shallowEdge].flatMap((commit) => graph.get(commit) ?? []);
  const stops = from ? [from.commit] : boundaries(track, counting, undefined).map(({ commit }) => commit);
  const rebuilds = settings.releaseCount !== 1 && !settings.skip.changelog;
  const older = boundaries(track, track.tags, undefined).filter(({ commit }) => graph.get(commit));
  const floors = rebuilds
    ? (settings.releaseCount ? older.slice(settings.releaseCount - 1) : []).map(({ commit }) => commit)
    : stops;
  if (edge.length && graph.between(tip, floors, edge).length) {
    yield { kind: 'curable', error: shallowClone() };
  }
  if (from) return;
  const tag = currentTagOf(track);
  if (tag && !reachable.some(({ commit }) => commit === tag.commit)) {
    const message = `The current version's tag ${tag.name} is not an ancestor of this commit, so what is new can't be told.`;
    yield refusal(
      'curable',
      'TAG_NOT_ANCESTOR',
      message,
      'Was the release squashed or rebased? Pass --from with the commit that holds it on this branch.',
    );
  }
  if (settings.firstRelease || settings.tagForce || track.tags.length) return;
  // A bare or `v` tag may be another package's, unless no package has tags of its own.
  const shared = tracks.some(({ tags }) => tags.length > 0) ? [] : ['', 'v'];
  const inWorkspace = survey.project.workspace?.mode === 'independent';
  const named = inWorkspace
    ? [pkg.name, pkg.name.replace(/^@.*\//, '')].flatMap((name) =>
        ['-v', '-', '/v', '@v'].map((link) => name + link),
      )
    : [];
  const prefix = [...named, ...shared].find((each) => findTag(refs.tags, each + current));
  if (prefix === undefined) return;
  const keep = !inWorkspace
    ? `Pass --tag-prefix "${prefix}"`
    : shared.includes(prefix)
      ? 'Pass --workspaces.mode fixed'
      : 'Set tagFormat';
  const message = `No tag has the prefix "${pkg.tagFormat.prefix}", but the current version is tagged ${prefix}${current}.`;
  yield refusal(
    'curable',
    'TAG_PREFIX_MISMATCH',
    message,
    `${keep} to go on with such tags, or --from ${prefix}${current} to change over.`,
  );
}

/** Why this version can't be released. */
function* checkRelease(
  { refs }: Survey,
  { track, version, tag, aliases, reason }: PlannedRelease,
): Generator<Refusal> {
  const {
    pkg: { settings, versions },
    current,
  } = track;
  if (!settings.allowDowngrade && !isBrandNew(track) && isDowngrade(versions, current, version)) {
    yield refusal(
      'curable',
      'DOWNGRADE',
      `${version} (${reason}) is below the current version ${current}.`,
      'Choose a higher version, or pass --allow-downgrade.',
    );
  }
  if (settings.skip.tag) return;
  for (const name of [tag, ...aliases]) {
    const clash = clashingTag(refs.tags, name);
    const why = clash
      ? `git can't have it beside the tag ${clash.name}`
      : !isLegalTagName(name) && "git doesn't allow it";
    if (why)
      yield refusal(
        'always',
        'INVALID_TAG',
        `"${name}" is not a legal tag name: ${why}.`,
        `Change ${name === tag ? 'tagPrefix or tagFormat' : 'aliasTags'}.`,
      );
  }
  const misleading = aliases.find(
    (name) => name.includes('{{') || versionInTag(name, track.pkg.tagFormat, versions) !== undefined,
  );
  if (misleading) {
    yield refusal(
      'always',
      'INVALID_TAG',
      `The alias ${misleading} has an unknown placeholder, or reads as a release's own tag.`,
      'Change aliasTags.',
    );
  }
  if (!settings.tagForce && findTag(refs.tags, tag)) {
    const hint = 'Choose another version with --release-as, or replace the tag with --tag-force.';
    yield refusal('curable', 'TAG_EXISTS', `The tag ${tag} already exists.`, hint);
  }
}

function* checkAliases(releases: readonly PlannedRelease[]): Generator<Refusal> {
  const twice = [
    ...groupBy(
      releases.flatMap(({ aliases }) => aliases),
      (alias) => alias,
    ),
  ].find(([, uses]) => uses.length > 1)?.[0];
  if (twice)
    yield refusal(
      'always',
      'INVALID_TAG',
      `The alias ${twice} would be set twice.`,
      'Put {{name}} in aliasTags, and list each once.',
    );
}
