import { asReleaseError, ReleaseError, withResult } from '../core/errors.js';
import { isHighestStable, tagsOf } from '../core/facts/baseline.js';
import { forPackage, type Project } from '../core/facts/project.js';
import type { OwedTags, Released } from '../plan/publish/push.js';
import type { PublishItem, PublishResult, PublishStatus } from '../plan/result.js';
import type { Reporter } from '../system/terminal/reporter.js';
import { chunks, toArray } from '../core/text/values.js';
import { shellWord, someOf } from '../core/text/words.js';
import { findTag, type Tag } from '../core/versioning/tags.js';
import { warning, type Warning } from '../core/warnings.js';
import type { Delivery, Outlet, Place, Subject } from './task.js';
import { hostedDeliveries } from './hosted.js';
import { isEmpty, lookAtRemote, push, PushError, type Shipment } from './push.js';
import { registryDeliveries } from './registries.js';
import { safeError, withoutSecrets } from '../system/secrets.js';
import { Toolbox } from './tools.js';

/** How many targets are asked at once. */
const AT_ONCE = 4;

export interface PublishRequest {
  /** Each package's tags and current version. */
  baselines: readonly Released[];
  subjects: readonly Subject[];
  /** Asks and checks, and sends nothing. */
  dryRun: boolean;
  filesAreFinal?: boolean;
  /** Pushes the branch even where it carries no tag. */
  withBranch?: boolean;
  /** Runs once every check has passed, before the push. */
  beforePush?(owed: OwedTags): Promise<void>;
}

/** The publish stage: ask each target what is missing, check all of that, then push, the registries, and the hosted releases. */
export async function publishAll(place: Place, request: PublishRequest): Promise<PublishResult> {
  const tools = new Toolbox(place.project.settings, place.reporter, place.signal);
  try {
    return await deliver(place, tools, request);
  } catch (error) {
    throw withResult(safeError(error), asReleaseError(error).result);
  } finally {
    tools.scratch.remove();
  }
}

async function deliver(place: Place, tools: Toolbox, request: PublishRequest): Promise<PublishResult> {
  const { baselines, subjects, dryRun, filesAreFinal = true, withBranch } = request;
  const { reporter, git } = place;
  let tags: Tag[] = git.tags;
  const isHighest = ({ pkg, version }: Subject): boolean =>
    [git.tags, tags].every((list) => isHighestStable(pkg, version, tagsOf(pkg, list)));
  const wasPushed = ({ tag }: Subject): boolean => findTag(tags, tag) !== undefined;
  const outlet = { ...place, tools, isHighest, wasPushed };
  // A missing token is found without asking anyone.
  const hosted = await hostedDeliveries(outlet, subjects);
  const shipment = await lookAtRemote(place, baselines, { withBranch });
  tags = shipment.remoteTags;
  const deliveries = [...(await registryDeliveries(outlet, subjects)), ...hosted];
  reporter.warn(...unusedTargets(place.project, subjects, deliveries));

  const pushes = subjects.map(({ pkg, version, tag, commit }): PublishItem => {
    const isOwed =
      !commit ||
      shipment.releases.some((each) => each.tag.name === tag) ||
      shipment.aliases.some((alias) => alias.commit === commit);
    if (!isOwed && findTag(shipment.remoteTags, tag)?.commit !== commit) throw strandedTag(tag);
    return { name: pkg.name, version, tag, target: 'push', status: isOwed ? 'pending' : 'already' };
  });
  const items = await lookAtAll(deliveries, reporter);
  const missing = deliveries.filter((delivery) => items.get(delivery)?.status === 'pending');
  for (const delivery of missing) await forPackage(delivery.pkg, () => delivery.check(filesAreFinal));
  const all = [...pushes, ...items.values()];
  if (dryRun)
    return {
      published: missing.length > 0 || !isEmpty(shipment) || pushes.some(isPending),
      dryRun: true,
      items: all,
    };

  for (const [index, delivery] of missing.entries()) {
    reporter.progress(`Packing ${delivery.name} (${index + 1} of ${missing.length})`);
    await forPackage(delivery.pkg, () => delivery.prepare?.());
  }
  await request.beforePush?.(shipment);
  const failures = await pushOrSkip(place, shipment, pushes);
  const hasPushed = failures.length === 0 && !isEmpty(shipment);
  if (failures.length === 0) failures.push(...(await sendAll(missing, items, place)));
  for (const item of all.filter(isPending)) item.status = 'skipped';
  const result = {
    published: hasPushed || all.some(({ status }) => status === 'done' || status === 'staged'),
    dryRun: false,
    items: all,
  };
  if (failures.length) throw withResult(unfinished(failures, all), result);
  return result;
}

/** A forge would make the missing tag by itself, on whatever its default branch has. */
function strandedTag(tag: string): ReleaseError {
  return new ReleaseError(
    'TAG_NOT_ANCESTOR',
    `The remote lacks the tag ${tag}, and its commit is not on this branch.`,
    {
      hint: `Was the release rebased or amended? Run \`git tag -d ${shellWord(tag)}\`, and \`tagwright publish\` tags the commit that has the version now.`,
    },
  );
}

function isPending({ status }: PublishItem): boolean {
  return status === 'pending';
}

async function lookAtAll(
  deliveries: readonly Delivery[],
  reporter: Reporter,
): Promise<Map<Delivery, PublishItem>> {
  const items = new Map<Delivery, PublishItem>();
  for (const some of chunks(deliveries, AT_ONCE)) {
    reporter.progress(`Asking what is missing (${items.size + 1} of ${deliveries.length})`);
    // All of them have ended before a failure is told.
    const looks = some.map((delivery) => forPackage(delivery.pkg, () => delivery.look()));
    await Promise.allSettled(looks);
    for (const [index, { status, url }] of (await Promise.all(looks)).entries()) {
      const delivery = some[index] as Delivery;
      const {
        name,
        target,
        subject: { version, tag },
      } = delivery;
      items.set(delivery, { name, version, tag, target, status, ...(url && { url }) });
    }
  }
  return items;
}

async function pushOrSkip(
  place: Place,
  shipment: Shipment,
  items: readonly PublishItem[],
): Promise<ReleaseError[]> {
  const failure = isEmpty(shipment) ? undefined : await push(place, shipment).catch(asReleaseError);
  const arrived = ({ tag }: PublishItem): boolean =>
    !failure || (failure instanceof PushError && failure.arrived.includes(tag));
  for (const item of items.filter(isPending)) item.status = arrived(item) ? 'done' : 'failed';
  return toArray(failure ?? undefined);
}

/** What needs one that failed waits, and all else goes on. */
async function sendAll(
  missing: readonly Delivery[],
  items: ReadonlyMap<Delivery, PublishItem>,
  { reporter, signal }: Pick<Outlet, 'reporter' | 'signal'>,
): Promise<ReleaseError[]> {
  const failures: ReleaseError[] = [];
  const absent: Delivery[] = [];
  for (const [index, delivery] of missing.entries()) {
    const item = items.get(delivery) as PublishItem;
    if (absent.some((other) => delivery.waitsFor(other))) {
      absent.push(delivery);
      continue;
    }
    reporter.step(
      `publishing ${labelOfItem(item)}${missing.length > 3 ? ` (${index + 1} of ${missing.length})` : ''}`,
    );
    try {
      const { status, url, trouble } = await delivery.send();
      Object.assign(item, { status }, url && { url });
      if (trouble)
        reporter.warn(
          warning('AFTER_PUBLISH', withoutSecrets(`${labelOfItem(item)} is there, though ${trouble}`)),
        );
    } catch (error) {
      const { code, message, hint } = asReleaseError(error);
      failures.push(new ReleaseError(code, `${labelOfItem(item)}: ${message}`, { hint }));
      item.status = 'failed';
      absent.push(delivery);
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
  return new ReleaseError(
    code === 'PUSH_FAILED' || code === 'INTERRUPTED' ? code : 'PUBLISH_FAILED',
    lines.join('\n'),
    {
      hint: code === 'PUSH_FAILED' ? hint : `${hint} Running \`tagwright publish\` again finishes the rest.`,
    },
  );
}

function unusedTargets(
  { settings }: Project,
  subjects: readonly Subject[],
  deliveries: readonly Delivery[],
): Warning[] {
  const isWhole = subjects.length > 0 && !settings.package;
  return Object.entries(isWhole ? (settings.targets ?? {}) : {})
    .filter(([name, given]) => given && !deliveries.some(({ target }) => target === name))
    .map(([name]) =>
      warning('UNUSED_OPTION', `targets.${name} has no effect: no released package has anything for it.`),
    );
}
