import { asReleaseError, shallowClone } from '../core/errors.js';
import { currentTagOf, withAssumed } from '../core/facts/baseline.js';
import type { GitState } from '../core/facts/facts.js';
import { chosenPackages, type Package, type Project } from '../core/facts/project.js';
import { shallowEdge } from '../system/git/refs.js';
import { openRepository, type Repository } from '../system/git/repository.js';
import type { CheckedMerge } from '../plan/publish/merged.js';
import { taggedReleases, type Plan, type PlannedRelease } from '../plan/plan.js';
import { aboutTagElsewhere, type Released } from '../plan/publish/push.js';
import type { PublishResult } from '../plan/result.js';
import type { TaggedRelease } from '../publish/task.js';
import { isEmpty, lookAtRemote, push } from '../publish/push.js';
import { publishAll } from '../publish/run.js';
import { readBaselines } from '../read/history/baselines.js';
import { readGitState } from '../read/git-state.js';
import { reportPublished } from '../apply/report/published.js';
import { watchingSignals } from '../apply/transaction/interrupts.js';
import { exclusively } from '../apply/transaction/recovery.js';
import { findMerges, mergesToTag, tagMerges, withTagsOf } from './merged.js';
import { releasedNotes } from './notes.js';
import { lookAtProject, skipsPullRequestBuild, withOptions, type Session } from './session.js';

/** Makes the world match the repository. */
export async function publish(session: Session): Promise<PublishResult> {
  if (skipsPullRequestBuild(session)) return { published: false, dryRun: false, items: [] };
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
  const state = await readReleased(session, repository, made, !made?.plan.releases.length);
  try {
    const result = await watchingSignals((signal) =>
      publishAll(
        { ...state, repository, reporter, signal },
        {
          ...state,
          dryRun: settings.dryRun,
          filesAreFinal: !settings.dryRun || isFinal(made),
          withBranch: made?.hasCommit,
          beforePush: (owed) => tagMerges(session, repository, state.git, state.merges, owed),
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
  plan: Plan,
): Promise<void> {
  const made = { plan, hasCommit: false };
  const state = await readReleased(withOptions(session, { dryRun: true }), repository, made, false);
  await watchingSignals((signal) =>
    publishAll(
      { ...state, repository, reporter: session.reporter, signal },
      { ...state, dryRun: true, filesAreFinal: isFinal(made) },
    ),
  );
}

/** `--push`: the push alone. */
export async function pushReleases(session: Session, repository: Repository, made: Made): Promise<void> {
  const state = await readReleased(session, repository, made, false);
  await watchingSignals(async (signal) => {
    const context = { ...state, repository, reporter: session.reporter, signal };
    const pushPlan = await lookAtRemote(context, state.baselines, {
      withBranch: made.hasCommit,
      lenient: true,
    });
    if (!isEmpty(pushPlan)) await push(context, pushPlan);
  });
}

/** Hooks may build, and these options commit what is only changed so far. */
function isFinal(made: Pick<Made, 'plan'> | undefined): boolean {
  const commitsMore = ({ pkg: { settings } }: PlannedRelease): boolean =>
    Boolean(settings.commitAll || settings.allowDirty || settings.extraFiles);
  return !made || (made.plan.hooks.length === 0 && !made.plan.releases.some(commitsMore));
}

function plannedReleases(plan: Plan): TaggedRelease[] {
  return taggedReleases(plan).map(({ pkg, version, previousVersion, tag, notes }) => ({
    pkg,
    version,
    previousVersion,
    tag,
    commit: undefined,
    notes: () => Promise.resolve(notes),
  }));
}

interface Current {
  project: Project;
  git: GitState;
  baselines: Released[];
  releases: TaggedRelease[];
  /** Their tags are among git's already, and are yet to be made. */
  merges: CheckedMerge[];
}

/** Each package's current release, by its files and tags, and `withMerges` by its changelog too. */
async function readReleased(
  given: Session,
  repository: Repository,
  made: Made | undefined,
  withMerges: boolean,
): Promise<Current> {
  const { dryRun } = given.settings;
  // Under `tagForce`, a release takes its own tag for one that is about to go.
  const session = withOptions(given, { tagForce: false });
  const [{ project, checkout }, git] = await Promise.all([
    lookAtProject(session, repository),
    readGitState(repository),
  ]);
  const planned = made ? plannedReleases(made.plan) : [];
  const plannedFor = ({ path }: Package): TaggedRelease | undefined =>
    planned.find((each) => each.pkg.path === path);
  const chosen = new Set(chosenPackages(project));
  const tagged = await readBaselines(repository, project.packages, git.tags, git.head);
  const unsettled = tagged.filter(({ pkg }) => withMerges && chosen.has(pkg));
  const merges = await mergesToTag(
    session,
    repository,
    project,
    git,
    await findMerges(session, repository, git, unsettled, checkout),
  );
  if (withMerges) session.reporter.warn(...unsettled.flatMap(aboutTagElsewhere));
  const baselines = tagged.map((each): Released => {
    const baseline = withAssumed(each, { accepted: merges.filter(({ pkg }) => pkg.path === each.pkg.path) });
    const own = dryRun ? undefined : plannedFor(baseline.pkg);
    // With the bump skipped, the version that was tagged needn't be the files'.
    return {
      ...baseline,
      current: own?.version ?? baseline.current,
      isForced: (own?.pkg ?? given).settings.tagForce,
    };
  });
  const releases = baselines.flatMap((baseline): TaggedRelease[] => {
    const { pkg, current: version, tags } = baseline;
    const own = plannedFor(pkg);
    if (own && dryRun) return [{ ...own, pkg }];
    const tag = currentTagOf(baseline);
    if (!tag || !(own ?? chosen.has(pkg))) return [];
    const previous =
      own?.previousVersion ?? tags.find((each) => pkg.versions.compare(each.version, version) < 0)?.version;
    const notes = (): Promise<string> => own?.notes() ?? releasedNotes(session, checkout, pkg, version);
    return [{ pkg, version, previousVersion: previous ?? version, notes, tag: tag.name, commit: tag.commit }];
  });
  // A shallow clone has only the tags of the commits that it has.
  if (
    withMerges &&
    baselines.some((each) => chosen.has(each.pkg) && each.tags.length === 0) &&
    (await shallowEdge(repository)).size
  )
    throw shallowClone();
  return { project, git: { ...git, tags: withTagsOf(merges, git.tags) }, baselines, releases, merges };
}
