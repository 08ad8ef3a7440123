import { hasNoVersion } from '../core/facts/baseline.js';
import type { Facts } from '../core/facts/facts.js';
import { historyOf } from '../core/facts/history.js';
import { concernedPackages, forPackage } from '../core/facts/project.js';
import { toArray, uniqueBy } from '../core/text/values.js';
import { asGitWants, chain, type Edit, type FileRef } from '../core/updaters/edit.js';
import { tagName } from '../core/versioning/tags.js';
import type { Warning } from '../core/warnings.js';
import { aboutManifests, aboutStaleFile } from './checks/baseline-warnings.js';
import { checkBranch, checkRange } from './checks/branch.js';
import { checkHistory } from './checks/history.js';
import { checkInventedVersion } from './checks/invented-version.js';
import type { Refusal } from './checks/refusals.js';
import { checkAliases, checkRelease } from './checks/release.js';
import { checkOperation, checkRepository } from './checks/repository.js';
import { checkTaken } from './checks/taken.js';
import { planWarnings } from './checks/warnings.js';
import { planBumpEdits, tryOut, type PlannedEdit } from './files/edits.js';
import { findLeftBehind, type LeftBehind } from './files/left-behind.js';
import { currentMatches } from './files/patterns.js';
import { withUpdates } from './files/range-changes.js';
import { stagedBump, type Bump } from './files/version-changes.js';
import { planHooks, type HookCall } from './hooks.js';
import { planChangelog, promotedText } from './notes/changelog.js';
import { releaseMessage } from './notes/messages.js';
import { notesFileEdit, pendingNotes } from './notes/notes.js';
import { scopesOf, type VersionChange } from './scopes.js';
import { planAliases } from './versions/aliases.js';
import { decideVersions, type VersionRequests } from './versions/cascade.js';
import type { Decision } from './versions/decide.js';

export interface PlannedRelease extends Decision, Omit<VersionChange, 'level'> {
  tag: string;
  tagMessage: string;
  /** Moving tags, such as `latest`. */
  aliases: string[];
  /** The notes, and any older sections that the changelog gets anew. */
  sections: string[];
  bumps: Bump[];
  isAssumed: boolean;
}

/** All that a run will do, as data. Whatever can fail has failed, or is among `refusals`. */
export interface Plan {
  releases: PlannedRelease[];
  edits: { bump: PlannedEdit[]; changelog: PlannedEdit[]; notesFile: Edit[] };
  hooks: HookCall[];
  commitMessage: string;
  /** The files that go into the release commit, besides `extraFiles`, which hooks may have yet to make. */
  committed: FileRef[];
  /** A hook may yet write these, so they are judged apart from the warnings. */
  leftBehind: LeftBehind[];
  /** The most basic first. */
  refusals: Refusal[];
  warnings: Warning[];
  /** What the user should know, and needn't change. */
  notices: string[];
}

export interface PlanOptions {
  requests?: VersionRequests;
  /** Notes that a person has edited, by package path. */
  notes?: ReadonlyMap<string, string>;
  onProgress?: (text: string) => void;
}

/** The plan stage. It does no I/O, but may call the user's callbacks and templates. */
export async function planReleases(facts: Facts, options: PlanOptions = {}): Promise<Plan> {
  const histories = [...facts.history.packages.values()];
  const decisions = await decideVersions(histories, facts.project.workspace, options.requests ?? new Map());
  return completePlan(facts, withUpdates(facts.project, decisions), options);
}

/** Works out the notes, edits and refusals for versions that are settled. */
export async function completePlan(
  facts: Facts,
  decisions: readonly Decision[],
  options: PlanOptions,
): Promise<Plan> {
  const { project, files, history, git } = facts;
  const releases: PlannedRelease[] = [];
  const changelogs: Edit[] = [];
  const warnings = [...project.warnings];
  for (const decision of decisions) {
    const { pkg, version } = decision;
    const own = historyOf(history, pkg);
    const old = files.texts.get(pkg.changelog.path);
    const notes =
      options.notes?.get(pkg.path) ??
      (await forPackage(pkg, () => pendingNotes(history, decision, project.now, promotedText(pkg, old))));
    const changelog = await planChangelog(facts, { ...decision, notes }, old, options.onProgress);
    const moving = planAliases(own, version, git.tags);
    const tag = tagName(pkg.tagFormat, version);
    releases.push({
      ...decision,
      tag,
      notes,
      tagMessage: releaseMessage(pkg.settings.releaseCommitMessageFormat, [{ pkg, version, tag, notes }]),
      aliases: moving.aliases,
      sections: changelog.sections,
      bumps: bumpsOf(decision),
      isAssumed: hasNoVersion(own),
    });
    changelogs.push(...toArray(changelog.edit));
    warnings.push(...changelog.warnings, ...moving.warnings);
  }
  const bumping = releases.filter(({ pkg }) => !pkg.settings.skip.bump);
  const { edits: bump, warnings: ofUpdaters } = await planBumpEdits(project, files, bumping);
  const inGitsForm = chain(changelogs).map((edit) => asGitWants(edit, facts.forms.get(edit.path)));
  const changelog = await tryOut(files.texts, inGitsForm);
  const written = [...bump, ...changelog, ...releases.flatMap((release) => stagedBump(facts, release))];
  const committable = written.filter(({ path }) => files.status.get(path)?.committable);
  const committed = uniqueBy(committable, ({ path }) => path);
  const baselines = releases.map(({ pkg }) => historyOf(history, pkg));
  const { manifests = [] } = facts.unversioned ?? {};
  return {
    releases,
    edits: { bump, changelog, notesFile: notesFileEdit(project, releases, [...bump, ...changelog]) },
    hooks: planHooks(project, releases),
    commitMessage: releaseMessage(project.settings.releaseCommitMessageFormat, releases),
    committed,
    leftBehind: findLeftBehind(facts, releases, bump),
    refusals: [...refusalsOf(facts, releases, committed)],
    notices: [
      ...baselines.filter(({ isStale }) => isStale).map(aboutStaleFile),
      // A first release has a warning for this.
      ...(manifests.length && releases[0]?.isAssumed === false ? [aboutManifests(manifests)] : []),
    ],
    warnings: [...warnings, ...ofUpdaters, ...planWarnings(facts, releases)],
  };
}

/** The releases that get a tag. */
export function taggedReleases({ releases }: Plan): PlannedRelease[] {
  return releases.filter(({ pkg }) => !pkg.settings.skip.tag);
}

function* refusalsOf(
  facts: Facts,
  releases: readonly PlannedRelease[],
  committed: readonly FileRef[],
): Generator<Refusal> {
  const { project, history, git } = facts;
  const concerned = new Set(concernedPackages(project, releases));
  yield* checkOperation(git);
  yield* checkBranch(project);
  for (const pkg of project.packages) if (concerned.has(pkg)) yield* checkHistory(history, pkg);
  for (const release of releases)
    if (release.isAssumed) yield* checkInventedVersion(release, facts.versionsBelow);
  for (const release of releases) yield* checkRelease(release, historyOf(history, release.pkg), git.tags);
  // A version outside the branch's range is often taken too, and merging that release would be the wrong advice.
  for (const release of releases) yield* checkRange(project, release);
  yield* checkTaken(facts, releases);
  yield* checkAliases(releases);
  const extra = scopesOf(project, releases).flatMap(({ settings }) => facts.extraFiles.get(settings) ?? []);
  if (releases.length) yield* checkRepository(facts, [...committed, ...extra]);
}

export function bumpsOf({ pkg, version, previousVersion }: Decision): Bump[] {
  const { settings, versions } = pkg;
  if (settings.skip.bump || settings.skip.files) return [];
  const files = pkg.files
    .filter((file) => !file.numbersOnly || versions.isStable(version))
    .flatMap((file) => currentMatches(pkg, file, previousVersion));
  // What a user's updater reads needn't be the version, so only a new version is a reason to call it.
  const stale = files.filter(
    (file) => version !== previousVersion || (!file.entry.updater && file.version !== version),
  );
  return stale.map((file) => ({ file, version }));
}
