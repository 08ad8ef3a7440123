import { messageOf, ReleaseError } from '../core/errors.js';
import { findSite } from '../forges/site.js';
import { branchName } from '../system/git/head.js';
import { reachedFrom } from '../system/git/refs.js';
import { pushAddresses, readRemotes, unpushedAmong, type RemoteRefs } from '../system/git/remote.js';
import type { GitCall } from '../system/git/run.js';
import { GitWriter } from '../system/git/write.js';
import { PROPOSAL_PREFIX } from '../plan/publish/merged.js';
import {
  branchRefspec,
  owedTags,
  requirePushRemote,
  type OwedTags,
  type Released,
} from '../plan/publish/push.js';
import { nearestManifest, repositoryUrlOf } from '../read/config/convention.js';
import { StepReport } from '../apply/report/steps.js';
import { chunks, toArray, uniqueBy } from '../core/text/values.js';
import { someOf } from '../core/text/words.js';
import { notePushed } from '../apply/transaction/recovery.js';
import type { ReleaseTag, Tag } from '../core/versioning/tags.js';
import type { RemoteContext } from './task.js';
import { withoutSecrets } from '../system/secrets.js';

/** GitHub starts no workflow for a push of more tags than this. */
const MOST_TAGS_ON_GITHUB = 3;

/** What the remote lacks. */
export interface PushPlan extends OwedTags {
  remote: string;
  /** The branch's refspec, where the remote lacks a release's commit. */
  branch: string | undefined;
  /** The tags that the remote has. */
  remoteTags: Tag[];
}

/** Asks the remote. `withBranch` sends the branch in any case; a `lenient` look takes an address that doesn't answer for one that lacks the release. */
export async function lookAtRemote(
  context: RemoteContext,
  baselines: readonly Released[],
  { withBranch = false, lenient = false } = {},
): Promise<PushPlan> {
  const { repository, git } = context;
  const remote = requirePushRemote(git);
  const answers = await readRemotes(repository, remote, stoppable(context.signal));
  const failure = answers.find((answer) => answer instanceof ReleaseError);
  if (failure && !lenient)
    throw new ReleaseError('PUSH_FAILED', failure.message, {
      hint: "Check the remote's address, and your access to it.",
    });
  const contained = await reachedFrom(
    repository,
    git.head,
    baselines.flatMap(({ tags }) =>
      tags.filter((tag) => !isEverywhere(answers, tag)).map(({ commit }) => commit),
    ),
  );
  const owed: OwedTags[] = [];
  let needsBranch = withBranch;
  for (const refs of answers) {
    const known = refs instanceof Map ? refs : new Map<string, string>();
    const heads =
      refs instanceof Map ? [...refs].flatMap(([ref, commit]) => (isHome(ref) ? [commit] : [])) : ['unknown'];
    const unpushed = await unpushedAmong(repository, remote, heads, [...contained]);
    for (const baseline of baselines) {
      const { pkg, tags, current } = baseline;
      // Git isn't asked about the tags that the remote has, since finding an old one takes a long walk.
      const isOnBranch = (tag: ReleaseTag): boolean =>
        contained.has(tag.commit) ||
        (isEverywhere(answers, tag) && pkg.versions.compare(tag.version, current) <= 0);
      const own = owedTags({ ...baseline, tags: tags.filter(isOnBranch) }, known, unpushed, git.tags);
      needsBranch ||= own.releases.some(({ tag }) => unpushed.has(tag.commit));
      owed.push(own);
    }
  }
  const remoteTags = answers
    .flatMap((refs) => (refs instanceof Map ? [...refs] : []))
    .flatMap(([ref, commit]) =>
      ref.startsWith('refs/tags/') ? [{ name: ref.slice('refs/tags/'.length), commit, object: commit }] : [],
    );
  return {
    remote,
    branch: needsBranch ? branchRefspec(git) : undefined,
    releases: uniqueBy(
      owed.flatMap(({ releases }) => releases),
      ({ tag }) => tag.name,
    ),
    aliases: uniqueBy(
      owed.flatMap(({ aliases }) => aliases),
      ({ name }) => name,
    ),
    remoteTags: remoteTags.sort((a, b) => (a.name < b.name ? -1 : 1)),
  };
}

/** A release's commit isn't at home on the branch of its pull request, which the next one overwrites. */
function isHome(ref: string): boolean {
  return ref.startsWith('refs/heads/') && !branchName(ref).startsWith(PROPOSAL_PREFIX);
}

export function isEmpty({ branch, releases, aliases }: PushPlan): boolean {
  return !branch && releases.length + aliases.length === 0;
}

/** In one atomic push where the server can take one. Otherwise the branch goes first, so that no tag arrives without it. */
export async function push(context: RemoteContext, pushPlan: PushPlan): Promise<void> {
  const { repository, git, reporter } = context;
  const { remote, branch, releases, aliases } = pushPlan;
  const tags = [
    ...releases.map(({ tag, force }) => `${force ? '+' : ''}refs/tags/${tag.name}`),
    ...aliases.map(({ name }) => `+refs/tags/${name}`),
  ];
  const size = isOnGitHub(context) && tags.length > MOST_TAGS_ON_GITHUB ? MOST_TAGS_ON_GITHUB : undefined;
  const inTurn = [toArray(branch), ...chunks(tags, size ?? tags.length)].filter(
    (refspecs) => refspecs.length > 0,
  );
  const writer = new GitWriter(repository, stoppable(context.signal));
  const sendInTurn = async (): Promise<void> => {
    for (const [index, refspecs] of inTurn.entries()) {
      reporter.progress(`Pushing (${index + 1} of ${inTurn.length})`);
      await writer.push(remote, refspecs);
    }
  };
  new StepReport(reporter).push(withoutSecrets(remote), branch?.replace('HEAD:', ''));
  try {
    if (size || inTurn.flat().length === 1) await sendInTurn();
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
}

/** The error of a push, with the tags that arrived all the same. */
export class PushError extends ReleaseError {
  arrived: string[] = [];
}

/** Asks again, since a push to several addresses or in several parts may have got halfway. */
async function pushFailed(
  { repository, git, signal }: RemoteContext,
  { remote, branch, releases }: PushPlan,
  cause: unknown,
): Promise<PushError> {
  const [addresses, answers] = await Promise.all([
    pushAddresses(repository, remote),
    readRemotes(repository, remote, stoppable(signal)),
  ]);
  const arrivals = answers.map((refs) => {
    if (!(refs instanceof Map)) return undefined;
    const hasBranch =
      branch && [...refs].some(([ref, commit]) => ref.startsWith('refs/heads/') && commit === git.head);
    return [
      ...(hasBranch ? ['the branch'] : []),
      ...releases.filter(({ tag }) => isEverywhere([refs], tag)).map(({ tag }) => tag.name),
    ];
  });
  const hasLeft = arrivals.some((names) => names?.length);
  if (hasLeft) notePushed(repository, [git.head]);
  const lines = arrivals.map(
    (names, index) =>
      `${addresses[index]} ${names ? `has ${names.length ? someOf(names) : 'none of it'}` : "doesn't answer"}.`,
  );
  const outcome = hasLeft || arrivals.includes(undefined) ? lines.join('\n') : 'Nothing was pushed.';
  const error = new PushError('PUSH_FAILED', withoutSecrets(`${messageOf(cause)}\n${outcome}`), {
    hint: `${hasLeft ? 'Once' : 'If the remote has moved on, run `tagwright undo`, pull, and release again. Otherwise, once'} that is fixed, \`tagwright publish\` sends what is missing.`,
  });
  error.arrived = releases.filter(({ tag }) => isEverywhere(answers, tag)).map(({ tag }) => tag.name);
  return error;
}

function isEverywhere(answers: readonly (RemoteRefs | ReleaseError)[], { name, commit }: Tag): boolean {
  return answers.every((refs) => refs instanceof Map && refs.get(`refs/tags/${name}`) === commit);
}

function isOnGitHub({ project: { settings }, git }: RemoteContext): boolean {
  const host =
    findSite([...git.remoteUrls, repositoryUrlOf(nearestManifest(settings.cwd))]).address?.host ?? '';
  return (settings.forge ?? git.ci?.forge ?? (/github|\.ghe\.com$/.test(host) && 'github')) === 'github';
}

export function stoppable(signal: AbortSignal): GitCall {
  return {
    onSpawn: (child) => {
      const stop = (): boolean => child.kill();
      signal.addEventListener('abort', stop);
      child.once('close', () => signal.removeEventListener('abort', stop));
    },
  };
}
