import { ReleaseError } from '../errors.js';
import { readRefs, resolveCommit } from '../git/refs.js';
import { findRepository, openRepository, type Repository } from '../git/repository.js';
import { WorkingTree } from '../git/status.js';
import { filedVersion, readLineages } from '../plan/lineage.js';
import { pastNotes, pastReleases } from '../plan/notes.js';
import { makePlan } from '../plan/plan.js';
import { shallowClone } from '../plan/preflight.js';
import { requireHead, takeSurvey, type Survey } from '../plan/survey.js';
import type { Move } from '../project/owners.js';
import { writtenReleases, type Package } from '../project/package.js';
import { chosenPackages, loadProject, type Project } from '../project/project.js';
import type { Session } from '../project/session.js';
import { printable } from '../text/encoding.js';
import { snapshotAfterRecovery } from '../transaction/recovery.js';
import { versionInTag, type ReleaseTag } from '../versioning/tags.js';

export type Notes = Pick<Move, 'pkg' | 'version' | 'notes'>;

/** The project as it stands, with or without git. */
export async function readProject(session: Session): Promise<Project> {
  return readProjectIn(await findRepository(session.settings.cwd), session);
}

export async function readProjectIn(repository: Repository | undefined, session: Session): Promise<Project> {
  return loadProject(session, {
    snapshot: await snapshotAfterRecovery(repository, session.reporter),
    tree: new WorkingTree(repository),
  });
}

/** Git is asked only where no file gives the version. */
export async function currentVersions(project: Project): Promise<Map<Package, string>> {
  const packages = chosenPackages(project);
  const versions = new Map(packages.map((pkg) => [pkg, filedVersion(pkg) ?? '']));
  const unfiled = packages.filter((pkg) => !versions.get(pkg));
  if (unfiled.length === 0) return versions;
  const { cwd, to } = project.session.settings;
  const repository = await openRepository(cwd);
  const refs = await readRefs(repository);
  const tip = to ? await resolveCommit(repository, to) : requireHead(refs);
  for (const { pkg, current } of await readLineages(repository, unfiled, refs.tags, tip))
    versions.set(pkg, current);
  return versions;
}

/** The notes of what is unreleased, or of the release that `to` names. */
export async function unreleasedNotes(project: Project): Promise<Notes[]> {
  const { cwd, to } = project.session.settings;
  const survey = await takeSurvey(await openRepository(cwd), project, { whole: to !== undefined });
  const past = to === undefined ? [] : await notesFromGit(survey, (_, tag) => tag.commit === survey.tip);
  if (past.length) return past;
  const plan = await makePlan(survey);
  // A tag that is taken, say, stands in a release's way but doesn't make its notes wrong.
  const blinding = plan.refusals.find(({ error }) =>
    ['SHALLOW_CLONE', 'TAG_NOT_ANCESTOR', 'TAG_PREFIX_MISMATCH'].includes(error.code),
  );
  if (blinding) throw blinding.error;
  return plan.releases;
}

/** The notes of a version or tag: as the changelog has them, else from git, else those of the pending release. */
export async function notesOf(project: Project, word: string): Promise<Notes[]> {
  const versionFor = ({ versions, tagFormat }: Package): string | undefined =>
    versions.clean(word) ?? versionInTag(word, tagFormat, versions);
  const written = chosenPackages(project).flatMap((pkg) => {
    const version = versionFor(pkg);
    const section = writtenReleases(pkg, project).find(
      (each) => version !== undefined && each.version === version,
    );
    return version && section
      ? [{ pkg, version, notes: `${printable(section.text).trimEnd().replaceAll('\r\n', '\n')}\n` }]
      : [];
  });
  if (written.length === chosenPackages(project).length) return written;
  const survey = await takeSurvey(await openRepository(project.session.settings.cwd), project, {
    whole: true,
  });
  const isMissing = (pkg: Package): boolean => !written.some((each) => each.pkg === pkg);
  const past = [
    ...written,
    ...(await notesFromGit(survey, (pkg, tag) => tag.version === versionFor(pkg) && isMissing(pkg))),
  ];
  const found = past.length
    ? past
    : (await unreleasedNotes(project)).filter(({ pkg, version }) => version === versionFor(pkg));
  if (found.length) return found;
  throw new ReleaseError(
    'UNKNOWN_RELEASE',
    `${word} has neither a section in the changelog nor a tag on this branch.`,
    {
      hint: '`git tag --merged` lists the releases.',
    },
  );
}

async function notesFromGit(
  survey: Survey,
  wanted: (pkg: Package, tag: ReleaseTag) => boolean,
): Promise<Notes[]> {
  const chosen = new Set(chosenPackages(survey.project));
  const found: Notes[] = [];
  for (const track of survey.tracks.filter(({ pkg }) => chosen.has(pkg))) {
    const { pkg } = track;
    const tag = track.tags.find((each) => wanted(pkg, each));
    const release =
      tag && pastReleases(survey, track, pkg.versions.channel(tag.version)).find((past) => past.tag === tag);
    if (!release) continue;
    const { from, graph } = survey;
    if (release.commits.some(({ hash }) => survey.shallowEdge.has(hash))) throw shallowClone();
    const since = from && {
      previous: from,
      commits: graph.between(tag.commit, [from.commit], survey.commitsOf.get(pkg)),
    };
    found.push({
      pkg,
      version: tag.version,
      notes: await pastNotes(survey, track, { ...release, ...since }),
    });
  }
  return found;
}
