import type { ForgeTarget } from '../config/shapes.js';
import { asComment } from '../core/changelog/inert.js';
import { escapeInline } from '../core/changelog/markdown.js';
import type { RawCommit } from '../core/commits/types.js';
import { asReleaseError, shallowClone } from '../core/errors.js';
import { historyOf, type History } from '../core/facts/history.js';
import { groupBy } from '../core/text/values.js';
import { commitIds } from '../core/versioning/tags.js';
import { warning } from '../core/warnings.js';
import { ApiError, isDenied, type Comments, type Http, type Releases, type Thread } from '../forges/api.js';
import type { Connection } from '../forges/connection.js';
import type { MergedPull } from '../forges/origins.js';
import { pastReleases } from '../plan/notes/notes.js';
import type { TaggedRelease } from '../plan/publish/due.js';
import { targetOptions } from '../plan/publish/targets.js';
import { readGitState } from '../read/git-state.js';
import { readHistory } from '../read/history/history.js';
import { readReleases } from '../read/history/releases.js';
import { FileCache } from '../system/files/cache.js';
import type { PublishContext, PublishTask } from './task.js';

const MARKER = '<!-- tagwright released ';
const MOST_THREADS = 200;
/** A release's newest pull request is first looked for among so many commits. */
const NEWEST_COMMITS = 10;

/** A pull request or an issue, with the releases that it is to be told of. */
type ThreadToTell = Thread & { releases: Set<TaggedRelease> };
/** A commit of a release, with the pull request that brought it. */
type Merged = { release: TaggedRelease; commit: RawCommit; pull: MergedPull };

/** Tells pull requests and issues which release has them. A release's newest request is told last, so its comment shows that all are. */
export class ReleaseComments {
  readonly #context: PublishContext;
  readonly #connection: Connection;
  readonly #http: Http;
  readonly #hosted: Releases;
  readonly #comments: Comments;
  readonly #pending: TaggedRelease[] = [];
  #history: Promise<History> | undefined;
  #told: Promise<'done' | 'already' | 'skipped'> | undefined;

  constructor(context: PublishContext, connection: Connection, http: Http, hosted: Releases) {
    this.#context = context;
    this.#connection = connection;
    this.#http = http;
    this.#hosted = hosted;
    this.#comments = connection.api.comments(http, connection.repository);
  }

  /** The first task that is sent comments for all, so each waits for every hosted release. */
  taskFor(release: TaggedRelease): PublishTask {
    return {
      release,
      pkg: release.pkg,
      name: release.pkg.name,
      target: 'forge.comments',
      waitsFor: ({ target }) => target === 'forge',
      ask: async () => {
        const status = await this.#statusOf(release).catch((error: unknown) => this.#warn(error));
        if (status === 'pending') this.#pending.push(release);
        return { status };
      },
      send: async () => ({
        status: await (this.#told ??= this.#tellAll().catch((error: unknown) => this.#warn(error))),
      }),
    };
  }

  async #statusOf(release: TaggedRelease): Promise<'pending' | 'already' | 'skipped'> {
    const found = await this.#hosted.find(release.tag);
    if (!found || found.isDraft)
      return targetOptions<ForgeTarget>(release.pkg, 'forge')?.draft ? 'skipped' : 'pending';
    const newest = (await this.#mergedIn(release, NEWEST_COMMITS))[0] ?? (await this.#mergedIn(release))[0];
    const untold = newest && (await this.#untold({ kind: 'pull', number: newest.pull.number }, [release]));
    return untold?.length ? 'pending' : 'already';
  }

  /** Newest first. */
  async #mergedIn(release: TaggedRelease, most = Infinity): Promise<Merged[]> {
    const { pkg, version } = release;
    const history = await (this.#history ??= wholeHistory(this.#context));
    const past = pastReleases(history, pkg, pkg.versions.channel(version)).find(
      ({ tag }) => tag.name === release.tag,
    );
    if (!past?.commits.length) return [];
    if (past.commits.some(({ hash }) => history.shallowEdge.has(hash))) throw shallowClone();
    const previous = historyOf(history, pkg).tags.filter(({ name }) => name === past.previous?.name);
    const range = history.graph.range([past.tag.commit], commitIds(previous));
    const wanted = past.commits.slice(0, most);
    const { api, repository } = this.#connection;
    const onProgress = (done: number): void =>
      this.#context.reporter.progress(`Finding the pull requests of ${release.tag} (${done + 1})`);
    const pulls = await api.origins(this.#http, repository).pullsOf(range, wanted, onProgress);
    return wanted.flatMap((commit) => {
      const pull = pulls.get(commit.hash);
      return pull ? { release, commit, pull } : [];
    });
  }

  async #untold(thread: Thread, releases: Iterable<TaggedRelease>): Promise<TaggedRelease[]> {
    const own = await this.#comments.own(thread, MARKER);
    const told = own.flatMap(({ body }) => body.slice(MARKER.length, body.indexOf(' -->')).split(' '));
    return [...releases].filter(({ tag }) => !told.includes(encodeURIComponent(tag)));
  }

  /** The newest threads with their releases, each pull request before its issues. */
  async #threads(): Promise<ThreadToTell[]> {
    // A merged release has got its tag since the history was read.
    this.#history = undefined;
    const merged: Merged[][] = [];
    for (const release of this.#pending) merged.push(await this.#mergedIn(release));
    const newestFirst = merged.flat().sort((a, b) => a.commit.position - b.commit.position);
    const threads = new Map<string, ThreadToTell>();
    for (const [number, group] of groupBy(newestFirst, ({ pull }) => pull.number)) {
      if (threads.size > MOST_THREADS) break;
      const messages = group.map(({ commit }) => commit.message);
      const issues = await this.#comments.closedBy((group[0] as Merged).pull, messages);
      const own = issues.map((issue): Thread => ({ kind: 'issue', number: issue }));
      for (const thread of [{ kind: 'pull', number } as const, ...own]) {
        const key = thread.kind + thread.number;
        const releases = [...(threads.get(key)?.releases ?? []), ...group.map(({ release }) => release)];
        threads.set(key, { ...thread, releases: new Set(releases) });
      }
    }
    return [...threads.values()];
  }

  async #tellAll(): Promise<'done' | 'already'> {
    const { reporter } = this.#context;
    const lines = new Map<TaggedRelease, string>();
    for (const release of this.#pending) {
      const url = (await this.#hosted.find(release.tag))?.url?.replace(/[()]/g, escape);
      const label = `${escapeInline(release.pkg.name).replace(/[[\]]/g, '\\$&')} ${release.version}`;
      lines.set(release, url ? `[${label}](${url})` : label);
    }
    const all = await this.#threads();
    if (all.length > MOST_THREADS)
      reporter.info(`Only the newest ${MOST_THREADS} pull requests and issues get a comment`);
    const threads = all.slice(0, MOST_THREADS).reverse();
    let status: 'done' | 'already' = 'already';
    for (const [index, thread] of threads.entries()) {
      reporter.progress(`Commenting (${index + 1} of ${threads.length})`);
      try {
        const releases = await this.#untold(thread, thread.releases);
        if (releases.length === 0) continue;
        const { title, writesPerHour = Infinity } = this.#connection.api;
        if (this.#http.recentWrites >= writesPerHour)
          throw new ApiError(429, `${title} takes ${writesPerHour} changes an hour.`, 'Wait an hour.');
        const marker = `${MARKER}${releases.map(({ tag }) => encodeURIComponent(tag)).join(' ')} -->`;
        const text = `This is released in ${releases.map((release) => lines.get(release)).join(', ')}.`;
        await this.#comments.add(thread, `${marker}\n${asComment(text)}`);
        status = 'done';
      } catch (error) {
        if (!(error instanceof ApiError && (error.status === 410 || /\blocked\b/.test(error.message))))
          throw error;
        reporter.info(`#${thread.number} is locked or deleted, so it gets no comment`);
      }
    }
    return status;
  }

  #warn(error: unknown): 'skipped' {
    if (this.#context.signal.aborted) throw error;
    const { message, hint } = asReleaseError(error);
    const advice = `${isDenied(error) ? this.#comments.permissions : hint} \`tagwright publish\` then adds them.`;
    this.#context.reporter.warn(warning('NOT_COMMENTED', `Comments are missing. ${message} ${advice}`));
    return 'skipped';
  }
}

async function wholeHistory({ repository, project }: PublishContext): Promise<History> {
  const [git, cache] = [await readGitState(repository), new FileCache()];
  const releases = await readReleases(repository, project, git, cache);
  return readHistory(repository, project, git, cache, releases, { whole: true });
}
