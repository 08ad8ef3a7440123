import { watchingSignals } from '../apply/transaction/interrupts.js';
import { withTrialMerge } from '../apply/transaction/trial-merge.js';
import type { Options } from '../config/types.js';
import { asComment } from '../core/changelog/inert.js';
import { escapeInline, escapeLine } from '../core/changelog/markdown.js';
import { shortened } from '../core/changelog/shorten.js';
import { problemWith } from '../core/commits/lint.js';
import { headerOf, tidyMessage } from '../core/commits/message.js';
import { asReleaseError, ReleaseError } from '../core/errors.js';
import type { Facts, GitState } from '../core/facts/facts.js';
import { oneLine } from '../core/text/words.js';
import { warning } from '../core/warnings.js';
import { ApiError, isDenied } from '../forges/api.js';
import type { CiRequest } from '../forges/forge.js';
import { checkBranch } from '../plan/checks/branch.js';
import { refuse } from '../plan/checks/refusals.js';
import { planReleases } from '../plan/plan.js';
import { DRAFT_MARK } from '../plan/publish/proposal.js';
import { resultOf, type ReleaseResult } from '../plan/result.js';
import { joinedNotes } from '../plan/scopes.js';
import { openForge } from '../publish/forge.js';
import type { RemoteContext } from '../publish/task.js';
import { readConfig } from '../read/config/config.js';
import { readGitState } from '../read/git-state.js';
import { containedIn, findCommits } from '../system/git/refs.js';
import { openRepository, type Repository } from '../system/git/repository.js';
import { queryList } from '../system/git/run.js';
import { conventionOf, lookAtFacts, requestInEvent, withOptions, type Session } from './session.js';

const MARKER = '<!-- tagwright preview -->';

interface PreviewResult extends ReleaseResult {
  base: string;
  /** What is wrong with the title, and what would stop the release. */
  problems: string[];
  /** All of this as Markdown. */
  text: string;
  commented: boolean;
}

/** What merging this branch would release. `options` are those of the call, which are read anew under the base's rules. */
export async function preview(
  { settings: { cwd }, reporter }: Session,
  options: Options,
  flags: CiRequest & { comment?: boolean },
): Promise<PreviewResult> {
  const repository = await openRepository(cwd);
  const git = await readGitState(repository);
  const event = requestInEvent(git.ci?.request?.eventFile);
  const request = { ...git.ci?.request, ...(event && { pull: event.number, title: event.title }), ...flags };
  if (flags.comment && !request.pull)
    throw new ReleaseError('USAGE', "--comment needs a pull request, and the CI doesn't name one.", {
      hint: 'Pass its number with --pull.',
    });
  const base = await findBase(repository, git, request.base);
  const session = { ...(await readConfig({ ...options, cwd }, base.name)), reporter };
  // A draft loses this prefix before it can be merged.
  const title = headerOf(tidyMessage(request.title ?? '')).replace(DRAFT_MARK, '');
  const merge = { base: base.commit, head: git.head, title };
  const { facts, plan, tip } = await withTrialMerge(repository, merge, async (to, hasConflicts) => {
    if (hasConflicts) reporter.info(`This branch conflicts with ${base.name}, so the result may yet change`);
    const merged = withOptions(session, { to, noBumpWhenEmptyChanges: true });
    const facts: Facts = await lookAtFacts(merged, { awaitsTags: () => true });
    return { facts, plan: await planReleases(facts), tip: to };
  });
  refuse(plan.refusals.filter(({ error }) => error.code === 'SHALLOW_CLONE'));
  // A branch that is behind has older versions in its files, and the merge cures that.
  const isBehind = (await containedIn(repository, git.head, [base.commit])).size === 0;
  reporter.warn(...plan.warnings.filter(({ code }) => !(isBehind && code === 'FILES_DISAGREE')));

  const { reader } = await conventionOf(session);
  const fault =
    title && !reader.fitsOwnPattern(title) && problemWith(title, reader.parse, session.settings.types);
  const barred = [...checkBranch(facts.project)];
  const problems = [
    ...(fault ? [`The title "${title}" isn't conventional. ${fault}`] : []),
    ...(barred.length ? barred : plan.refusals.filter(({ kind }) => kind !== 'writing')).map(
      ({ error }) => `A release would be refused: ${oneLine(error.message)}`,
    ),
  ];
  // Nobody else has the trial's commit, so the notes link to the branch's.
  const releases = (barred.length ? [] : plan.releases).map((release) => ({
    ...release,
    notes: release.notes.replaceAll(tip, git.head).replaceAll(tip.slice(0, 7), git.head.slice(0, 7)),
  }));
  const versions = releases.map(({ pkg, version }) => `${escapeInline(pkg.name)} ${version}`).join(', ');
  const outlook = `Merging this into ${escapeInline(base.name)} would release ${versions || 'nothing'}.`;
  const text = [outlook, ...problems.map(escapeLine), joinedNotes(releases)].join('\n\n').trimEnd();
  const context = { project: facts.project, repository, git, reporter };
  const commented =
    flags.comment === true &&
    !session.settings.dryRun &&
    (await watchingSignals((signal) => keepComment({ ...context, signal }, request, text)));
  return {
    ...resultOf(facts.project, { ...plan, releases }, true),
    base: base.name,
    problems,
    text,
    commented,
  };
}

/** The named branch, or else the default one. Of its local and its remote copy, the local one counts only if it has all. */
async function findBase(
  repository: Repository,
  { pushRemote: remote = 'origin' }: GitState,
  given: string | undefined,
): Promise<{ name: string; commit: string }> {
  const asked = ['symbolic-ref', '--quiet', '--short', `refs/remotes/${remote}/HEAD`];
  const names = given
    ? [given]
    : [...(await queryList(repository.root, asked, { accept: [1, 128] })), 'main', 'master'];
  for (const each of names) {
    const refs = [`refs/heads/${each}`, `refs/remotes/${remote}/${each}`, `refs/remotes/${each}`];
    const found = await findCommits(repository, refs);
    const [first, second = ''] = found.values();
    if (!first) continue;
    const isBehind = second && (await containedIn(repository, first, [second])).size === 0;
    const isRemote = found.size === 1 && found.has(`refs/remotes/${each}`);
    return { name: isRemote ? each.slice(each.indexOf('/') + 1) : each, commit: isBehind ? second : first };
  }
  throw new ReleaseError(
    'UNKNOWN_REVISION',
    `This clone has no branch ${names.join(' or ')} to merge into.`,
    {
      hint: 'Name the base with --base, and fetch it. In CI, fetch all history, as with `fetch-depth: 0`.',
    },
  );
}

/** Resolves to whether the pull request has the text now. A job for a fork has no token, or one that only reads. */
async function keepComment(
  context: RemoteContext,
  { pull = 0, repository }: CiRequest,
  text: string,
): Promise<boolean> {
  let permissions = '';
  try {
    const { connection, http } = await openForge(context);
    const comments = connection.api.comments(http, repository ?? connection.repository);
    permissions = comments.permissions;
    const thread = { kind: 'pull', number: pull } as const;
    const rest = 'The rest is in the output of `tagwright preview`.';
    const body = shortened(`${MARKER}\n${asComment(text)}`, connection.api.longestRequest, rest);
    const [old] = await comments.own(thread, MARKER);
    if (!old) await comments.add(thread, body);
    else if (old.body.replaceAll('\r\n', '\n').trim() !== body) await comments.edit(thread, old.id, body);
    context.reporter.step(`the comment on pull request #${pull} is up to date`);
    return true;
  } catch (error) {
    const { code, message, hint } = asReleaseError(error);
    if (code !== 'NO_TOKEN' && !(error instanceof ApiError)) throw error;
    const advice = isDenied(error) ? permissions : hint;
    context.reporter.warn(warning('NOT_COMMENTED', `The preview wasn't posted. ${message} ${advice}`));
    return false;
  }
}
