import type { Package } from '../project/package.js';
import { combine, type Edit } from '../updaters/edit.js';
import { tagName } from '../versioning/tags.js';
import { carriedFiles } from './carried.js';
import { planChangelog } from './changelog.js';
import { decide, type Decision, type Wish } from './decide.js';
import { pendingNotes } from './notes.js';
import {
  checkHistory,
  checkOperation,
  checkRelease,
  checkRepository,
  oddities,
  type Refusal,
} from './preflight.js';
import type { Survey } from './survey.js';
import { versionChanges, type Bump } from './version-changes.js';

export interface PlannedRelease extends Decision {
  tag: string;
  notes: string;
  /** The notes, and any older sections that the changelog gets anew. */
  sections: string;
  bumps: Bump[];
  /** The files that this release changes. */
  files: string[];
}

/** An edit with the texts that it had in the plan. */
export interface PlannedEdit extends Edit {
  before: string | undefined;
  after: string;
}

/** All that a run will do, as data. Whatever can fail has failed, or is among `refusals`. */
export interface Plan {
  survey: Survey;
  releases: PlannedRelease[];
  edits: { bump: PlannedEdit[]; changelog: PlannedEdit[] };
  /** The files that go into the release commit. */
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
  const decisions: Decision[] = [];
  for (const track of survey.tracks) {
    const decision = await decide(track, choices.wishes.get(track.pkg.path), (text) => warnings.push(text));
    if (decision) decisions.push(decision);
  }
  return completePlan(survey, decisions, choices, warnings);
}

/** Works out the notes, edits and refusals for versions that are settled. */
export async function completePlan(
  survey: Survey,
  decisions: readonly Decision[],
  choices: Choices,
  warnings: string[] = [],
): Promise<Plan> {
  const { project } = survey;
  const drafts = [];
  for (const decision of decisions) {
    const { pkg } = decision.track;
    const notes = choices.notes.get(pkg.path) ?? (await pendingNotes(survey, decision));
    const changelog = await planChangelog(survey, decision, notes, (text) => warnings.push(text));
    const bumps = bumpsOf(pkg, decision);
    drafts.push({ decision, notes, changelog, bumps, changes: await versionChanges(project, bumps) });
  }
  const edits = {
    bump: await tryOut(survey, combine(drafts.flatMap(({ changes }) => changes))),
    changelog: await tryOut(
      survey,
      drafts.flatMap(({ changelog }) => changelog.edit ?? []),
    ),
  };
  const changing = new Set([...edits.bump, ...edits.changelog].map(({ path }) => path));
  const releases = drafts.map(({ decision, notes, changelog, bumps, changes }): PlannedRelease => {
    const files = [...changes, ...(changelog.edit ? [changelog.edit] : [])].filter(({ path }) =>
      changing.has(path),
    );
    const tag = tagName(decision.track.pkg.tagFormat, decision.version);
    return {
      ...decision,
      tag,
      notes,
      sections: changelog.sections,
      bumps,
      files: [...new Set(files.map(({ name }) => name))],
    };
  });
  const all = [...edits.bump, ...edits.changelog, ...(await carriedFiles(survey, decisions))];
  const committed = [...new Map(all.map((file) => [file.path, file])).values()].filter(({ path }) =>
    project.tree.canCommit(path),
  );
  const refusals = [
    ...checkOperation(survey),
    ...survey.tracks.flatMap((track) => [...checkHistory(survey, track)]),
    ...releases.flatMap((release) => [...checkRelease(survey, release)]),
    ...(releases.length ? checkRepository(survey, committed) : []),
  ];
  return {
    survey,
    releases,
    edits,
    committed,
    refusals,
    warnings: [...warnings, ...releases.flatMap((release) => [...oddities(survey, release)])],
  };
}

function bumpsOf({ files, settings }: Package, { version, track }: Decision): Bump[] {
  if (settings.skip.bump) return [];
  // What a user's updater reads needn't be the version, so only a new version is a reason to call it.
  const stale = files.filter(
    (file) => version !== track.current || (!file.entry.updater && file.version !== version),
  );
  return stale.map((file) => ({ file, version }));
}

/** Runs the edits on the files as they are now, and keeps those that change something. */
export async function tryOut(
  { project }: Pick<Survey, 'project'>,
  edits: readonly Edit[],
): Promise<PlannedEdit[]> {
  const planned: PlannedEdit[] = [];
  for (const edit of edits) {
    const before = project.snapshot.text(edit.path, edit.name);
    const after = await edit.apply(before);
    if (after !== before) planned.push({ ...edit, before, after });
  }
  return planned;
}
