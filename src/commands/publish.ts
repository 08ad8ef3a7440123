import { reportPublished } from '../apply/report/published.js';
import { watchingSignals } from '../apply/transaction/interrupts.js';
import { exclusively } from '../apply/transaction/recovery.js';
import { currentTagOf, releasesToCheck } from '../core/facts/baseline.js';
import type { Facts } from '../core/facts/facts.js';
import { changesOf, historyOf } from '../core/facts/history.js';
import { chosenPackages, type Package } from '../core/facts/project.js';
import { coreOf } from '../core/versioning/next.js';
import { refuse } from '../plan/checks/refusals.js';
import type { Plan, PlannedRelease } from '../plan/plan.js';
import { dueReleases, type DueReleases } from '../plan/publish/due.js';
import { isEmpty, planPush } from '../plan/publish/push.js';
import type { SnapshotOptions, PublishResult } from '../plan/result.js';
import { runChannel } from '../plan/versions/requests.js';
import { askRemote, push } from '../publish/push.js';
import { publishAll, type PublishOptions } from '../publish/run.js';
import type { RemoteContext } from '../publish/task.js';
import { readGitState } from '../read/git-state.js';
import { readHistory } from '../read/history/history.js';
import { readReleases } from '../read/history/releases.js';
import { targetTitles } from '../read/remote/connection.js';
import { branchesContaining, shallowEdge } from '../system/git/refs.js';
import { openRepository, type Repository } from '../system/git/repository.js';
import { releasedNotes } from './notes.js';
import { lookAtProject, skipsPullRequestBuild, withOptions, type Session } from './session.js';
import { snapshot } from './snapshot.js';

/** The release that this run has just cut, or in a dry run would. */
interface Made {
  plan: Plan;
  hasCommit: boolean;
}

/** Makes the world match the repository. */
export async function publish(session: Session, { snapshot: name }: SnapshotOptions): Promise<PublishResult> {
  if (name || name === '') return snapshot(session, name);
  if (skipsPullRequestBuild(session)) return { published: false, dryRun: false, items: [] };
  const repository = await openRepository(session.settings.cwd);
  if (session.settings.dryRun) return publishCurrent(session, repository);
  return exclusively(repository, session.reporter, () => publishCurrent(session, repository));
}

export async function publishCurrent(
  session: Session,
  repository: Repository,
  made?: Made,
): Promise<PublishResult> {
  const { settings, reporter } = session;
  const { dryRun } = settings;
  const options = {
    depth: dryRun ? 'check' : 'send',
    filesAreFinal: !dryRun || isFinal(made?.plan),
    withBranch: made?.hasCommit,
  } as const;
  return withDueReleases(session, repository, made?.plan, async (context, due) =>
    reportPublished(
      reporter,
      await targetTitles(context),
      publishAll(context, due, { ...context, ...options }),
    ),
  );
}

/** The checks that can be made before the release is, so that one that can't be published isn't cut. */
export async function checkBeforeRelease(
  session: Session,
  repository: Repository,
  made: Plan,
): Promise<void> {
  await withDueReleases(withOptions(session, { dryRun: true }), repository, made, (context, due) =>
    publishAll(context, due, { ...context, depth: 'check', filesAreFinal: isFinal(made) }),
  );
}

/** Whether the plan would only cut empty releases, while the remote or a target lacks a current one. */
export async function hasReleaseToFinish(
  session: Session,
  repository: Repository,
  { history }: Facts,
  { releases }: Plan,
): Promise<boolean> {
  const isEmptyRelease = ({ pkg, version, isExact }: PlannedRelease): boolean => {
    const own = historyOf(history, pkg);
    const { versions, settings } = pkg;
    // Each run of `2.0.0 --prerelease beta` comes to another beta, though it asks for the same.
    const asksForSame =
      versions.clean(settings.releaseAs ?? '') === coreOf(versions, own.current) &&
      !versions.isStable(version) &&
      versions.channel(version) === versions.channel(own.current);
    const isOther = settings.tagForce || (isExact && version !== own.current && !asksForSame);
    return (
      !isOther &&
      (currentTagOf(own) ?? own.untagged) !== undefined &&
      changesOf(own, runChannel(own)).raw.length === 0
    );
  };
  if (releases.length === 0 || !releases.every(isEmptyRelease)) return false;
  const { published } = await withDueReleases(
    withOptions(session, { dryRun: true }),
    repository,
    undefined,
    (context, due) => publishAll(context, due, { ...context, depth: 'ask' }),
  );
  if (published)
    session.reporter.info(
      `Nothing is new since the last release, and that isn't all out yet, so this run ${session.settings.dryRun ? 'would finish' : 'finishes'} it`,
    );
  return published;
}

/** `--push`: the push alone. */
export async function pushReleases(session: Session, repository: Repository, made: Made): Promise<void> {
  await withDueReleases(session, repository, made.plan, async (context, { baselines }) => {
    const pushPlan = planPush(
      context.git,
      await askRemote(context, baselines, true),
      baselines,
      made.hasCommit,
    );
    if (!isEmpty(pushPlan)) await push(context, pushPlan);
  });
}

/** Whether the files to publish are known before the release. Hooks may build more, and some options commit uncommitted changes. */
function isFinal(made: Plan | undefined): boolean {
  const commitsMore = ({ pkg: { settings } }: PlannedRelease): boolean =>
    Boolean(settings.commitAll || settings.allowDirty || settings.extraFiles);
  return !made || (made.hooks.length === 0 && !made.releases.some(commitsMore));
}

/** Reads which releases are due. Unless one is refused, it then calls `act`. */
async function withDueReleases<T>(
  given: Session,
  repository: Repository,
  made: Plan | undefined,
  act: (context: RemoteContext & Pick<PublishOptions, 'notesOf'>, due: DueReleases) => Promise<T>,
): Promise<T> {
  const { dryRun, tagForce, publish } = given.settings;
  // Under `tagForce`, a release takes its own tag for one that is about to go.
  const session = withOptions(given, { tagForce: false, firstRelease: false });
  const [{ project, checkout }, git] = await Promise.all([
    lookAtProject(session, repository),
    readGitState(repository),
  ]);
  // Merged releases get their tags from a run that publishes, and has cut no release itself.
  const tagging = new Set(!made || (publish && made.releases.length === 0) ? chosenPackages(project) : []);
  const { cache } = checkout;
  const awaitsTags = (pkg: Package): boolean => tagging.has(pkg);
  const releases = await readReleases(repository, project, git, cache, { awaitsTags });
  const { baselines } = releases;
  const hasMerged = baselines.some((each) => awaitsTags(each.pkg) && releasesToCheck(each).length > 0);
  const [history, branches, edge] = await Promise.all([
    hasMerged ? readHistory(repository, project, git, cache, releases) : undefined,
    hasMerged && git.ref === 'HEAD' ? branchesContaining(repository, git.head) : [],
    shallowEdge(repository),
  ]);
  const facts = { project, git, baselines, history, branches, isShallow: edge.size > 0 };
  const due = await dueReleases(facts, { made, dryRun, tagForce });
  refuse(due.refusals, dryRun ? ['writing'] : []);
  const { reporter } = session;
  reporter.warn(...due.warnings);
  const notesOf: PublishOptions['notesOf'] = async ({ pkg, version, notes }) =>
    notes ?? releasedNotes(session, cache, pkg, version);
  return watchingSignals((signal) =>
    act({ project, repository, git: { ...git, tags: due.tags }, reporter, signal, notesOf }, due),
  );
}
