import { StepReport } from '../apply/report/steps.js';
import { notePushed } from '../apply/transaction/recovery.js';
import { messageOf, ReleaseError } from '../core/errors.js';
import { hasTag, type RemoteState } from '../core/facts/remote.js';
import { chunks } from '../core/text/values.js';
import { someOf } from '../core/text/words.js';
import type { Tag } from '../core/versioning/tags.js';
import { findSite } from '../forges/site.js';
import { requirePushRemote, type PushPlan, type PackageTags } from '../plan/publish/push.js';
import { nearestManifest, repositoryUrlOf } from '../read/config/convention.js';
import { readRemoteState } from '../read/remote/refs.js';
import { pushAddresses, readRemotes } from '../system/git/remote.js';
import type { GitCall } from '../system/git/run.js';
import { GitWriter } from '../system/git/write.js';
import { withoutSecrets } from '../system/secrets.js';
import type { RemoteContext } from './task.js';

/** GitHub starts no workflow for a push of more tags than this. */
const MOST_TAGS_ON_GITHUB = 3;

/** With `lenient`, an address that doesn't answer counts as empty. */
export function askRemote(
  context: RemoteContext,
  baselines: readonly PackageTags[],
  lenient = false,
): Promise<RemoteState> {
  const { project, repository, git } = context;
  const tags = baselines.flatMap((baseline) => baseline.tags);
  const question = { name: requirePushRemote(git), head: git.head, tags, lenient };
  return readRemoteState(repository, project.settings, question, stoppable(context));
}

/** Sends all in one atomic push where the server can take one. Otherwise the branch goes first, so that no tag arrives without it. */
export async function push(context: RemoteContext, pushPlan: PushPlan): Promise<void> {
  const { repository, git, reporter } = context;
  const { remote, branch, releases, aliases } = pushPlan;
  const tags = [
    ...releases.map(({ tag, force }) => `${force ? '+' : ''}refs/tags/${tag.name}`),
    ...aliases.map(({ name }) => `+refs/tags/${name}`),
  ];
  const batches = chunks(tags, isOnGitHub(context) ? MOST_TAGS_ON_GITHUB : tags.length);
  const inTurn = branch ? [[branch], ...batches] : batches;
  const writer = new GitWriter(repository, stoppable(context));
  const sendInTurn = async (): Promise<void> => {
    for (const [index, refspecs] of inTurn.entries()) {
      reporter.progress(`Pushing (${index + 1} of ${inTurn.length})`);
      await writer.push(remote, refspecs);
    }
  };
  reporter.progress('Pushing');
  try {
    if (batches.length > 1 || inTurn.flat().length === 1) await sendInTurn();
    else
      await writer.push(remote, inTurn.flat(), ['--atomic']).catch((error: unknown) => {
        if (!messageOf(error).includes('does not support --atomic')) throw error;
        return sendInTurn();
      });
  } catch (error) {
    context.signal.throwIfAborted();
    throw await pushFailed(context, pushPlan, error);
  }
  notePushed(repository, [git.head, ...releases.map(({ tag }) => tag.commit)]);
  new StepReport(reporter).push(withoutSecrets(remote), branch?.replace('HEAD:', ''));
}

/** The error of a push, with the tags that arrived all the same. */
export class PushError extends ReleaseError {
  arrived: string[] = [];
}

/** Asks again, since a push to several addresses or in several parts may have got halfway. */
async function pushFailed(
  { repository, git, signal, reporter }: RemoteContext,
  { remote, branch, releases }: PushPlan,
  cause: unknown,
): Promise<PushError> {
  const [addresses, answers] = await Promise.all([
    pushAddresses(repository, remote),
    readRemotes(repository, remote, stoppable({ signal, reporter })),
  ]);
  const arrivals = answers.map((refs) => {
    if (!(refs instanceof Map)) return undefined;
    const hasBranch =
      branch && [...refs].some(([ref, commit]) => ref.startsWith('refs/heads/') && commit === git.head);
    const names = releases.filter(({ tag }) => hasTag(refs, tag)).map(({ tag }) => tag.name);
    return hasBranch ? ['the branch', ...names] : names;
  });
  const hasLeft = arrivals.some((names) => names?.length);
  if (hasLeft) notePushed(repository, [git.head]);
  const lines = arrivals.map(
    (names, index) =>
      `${addresses[index]} ${names ? `has ${names.length ? someOf(names) : 'none of it'}` : "doesn't answer"}.`,
  );
  const outcome = hasLeft || arrivals.includes(undefined) ? lines.join('\n') : 'Nothing was pushed.';
  const error = new PushError('PUSH_FAILED', withoutSecrets(`${messageOf(cause)}\n${outcome}`), {
    hint: `${hasLeft ? 'Once' : 'If the remote has moved on, run `tagwright undo`, pull, and release again (in CI, rerun the job). Otherwise, once'} that is fixed, \`tagwright publish\` sends what is missing.`,
  });
  const isEverywhere = (tag: Tag): boolean =>
    answers.every((refs) => refs instanceof Map && hasTag(refs, tag));
  error.arrived = releases.filter(({ tag }) => isEverywhere(tag)).map(({ tag }) => tag.name);
  return error;
}

function isOnGitHub({ project: { settings }, git }: RemoteContext): boolean {
  const host =
    findSite([...git.remoteUrls, repositoryUrlOf(nearestManifest(settings.cwd))]).address?.host ?? '';
  return (settings.forge ?? git.ci?.forge ?? (/github|\.ghe\.com$/.test(host) && 'github')) === 'github';
}

/** Makes a call of git end when the run is interrupted. */
export function stoppable({ signal, reporter }: Pick<RemoteContext, 'signal' | 'reporter'>): GitCall {
  return {
    reporter,
    onSpawn: (child) => {
      const stop = (): boolean => child.kill();
      signal.addEventListener('abort', stop);
      child.once('close', () => signal.removeEventListener('abort', stop));
    },
  };
}
