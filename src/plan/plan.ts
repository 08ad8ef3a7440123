import type { Package } from '../project/package.js';
import { combine, type Edit } from '../updaters/edit.js';
import { tagName } from '../versioning/tags.js';
import { aliasesOf } from './aliases.js';
import { carriedFiles } from './carried.js';
import { planChangelog } from './changelog.js';
import { decide, finalized, type Decision, type Wish } from './decide.js';
import { tryOut, type PlannedEdit } from './edits.js';
import { pendingNotes } from './notes.js';
import {
  checkHistory,
  checkOperation,
  checkRelease,
  checkRepository,
  oddities,
  type Refusal,
} from './preflight.js';
import { stampChanges } from './stamps.js';
import type { Survey } from './survey.js';
import { versionChanges, type Bump } from './version-changes.js';

export interface PlannedRelease extends Decision {
  tag: string;
  /** Moving tags, such as `latest`. */
  aliases: string[];
  notes: string;
  /** The notes, and any older sections that the changelog gets anew. */
  sections: string;
  bumps: Bump[];
  /** The files that this release changes. */
  files: string[];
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
    if (decision) decisions.push(await finalized(decision));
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
    const tag = tagName(pkg.tagFormat, decision.version);
    const facts = {
      name: pkg.name,
      version: decision.version,
      previousVersion: decision.track.current,
      tag,
      notes,
      cwd: pkg.settings.cwd,
    };
    const stamps = pkg.settings.skip.bump ? [] : await stampChanges(project, pkg.settings, facts);
    drafts.push({
      decision,
      tag,
      notes,
      changelog,
      bumps,
      changes: [...(await versionChanges(project, bumps)), ...stamps],
    });
  }
  const edits = {
    bump: await tryOut(project.snapshot, combine(drafts.flatMap(({ changes }) => changes))),
    changelog: await tryOut(
      project.snapshot,
      drafts.flatMap(({ changelog }) => changelog.edit ?? []),
    ),
  };
  const changing = new Set([...edits.bump, ...edits.changelog].map(({ path }) => path));
  const releases = drafts.map(({ decision, tag, notes, changelog, bumps, changes }): PlannedRelease => {
    const files = [...changes, ...(changelog.edit ? [changelog.edit] : [])].filter(({ path }) =>
      changing.has(path),
    );
    const aliases = aliasesOf(survey, decision, (text) => warnings.push(text));
    return {
      ...decision,
      tag,
      aliases,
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
  if (settings.skip.bump || settings.skip.files) return [];
  // What a user's updater reads needn't be the version, so only a new version is a reason to call it.
  const stale = files.filter(
    (file) => version !== track.current || (!file.entry.updater && file.version !== version),
  );
  return stale.map((file) => ({ file, version }));
}
