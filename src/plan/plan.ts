import type { Move } from '../project/owners.js';
import type { Package } from '../project/package.js';
import { chain, combine, type Edit } from '../updaters/edit.js';
import { tagName } from '../versioning/tags.js';
import { aliasesOf } from './aliases.js';
import { carriedFiles } from './carried.js';
import { decideAll } from './cascade.js';
import { planChangelog } from './changelog.js';
import { decide, finalized, type Decision, type Wish } from './decide.js';
import { tryOut, type PlannedEdit } from './edits.js';
import { extraFiles } from './extra-files.js';
import { notesFileEdit } from './notes-file.js';
import { pendingNotes } from './notes.js';
import { oddities } from './oddities.js';
import {
  checkAliases,
  checkHistory,
  checkOperation,
  checkRelease,
  checkRepository,
  type Refusal,
} from './preflight.js';
import { rangeChanges } from './range-changes.js';
import { stampChanges } from './stamps.js';
import type { Survey, Track } from './survey.js';
import { versionChanges, type Bump } from './version-changes.js';

export interface PlannedRelease extends Decision, Move {
  tag: string;
  /** Moving tags, such as `latest`. */
  aliases: string[];
  /** The notes, and any older sections that the changelog gets anew. */
  sections: string[];
  bumps: Bump[];
  changelog: Edit | undefined;
}

/** All that a run will do, as data. Whatever can fail has failed, or is among `refusals`. */
export interface Plan {
  survey: Survey;
  releases: PlannedRelease[];
  edits: { bump: PlannedEdit[]; changelog: PlannedEdit[] };
  notesFile: Edit[];
  /** The files that go into the release commit, besides `extraFiles`, which hooks may have yet to make. */
  committed: Pick<Edit, 'path' | 'name'>[];
  refusals: Refusal[];
  warnings: string[];
}

/** What hooks and people have settled, by package path. */
export interface Choices {
  wishes: Map<string, Wish>;
  notes: Map<string, string>;
}

export function noChoices(): Choices {
  return { wishes: new Map(), notes: new Map() };
}

export async function makePlan(survey: Survey, choices = noChoices()): Promise<Plan> {
  const warnings: string[] = [];
  return completePlan(
    survey,
    await decideFor(survey, choices, (text) => warnings.push(text)),
    choices,
    warnings,
  );
}

async function decideFor(
  { tracks, project: { workspace } }: Survey,
  { wishes }: Choices,
  warn: (text: string) => void,
): Promise<Decision[]> {
  if (workspace?.mode === 'independent') return decideAll(tracks, workspace, wishes, warn);
  const [track] = tracks as [Track];
  const decision = await decide(
    track,
    wishes.get(track.pkg.path),
    warn,
    workspace && { even: track.pkg.settings.whatBump !== undefined },
  );
  return decision ? [await finalized(decision)] : [];
}

/** Works out the notes, edits and refusals for versions that are settled. */
export async function completePlan(
  survey: Survey,
  decisions: readonly Decision[],
  choices: Choices,
  warnings: string[] = [],
): Promise<Plan> {
  const { project } = survey;
  const warn = (text: string): void => void warnings.push(text);
  const releases: PlannedRelease[] = [];
  for (const decision of decisions) {
    const { pkg } = decision.track;
    const notes = choices.notes.get(pkg.path) ?? (await pendingNotes(survey, decision));
    const { edit, sections } = await planChangelog(survey, decision, notes, warn);
    const tag = tagName(pkg.tagFormat, decision.version);
    releases.push({
      ...decision,
      pkg,
      previousVersion: decision.track.current,
      tag,
      aliases: aliasesOf(survey, decision, warn),
      notes,
      sections,
      bumps: bumpsOf(pkg, decision),
      changelog: edit,
    });
  }
  const bumping = releases.filter(({ pkg }) => !pkg.settings.skip.bump);
  // Stamps come first, so that one on the version's own key doesn't get the last word.
  const changes = [
    ...(await stampChanges(project, bumping)),
    ...(await versionChanges(
      project,
      bumping.flatMap(({ bumps }) => bumps),
    )),
    ...rangeChanges(project, new Map(bumping.map(({ pkg, version }) => [pkg, version]))),
  ];
  const edits = {
    bump: await tryOut(project.snapshot, combine(changes)),
    changelog: await tryOut(project.snapshot, chain(releases.flatMap(({ changelog }) => changelog ?? []))),
  };
  for (const bump of releases.flatMap(({ bumps }) => bumps).filter(({ file }) => file.entry.updater)) {
    bump.readBack = await bump.file.updater.read(
      edits.bump.find(({ path }) => path === bump.file.path)?.after ?? bump.file.text,
    );
  }
  const notesFile = notesFileEdit(project, releases, [...edits.bump, ...edits.changelog]);
  const all = [...edits.bump, ...edits.changelog, ...(await carriedFiles(survey, decisions))];
  const committed = [...new Map(all.map((file) => [file.path, file])).values()].filter(({ path }) =>
    project.tree.canCommit(path),
  );
  const extra = await extraFiles(project, releases);
  await project.tree.load(extra.map(({ path }) => path));
  const released = new Set(decisions.map(({ track }) => track.pkg));
  const concerned = survey.tracks.filter(
    ({ pkg }) => released.has(pkg) || (project.workspace?.selected?.has(pkg) ?? true),
  );
  const refusals = [
    ...checkOperation(survey),
    ...concerned.flatMap((track) => [...checkHistory(survey, track)]),
    ...releases.flatMap((release) => [...checkRelease(survey, release)]),
    ...checkAliases(releases),
    ...(releases.length ? checkRepository(survey, [...committed, ...extra]) : []),
  ];
  return {
    survey,
    releases,
    edits,
    notesFile,
    committed,
    refusals,
    warnings: [...warnings, ...releases.flatMap((release) => [...oddities(survey, release)])],
  };
}

function bumpsOf({ files, settings }: Package, { version, track }: Decision): Bump[] {
  if (settings.skip.bump || settings.skip.files) return [];
  // What a user's updater reads needn't be the version, so only a new version is a reason to call it.
  const stale = files.filter(
    (file) => version !== track.current || (!file.entry.updater && file.version !== version),
  );
  return stale.map((file) => ({ file, version }));
}
