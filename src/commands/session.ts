import { resolve } from 'node:path';
import { filesAfterRecovery } from '../apply/transaction/recovery.js';
import type { Config, Options, Settings } from '../config/types.js';
import type { Baseline } from '../core/facts/baseline.js';
import type { Facts } from '../core/facts/facts.js';
import type { Convention } from '../core/facts/history.js';
import type { Project } from '../core/facts/project.js';
import { attempt } from '../core/text/values.js';
import { findCi } from '../forges/index.js';
import { wouldBeRefused } from '../plan/checks/refusals.js';
import { withoutSuperseded } from '../plan/versions/untagged.js';
import { openCheckout, type Checkout } from '../read/checkout.js';
import { readConfig } from '../read/config/config.js';
import { loadConvention } from '../read/config/convention.js';
import { projectAbove, wrongFolder } from '../read/config/own-folder.js';
import { readFacts } from '../read/facts.js';
import type { HistoryOptions } from '../read/history/history.js';
import { readReleases } from '../read/history/releases.js';
import { readProject } from '../read/project/project.js';
import { importEsModules } from '../system/files/modules.js';
import { readText } from '../system/files/read.js';
import { readGitConfig } from '../system/git/config.js';
import { readRefs } from '../system/git/refs.js';
import { findRepository, openRepository, type Repository } from '../system/git/repository.js';
import { Reporter } from '../system/terminal/reporter.js';

/** The config of one command or library call, with the reporter for its output. */
export interface Session extends Config {
  reporter: Reporter;
}

export interface SessionOptions {
  /** Standard output is kept for the command's result. */
  resultOnly?: boolean;
  /** The command needs no package. */
  anywhere?: boolean;
  /** The command changes nothing in the project. */
  readOnly?: boolean;
}

/** From a subfolder, a command that writes is refused, and any other answers for the project. */
export async function openSession(options: Options, use: SessionOptions = {}): Promise<Session> {
  await importEsModules();
  const { warnings, ...config } = await readConfig(options);
  const { cwd, dryRun, json } = config.settings;
  const project = use.anywhere ? undefined : projectAbove(config);
  if (project !== undefined) {
    const error = wrongFolder(cwd, project);
    if (!use.readOnly && !dryRun) throw error;
    const notesFile = options.notesFile && resolve(cwd, options.notesFile);
    const session = await openSession({ ...options, cwd: project, notesFile }, use);
    if (!use.readOnly) session.reporter.warn(wouldBeRefused(error, 'A real run would be refused.'));
    return session;
  }
  const reporter = new Reporter({ ...config.settings, resultOnly: use.resultOnly || json });
  reporter.warn(...warnings);
  return { ...config, reporter };
}

/** The packages as they stand, with or without git. */
export async function lookAtProject(
  session: Session,
  repository: Repository | undefined,
): Promise<{ project: Project; checkout: Checkout }> {
  const checkout = openCheckout(repository, await filesAfterRecovery(repository, session.reporter));
  const project = await readProject(session, checkout);
  session.reporter.warn(...project.warnings);
  return { project, checkout };
}

/** The facts, for a command that writes nothing. */
export async function lookAtFacts(session: Session, options: HistoryOptions = {}): Promise<Facts> {
  const repository = await openRepository(session.settings.cwd);
  const checkout = openCheckout(repository, await filesAfterRecovery(repository, session.reporter));
  const onProgress = session.reporter.progress;
  const facts = await readFacts(session, repository, checkout, { ...options, onProgress });
  return { ...facts, history: await withoutSuperseded(facts.history) };
}

/** Where the packages stand. Without git or a commit, only the files can tell, and there are no baselines. */
export async function lookAtBaselines(project: Project, checkout: Checkout): Promise<Baseline[]> {
  const { repository, cache } = checkout;
  const { head, tags = [] } = repository ? await readRefs(repository) : {};
  if (!repository || !head) return [];
  return (await readReleases(repository, project, { head, tags }, cache)).baselines;
}

/** The convention of the folder of the run, which needn't be a repository. */
export async function conventionOf({ settings }: Session): Promise<Convention> {
  const repository = await findRepository(settings.cwd);
  const remoteUrls = repository ? (await readGitConfig(repository)).remoteUrls : [];
  return loadConvention(settings, settings.cwd, remoteUrls);
}

type EventRequest = { number?: number; title?: string; merged?: unknown };

/** The pull request in the file that holds a CI job's event. */
export function requestInEvent(file: string | undefined): EventRequest | undefined {
  if (!file) return undefined;
  return attempt(() => (JSON.parse(readText(file) ?? '') as { pull_request?: EventRequest }).pull_request);
}

/** A build of a pull request has commits that nobody has accepted yet, so it releases nothing. */
export function skipsPullRequestBuild({ settings, reporter }: Session): boolean {
  const { isPullRequest = false, mergeEventFile } = findCi(process.env) ?? {};
  const skips = !settings.dryRun && isPullRequest && requestInEvent(mergeEventFile)?.merged !== true;
  if (skips) reporter.info('This is a build of a pull request, so nothing is released');
  return skips;
}

/** The session with options that its command implies. */
export function withOptions(session: Session, options: Options): Session {
  const { settings, given } = session;
  return {
    ...session,
    settings: { ...settings, ...(options as Partial<Settings>) },
    given: { ...given, call: { ...given.call, ...options } },
  };
}
