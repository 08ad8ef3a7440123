import { asReleaseError } from '../errors.js';
import { currentTagOf } from '../facts/baseline.js';
import type { Facts, GitState } from '../facts/facts.js';
import { chosenPackages, type Package, type Project } from '../facts/project.js';
import { openRepository, type Repository } from '../git/repository.js';
import { taggedReleases, type Plan, type PlannedRelease } from '../plan/plan.js';
import type { Released } from '../plan/push.js';
import type { PublishResult } from '../plan/result.js';
import type { Subject } from '../publish/delivery.js';
import { isEmpty, lookAtRemote, push } from '../publish/push.js';
import { publishAll } from '../publish/run.js';
import { readBaselines } from '../read/baselines.js';
import { readGitState } from '../read/git-state.js';
import { reportPublished } from '../report/published.js';
import { watchingSignals } from '../transaction/interrupts.js';
import { exclusively } from '../transaction/recovery.js';
import { releasedNotes } from './notes.js';
import { lookAtProject, type Session } from './session.js';

/** Makes the world match the repository. */
export async function publish(session: Session): Promise<PublishResult> {
  const repository = await openRepository(session.settings.cwd);
  if (session.settings.dryRun) return publishCurrent(session, repository);
  return exclusively(repository, session.reporter, () => publishCurrent(session, repository));
}

/** `made` is the release that this run has just cut, or in a dry run would. */
export async function publishCurrent(
  session: Session,
  repository: Repository,
  made?: Made,
): Promise<PublishResult> {
  const { settings, reporter } = session;
  const state = await readReleased(session, repository, made);
  try {
    const result = await watchingSignals((signal) =>
      publishAll(
        { ...state, repository, reporter, signal },
        {
          ...state,
          mode: settings.dryRun ? 'dry-run' : 'real',
          filesAreFinal: !settings.dryRun || isFinal(made),
          withBranch: made?.hasCommit,
        },
      ),
    );
    reportPublished(reporter, result);
    return result;
  } catch (error) {
    const { result } = asReleaseError(error);
    if (result) reportPublished(reporter, result as PublishResult);
    throw error;
  }
}

export interface Made {
  plan: Plan;
  hasCommit: boolean;
}

/** The checks that can be made before the release is, so that one that can't be published isn't cut. */
export async function checkBeforeRelease(
  session: Session,
  repository: Repository,
  { project, git }: Facts,
  plan: Plan,
): Promise<void> {
  const subjects = plannedSubjects(plan);
  await watchingSignals((signal) =>
    publishAll(
      { project, git, repository, reporter: session.reporter, signal },
      { baselines: [], subjects, mode: 'check', filesAreFinal: isFinal({ plan }) },
    ),
  );
}

/** `--push`: the push alone. */
export async function pushReleases(session: Session, repository: Repository, made: Made): Promise<void> {
  const state = await readReleased(session, repository, made);
  await watchingSignals(async (signal) => {
    const place = { ...state, repository, reporter: session.reporter, signal };
    const shipment = await lookAtRemote(place, state.baselines, {
      withBranch: made.hasCommit,
      lenient: true,
    });
    if (!isEmpty(shipment)) await push(place, shipment);
  });
}

/** Hooks may build, and these options commit what is only changed so far. */
function isFinal(made: Pick<Made, 'plan'> | undefined): boolean {
  const commitsMore = ({ pkg: { settings } }: PlannedRelease): boolean =>
    Boolean(settings.commitAll || settings.allowDirty || settings.extraFiles);
  return !made || (made.plan.hooks.length === 0 && !made.plan.releases.some(commitsMore));
}

function plannedSubjects(plan: Plan): Subject[] {
  return taggedReleases(plan).map(({ pkg, version, previousVersion, tag, notes }) => ({
    pkg,
    version,
    previousVersion,
    tag,
    commit: undefined,
    notes: () => Promise.resolve(notes),
  }));
}

/** Each package's current release, by its files and tags. */
async function readReleased(
  session: Session,
  repository: Repository,
  made: Made | undefined,
): Promise<{ project: Project; git: GitState; baselines: Released[]; subjects: Subject[] }> {
  const [{ project, checkout }, git] = await Promise.all([
    lookAtProject(asQuery(session), repository),
    readGitState(repository),
  ]);
  const planned = made ? plannedSubjects(made.plan) : [];
  const plannedFor = ({ path }: Package): Subject | undefined =>
    planned.find((each) => each.pkg.path === path);
  const chosen = new Set(chosenPackages(project));
  const baselines = (await readBaselines(repository, project.packages, git.tags, git.head)).map(
    (baseline): Released => {
      const own = session.settings.dryRun ? undefined : plannedFor(baseline.pkg);
      // With the bump skipped, the version that was tagged needn't be the files'.
      return {
        ...baseline,
        current: own?.version ?? baseline.current,
        isForced: (own?.pkg ?? session).settings.tagForce,
      };
    },
  );
  const subjects = baselines.flatMap((baseline): Subject[] => {
    const { pkg, current: version, tags } = baseline;
    const own = plannedFor(pkg);
    if (own && session.settings.dryRun) return [{ ...own, pkg }];
    const tag = currentTagOf(baseline);
    if (!tag || !(own ?? chosen.has(pkg))) return [];
    const previousVersion =
      tags.find((each) => pkg.versions.compare(each.version, version) < 0)?.version ?? version;
    const notes = (): Promise<string> => releasedNotes(asQuery(session), checkout, pkg, version);
    return [
      {
        previousVersion: own?.previousVersion ?? previousVersion,
        notes: own && pkg.settings.skip.changelog ? () => own.notes() : notes,
        pkg,
        version,
        tag: tag.name,
        commit: tag.commit,
      },
    ];
  });
  return { project, git, baselines, subjects };
}

/** Under `tagForce`, a release takes its own tag for one that is about to go. */
function asQuery(session: Session): Session {
  const call = { ...session.given.call, tagForce: false };
  return {
    ...session,
    settings: { ...session.settings, tagForce: false },
    given: { ...session.given, call },
  };
}
