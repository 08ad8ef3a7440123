import { removeWorktrees } from '../apply/transaction/worktrees.js';
import { asReleaseError, withOutcome, withResult } from '../core/errors.js';
import { forPackage } from '../core/facts/project.js';
import { remoteTagsOf } from '../core/facts/remote.js';
import { chunks } from '../core/text/values.js';
import { someOf } from '../core/text/words.js';
import { refuse } from '../plan/checks/refusals.js';
import type { DueReleases } from '../plan/publish/due.js';
import { planPublish, type PublishPlan, type TargetAnswer } from '../plan/publish/plan.js';
import { isEmpty } from '../plan/publish/push.js';
import { hasBuildHook, targetOptions } from '../plan/publish/targets.js';
import type { PublishResult } from '../plan/result.js';
import { safeError } from '../system/secrets.js';
import type { Reporter } from '../system/terminal/reporter.js';
import { buildAll } from './build.js';
import { openForge } from './forge.js';
import { hostedTasks } from './hosted.js';
import { askRemote, push } from './push.js';
import { registryTasks } from './registries.js';
import { checkoutComparer } from './same-files.js';
import { sendAll } from './send.js';
import { tagMerged } from './tags.js';
import type { PublishContext, PublishTask, RemoteContext } from './task.js';
import { Toolbox } from './tools.js';

/** How many targets are asked at once. */
const AT_ONCE = 4;

type Tagger = (plan: PublishPlan<unknown>) => Promise<void>;

export interface PublishOptions extends Pick<PublishContext, 'notesOf'> {
  /** `ask` only asks what is missing, and `check` also checks that. Neither sends anything. */
  depth: 'ask' | 'check' | 'send';
  /** It is false while a release's hooks may yet make or change files. */
  filesAreFinal?: boolean;
  /** Pushes the branch even where it carries no tag. */
  withBranch?: boolean | undefined;
}

/** The publish stage: ask each target what is missing, check and build all of that, then push, and upload. */
export async function publishAll(
  remote: RemoteContext,
  due: DueReleases,
  options: PublishOptions,
): Promise<PublishResult> {
  const isReal = options.depth === 'send';
  let tagged: Promise<void> | undefined;
  const tagOnce: Tagger = (plan) => (tagged ??= tagMerged(remote, plan));
  try {
    return await withTools(remote, async (tools) => {
      const { context, plan } = await getReady(remote, tools, due, options, tagOnce).catch(
        async (error: unknown) => {
          throw isReal && !remote.signal.aborted
            ? await afterPushingTags(remote, due, tagOnce, error)
            : error;
        },
      );
      if (isReal) return sendAll(context, plan, plan.push);
      const published = !isEmpty(plan.push) || plan.items.some(({ status }) => status === 'pending');
      return { published, dryRun: true, items: plan.items };
    });
  } finally {
    if (isReal) removeWorktrees(remote.repository);
  }
}

/** Lends the tools to `work`, and takes the secrets out of its error. */
export async function withTools<T>(
  { project, reporter, signal }: RemoteContext,
  work: (tools: Toolbox) => Promise<T>,
): Promise<T> {
  const tools = new Toolbox(project.settings, reporter, signal);
  try {
    return await work(tools);
  } catch (error) {
    throw withResult(safeError(error), asReleaseError(error).result);
  } finally {
    tools.scratch.remove();
  }
}

/** All that comes before anything leaves the machine. */
async function getReady(
  remote: RemoteContext,
  tools: Toolbox,
  due: DueReleases,
  { depth, filesAreFinal = true, withBranch, notesOf }: PublishOptions,
  tag: Tagger,
): Promise<{ context: PublishContext; plan: PublishPlan<PublishTask> }> {
  const { reporter, project } = remote;
  // A missing token is found without asking anyone.
  const forge = due.releases.some(({ pkg }) => targetOptions(pkg, 'forge')) && (await openForge(remote));
  const state = await askRemote(remote, due.baselines);
  const remoteTags = remoteTagsOf(state);
  const context = { ...remote, tools, remoteTags, notesOf, filesNotOfTag: checkoutComparer(remote) };
  const tasks = await registryTasks(context, due.releases);
  if (forge) tasks.push(...hostedTasks(context, forge, due.releases));
  const plan = planPublish(remote, due, state, await askAll(tasks, reporter), withBranch);
  if (depth === 'ask') return { context, plan };
  reporter.warn(...plan.warnings);
  refuse(plan.refusals);
  for (const { task, tree } of plan.uploads) {
    const isBuilt = filesAreFinal && !hasBuildHook(project, task.pkg);
    if (tree !== 'worktree') await forPackage(task.pkg, () => task.check?.(isBuilt));
  }
  if (depth === 'send') {
    // A build may take its version from the tag.
    await tag(plan);
    await buildAll(context, plan.uploads);
  }
  return { context, plan };
}

/** A merged release is tagged and pushed whatever its targets do, since the next proposal counts from its tag. Resolves to the error to throw. */
async function afterPushingTags(
  remote: RemoteContext,
  due: DueReleases,
  tag: Tagger,
  error: unknown,
): Promise<unknown> {
  if (due.merged.length === 0) return error;
  const plan = planPublish(remote, due, await askRemote(remote, due.baselines), new Map());
  if (plan.tags.length === 0) return error;
  await tag(plan);
  await push(remote, plan.push);
  const names = someOf(plan.tags.map(({ name }) => name));
  return withOutcome(error, `The release is tagged and pushed (${names}), and nothing else was sent.`);
}

export async function askAll(
  tasks: readonly PublishTask[],
  reporter: Reporter,
): Promise<Map<PublishTask, TargetAnswer>> {
  const answers = new Map<PublishTask, TargetAnswer>();
  for (const some of chunks(tasks, AT_ONCE)) {
    reporter.progress(`Asking what is missing (${answers.size + 1} of ${tasks.length})`);
    // A failure is thrown only once all of these questions have ended.
    const asked = some.map(async (task) => [task, await forPackage(task.pkg, () => task.ask())] as const);
    await Promise.allSettled(asked);
    for (const [task, answer] of await Promise.all(asked)) answers.set(task, answer);
  }
  return answers;
}
