import type { Move } from '../project/owners.js';
import type { Package } from '../project/package.js';
import type { Project } from '../project/project.js';
import { chain, combine, type Edit } from '../updaters/edit.js';
import { tagName } from '../versioning/tags.js';
import { aliasesOf } from './aliases.js';
import { carriedFiles, merelyPreviewed } from './carried.js';
import { decideAll } from './cascade.js';
import { planChangelog } from './changelog.js';
import { decide, finalized, type Decision } from './decide.js';
import { bumpChanges, tryOut, type PlannedEdit } from './edits.js';
import { extraFiles } from './extra-files.js';
import { notesFileEdit } from './notes-file.js';
import { pendingNotes } from './notes.js';
import { oddities } from './oddities.js';
import { preflight, type Refusal } from './preflight.js';
import type { Survey, Track } from './survey.js';
import type { Bump } from './version-changes.js';
import type { Wish } from './wishes.js';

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

/** The releases that get a tag. */
export function taggedReleases({ releases }: Plan): PlannedRelease[] {
  return releases.filter(({ pkg }) => !pkg.settings.skip.tag);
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
  const edits = await planEdits(project, releases);
  const changed = [...edits.bump, ...edits.changelog];
  const files = new Map(
    [...changed, ...(await carriedFiles(survey, decisions))].map((file) => [file.path, file]),
  );
  const committed = [...files.values()].filter(({ path }) => project.tree.canCommit(path));
  const previewed = await merelyPreviewed(survey, decisions);
  const extra = await extraFiles(project, releases);
  await project.tree.load(extra.map(({ path }) => path));
  return {
    survey,
    releases,
    edits,
    notesFile: notesFileEdit(project, releases, changed),
    committed,
    refusals: [
      ...preflight(
        survey,
        releases,
        [...committed, ...extra].filter(({ path }) => !previewed.has(path)),
      ),
    ],
    warnings: [...warnings, ...oddities(survey, releases)],
  };
}

async function planEdits(project: Project, releases: readonly PlannedRelease[]): Promise<Plan['edits']> {
  const bumping = releases.filter(({ pkg }) => !pkg.settings.skip.bump);
  const bumps = bumping.flatMap((release) => release.bumps);
  const bump = await tryOut(project.snapshot, combine(await bumpChanges(project, bumping, bumps)));
  for (const each of bumps.filter(({ file }) => file.entry.updater)) {
    const { updater, path, text } = each.file;
    each.readBack = await updater.read(bump.find((edit) => edit.path === path)?.after ?? text);
  }
  const changelogs = chain(releases.flatMap(({ changelog }) => changelog ?? []));
  return { bump, changelog: await tryOut(project.snapshot, changelogs) };
}

function bumpsOf({ files, settings }: Package, { version, track }: Decision): Bump[] {
  if (settings.skip.bump || settings.skip.files) return [];
  // What a user's updater reads needn't be the version, so only a new version is a reason to call it.
  const stale = files.filter(
    (file) => version !== track.current || (!file.entry.updater && file.version !== version),
  );
  return stale.map((file) => ({ file, version }));
}
