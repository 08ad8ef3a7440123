import type { Credit } from '../../core/changelog/credits.js';
import { noReplyHandle } from '../../core/commits/authors.js';
import { pullNumberIn } from '../../core/commits/message.js';
import type { RawCommit } from '../../core/commits/types.js';
import { asReleaseError } from '../../core/errors.js';
import type { Facts } from '../../core/facts/facts.js';
import type { History, PackageHistory } from '../../core/facts/history.js';
import { toArray, uniqueBy } from '../../core/text/values.js';
import { warning, type Warning } from '../../core/warnings.js';
import { isDenied } from '../../forges/api.js';
import type { Connection } from '../../forges/connection.js';
import { forgejoApi } from '../../forges/gitea/api.js';
import { FORGES } from '../../forges/index.js';
import { byMergeTime, type MergedPull } from '../../forges/origins.js';
import { findSite } from '../../forges/site.js';
import type { Repository } from '../../system/git/repository.js';
import { ForgeHttp } from '../../system/http/client.js';
import { withoutSecrets } from '../../system/secrets.js';
import type { Reporter } from '../../system/terminal/reporter.js';
import { nearestManifest, repositoryUrlOf } from '../config/convention.js';
import { readConnection } from './connection.js';

/** A release doesn't wait long for its credits. In milliseconds. */
const TIMING = { patience: 30_000, pauses: [250], longestWait: 5000 };
/** This leaves out bots, teams, and all that Markdown could take for markup. */
const PERSON = /^(?!(?:ghost|all)$|(?:project|group)_\d+_bot)\w[\w.-]*$/;

interface Answers {
  /** Each commit that was asked about, by hash. */
  pulls: Map<string, MergedPull | undefined>;
  /** The numbers of the pull requests that are their authors' first. */
  firstPulls: Set<number>;
  prefix?: string;
  hasFailed?: boolean;
}

/** A run that plans again, as after a hook, asks only about new commits. Each run has a reporter of its own. */
const ANSWERS = new WeakMap<Reporter, Answers>();

/** The credits of `commits`, or else of all that a release would write notes for. A failure is only a warning. */
export async function readCredits(
  facts: Facts,
  repository: Repository,
  reporter: Reporter,
  commits?: readonly RawCommit[],
  signal: AbortSignal = new AbortController().signal,
): Promise<Map<string, Credit>> {
  const { project, git, history } = facts;
  const credited = [...history.packages.values()].filter(({ pkg }) => pkg.settings.credits);
  const chosen = new Set(commits ?? credited.flatMap((own) => inNotes(history, own)));
  const wanted = history.graph.commits.filter((commit) => chosen.has(commit));
  const answers: Answers = ANSWERS.get(reporter) ?? { pulls: new Map(), firstPulls: new Set() };
  ANSWERS.set(reporter, answers);
  const open = wanted.filter(({ hash }) => !answers.pulls.has(hash));
  let connection: Connection | undefined;
  try {
    if (open.length && !answers.hasFailed) {
      connection = await readConnection(repository, project, git);
      await ask(connection, history, open, answers, reporter, signal);
    }
  } catch (cause) {
    signal.throwIfAborted();
    answers.hasFailed = true;
    reporter.warn(aboutFailure(cause, connection));
  }
  reporter.endProgress();

  const { forge, cwd } = project.settings;
  const site = findSite([repositoryUrlOf(nearestManifest(cwd)), ...git.remoteUrls], forge);
  const prefix = answers.prefix ?? (site.forge.mergeRequest ? '!' : '#');
  const named = new Map<RawCommit, number>();
  for (const commit of rangeOf(history, wanted)) {
    const number = pullNumberIn(commit.message, prefix);
    if (number) for (const each of [commit, ...history.graph.mergedBy(commit.hash)]) named.set(each, number);
  }
  const creditOf = (commit: RawCommit): Credit => {
    const pull = answers.pulls.get(commit.hash);
    const number = pull?.number ?? named.get(commit);
    const author = pull ? pull.author : noReplyHandle(commit, site.address?.host, prefix === '!');
    return {
      pull: number ? { prefix, number, url: /^https?:\/\/\S+$/.exec(pull?.url ?? '')?.[0] } : undefined,
      author: PERSON.test(author ?? '') ? author : undefined,
      isFirst: pull !== undefined && answers.firstPulls.has(pull.number),
    };
  };
  return new Map(wanted.map((commit) => [commit.hash, creditOf(commit)]));
}

async function ask(
  connection: Connection,
  history: History,
  commits: readonly RawCommit[],
  answers: Answers,
  reporter: Reporter,
  signal: AbortSignal,
): Promise<void> {
  const { api, forge, repository } = connection;
  const origins = api.origins(new ForgeHttp(connection, reporter, signal, TIMING), repository);
  const show = (done: number): void =>
    reporter.progress(
      `Asking ${api.title} for credits (${Math.min(done, commits.length)} of ${commits.length} commits)`,
    );
  const found = await origins.pullsOf(rangeOf(history, commits), commits, show);
  answers.prefix = forge.mergeRequest ? '!' : '#';
  for (const { hash } of commits) answers.pulls.set(hash, found.get(hash));
  const pulls = commits
    .flatMap(({ hash }) => found.get(hash) ?? [])
    .filter(({ author = '' }) => PERSON.test(author));
  const earliest = uniqueBy(pulls.sort(byMergeTime), ({ author }) => author);
  reporter.progress(`Asking ${api.title} who is new`);
  for (const { number } of await origins.firstContributions(earliest)) answers.firstPulls.add(number);
}

/** The client's own hints are about writing, and about running again, which a release that is out can't do. */
function aboutFailure(cause: unknown, connection: Connection | undefined): Warning {
  const { code, message, hint = '' } = asReleaseError(cause);
  const api =
    connection?.api ??
    [forgejoApi, ...Object.values(FORGES).map((each) => each.api)].find(
      (each) => each && message.includes(each.title),
    );
  let fix = connection ? '' : hint;
  if (code === 'NO_TOKEN' || isDenied(cause))
    fix += ` ${connection?.variable ?? 'It'} must be a valid token with ${api?.readScope}.`;
  const text = `Credits are incomplete, and use what the commits say. ${message.replace(/\.?$/, '.')} ${fix.trim()}`;
  return warning('NO_CREDITS', withoutSecrets(text.trim()));
}

/** The commits of the next release, and of the past ones that `releaseCount` writes again. */
function inNotes(
  { graph, tip }: History,
  { pkg, unreleased, commits, contained }: PackageHistory,
): RawCommit[] {
  const { releaseCount } = pkg.settings;
  const pending = [...unreleased.values()].flatMap(({ raw }) => raw);
  if (releaseCount === 1) return pending;
  const stable = pkg.versions.highestFirst(contained.filter(({ version }) => pkg.versions.isStable(version)));
  const floor = releaseCount ? stable[releaseCount] : undefined;
  return [...pending, ...graph.between(tip, toArray(floor?.commit), commits)];
}

/** The history down to the last of `commits`, which has the merges that brought them. */
function rangeOf({ graph, tip }: History, commits: readonly RawCommit[]): RawCommit[] {
  return graph.between(tip, [], graph.commits.slice(0, (commits.at(-1)?.position ?? -1) + 1));
}
