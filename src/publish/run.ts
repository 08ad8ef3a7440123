import { asReleaseError, ReleaseError, withResult } from '../core/errors.js';
import { forPackage, targetNames, type Project } from '../core/facts/project.js';
import { isHighestStable, tagsOf } from '../core/facts/releases.js';
import { chunks, toArray } from '../core/text/values.js';
import { shellWord, someOf } from '../core/text/words.js';
import { findTag, type Tag } from '../core/versioning/tags.js';
import { warning, type Warning } from '../core/warnings.js';
import type { PublishPlan, TaggedRelease } from '../plan/publish/plan.js';
import { isEmpty, type PushPlan } from '../plan/publish/push.js';
import type { PublishItem, PublishResult, PublishStatus } from '../plan/result.js';
import { safeError, withoutSecrets } from '../system/secrets.js';
import type { Reporter } from '../system/terminal/reporter.js';
import { hostedTasks } from './hosted.js';
import { lookAtRemote, push, PushError } from './push.js';
import { registryTasks } from './registries.js';
import { tagMerged } from './tags.js';
import type { PublishTask, PublishContext, RemoteContext } from './task.js';
import { Toolbox } from './tools.js';

/** How many targets are asked at once. */
const AT_ONCE = 4;

export interface PublishOptions extends Pick<PublishContext, 'notesOf'> {
  /** Asks and checks, and sends nothing. */
  dryRun: boolean;
  filesAreFinal?: boolean;
  /** Pushes the branch even where it carries no tag. */
  withBranch?: boolean;
}

/** The publish stage: ask each target what is missing, check all of that, then push, the registries, and the hosted releases. */
export async function publishAll(
  context: RemoteContext,
  plan: PublishPlan,
  options: PublishOptions,
): Promise<PublishResult> {
  const tools = new Toolbox(context.project.settings, context.reporter, context.signal);
  try {
    return await publishMissing(context, tools, plan, options);
  } catch (error) {
    throw withResult(safeError(error), asReleaseError(error).result);
  } finally {
    tools.scratch.remove();
  }
}

async function publishMissing(
  remote: RemoteContext,
  tools: Toolbox,
  plan: PublishPlan,
  options: PublishOptions,
): Promise<PublishResult> {
  const { baselines, releases } = plan;
  const { dryRun, filesAreFinal = true, withBranch, notesOf } = options;
  const { reporter, git } = remote;
  let tags: Tag[] = git.tags;
  const isHighest = ({ pkg, version }: TaggedRelease): boolean =>
    [git.tags, tags].every((list) => isHighestStable(pkg, version, tagsOf(pkg, list)));
  const wasPushed = ({ tag }: TaggedRelease): boolean => findTag(tags, tag) !== undefined;
  const context = { ...remote, tools, isHighest, wasPushed, notesOf };
  // A missing token is found without asking anyone.
  const hosted = await hostedTasks(context, releases);
  const pushPlan = await lookAtRemote(context, baselines, { withBranch });
  tags = pushPlan.remoteTags;
  const tasks = [...(await registryTasks(context, releases)), ...hosted];
  reporter.warn(...unusedTargets(context.project, releases, tasks));

  const pushes = releases.map(({ pkg, version, tag, commit }): PublishItem => {
    const isOwed =
      !commit ||
      pushPlan.releases.some((each) => each.tag.name === tag) ||
      pushPlan.aliases.some((alias) => alias.commit === commit);
    if (!isOwed && findTag(pushPlan.remoteTags, tag)?.commit !== commit) throw strandedTag(tag);
    return { name: pkg.name, version, tag, target: 'push', status: isOwed ? 'pending' : 'already' };
  });
  const items = await lookAtAll(tasks, reporter);
  const missing = tasks.filter((task) => items.get(task)?.status === 'pending');
  for (const task of missing) await forPackage(task.pkg, () => task.check(filesAreFinal));
  const all = [...pushes, ...items.values()];
  const isAnyMissing = missing.length > 0 || !isEmpty(pushPlan) || pushes.some(isPending);
  if (dryRun) return { published: isAnyMissing, dryRun, items: all };

  for (const [index, task] of missing.entries()) {
    reporter.progress(`Packing ${task.name} (${index + 1} of ${missing.length})`);
    await forPackage(task.pkg, () => task.prepare?.());
  }
  await tagMerged(context, plan.merged, pushPlan);
  const failures = await pushOrSkip(context, pushPlan, pushes);
  const hasPushed = failures.length === 0 && !isEmpty(pushPlan);
  if (failures.length === 0) failures.push(...(await sendAll(missing, items, context)));
  for (const item of all.filter(isPending)) item.status = 'skipped';
  const hasSent = all.some(({ status }) => status === 'done' || status === 'staged');
  const result = { published: hasPushed || hasSent, dryRun, items: all };
  if (failures.length) throw withResult(unfinished(failures, all), result);
  return result;
}

/** A forge would make the missing tag by itself, on whatever its default branch has. */
function strandedTag(tag: string): ReleaseError {
  const message = `The remote lacks the tag ${tag}, and its commit is not on this branch.`;
  const hint = `Was the release rebased or amended? Run \`git tag -d ${shellWord(tag)}\`, and \`tagwright publish\` tags the commit that has the version now.`;
  return new ReleaseError('TAG_NOT_ANCESTOR', message, { hint });
}

function isPending({ status }: PublishItem): boolean {
  return status === 'pending';
}

async function lookAtAll(
  tasks: readonly PublishTask[],
  reporter: Reporter,
): Promise<Map<PublishTask, PublishItem>> {
  const items = new Map<PublishTask, PublishItem>();
  for (const some of chunks(tasks, AT_ONCE)) {
    reporter.progress(`Asking what is missing (${items.size + 1} of ${tasks.length})`);
    // A failure is thrown only once all of these questions have ended.
    const looks = some.map((task) => forPackage(task.pkg, () => task.look()));
    await Promise.allSettled(looks);
    for (const [index, { status, url }] of (await Promise.all(looks)).entries()) {
      const task = some[index] as PublishTask;
      const { version, tag } = task.release;
      items.set(task, { name: task.name, version, tag, target: task.target, status, ...(url && { url }) });
    }
  }
  return items;
}

async function pushOrSkip(
  context: RemoteContext,
  pushPlan: PushPlan,
  items: readonly PublishItem[],
): Promise<ReleaseError[]> {
  const failure = isEmpty(pushPlan) ? undefined : await push(context, pushPlan).catch(asReleaseError);
  const arrived = ({ tag }: PublishItem): boolean =>
    !failure || (failure instanceof PushError && failure.arrived.includes(tag));
  for (const item of items.filter(isPending)) item.status = arrived(item) ? 'done' : 'failed';
  return toArray(failure ?? undefined);
}

/** Sends each task in turn. A task that needs a failed one is left out, and the others go on. */
async function sendAll(
  missing: readonly PublishTask[],
  items: ReadonlyMap<PublishTask, PublishItem>,
  { reporter, signal }: Pick<PublishContext, 'reporter' | 'signal'>,
): Promise<ReleaseError[]> {
  const failures: ReleaseError[] = [];
  const absent: PublishTask[] = [];
  for (const [index, task] of missing.entries()) {
    const item = items.get(task) as PublishItem;
    if (absent.some((other) => task.waitsFor(other))) {
      absent.push(task);
      continue;
    }
    const label = labelOfItem(item);
    reporter.step(`publishing ${label}${missing.length > 3 ? ` (${index + 1} of ${missing.length})` : ''}`);
    try {
      const { status, url, trouble } = await task.send();
      Object.assign(item, { status }, url && { url });
      if (trouble)
        reporter.warn(warning('AFTER_PUBLISH', withoutSecrets(`${label} is there, though ${trouble}`)));
    } catch (error) {
      const { code, message, hint } = asReleaseError(error);
      failures.push(new ReleaseError(code, `${label}: ${message}`, { hint }));
      item.status = 'failed';
      absent.push(task);
      if (signal.aborted) break;
    }
  }
  return failures;
}

function labelOfItem({ name, version, target, tag }: PublishItem): string {
  return target === 'push' ? `the tag ${tag}` : `${name} ${version} (${target})`;
}

function unfinished(failures: readonly ReleaseError[], items: readonly PublishItem[]): ReleaseError {
  const listed = (...statuses: PublishStatus[]): string =>
    someOf(items.filter(({ status }) => statuses.includes(status)).map(labelOfItem), 8) || 'nothing';
  const [{ code, hint }] = failures as [ReleaseError];
  const lines = [
    ...failures.slice(0, 5).map(({ message }) => message),
    `Out: ${listed('done', 'already', 'staged')}.`,
    `Not out: ${listed('failed', 'skipped')}.`,
  ];
  if (code === 'PUSH_FAILED') return new ReleaseError(code, lines.join('\n'), { hint });
  return new ReleaseError(code === 'INTERRUPTED' ? code : 'PUBLISH_FAILED', lines.join('\n'), {
    hint: `${hint} Running \`tagwright publish\` again finishes the rest.`,
  });
}

function unusedTargets(
  { settings }: Project,
  releases: readonly TaggedRelease[],
  tasks: readonly PublishTask[],
): Warning[] {
  if (releases.length === 0 || settings.package) return [];
  return targetNames(settings)
    .filter((name) => !tasks.some(({ target }) => target === name))
    .map((name) =>
      warning('UNUSED_OPTION', `targets.${name} has no effect: no released package has anything for it.`),
    );
}
