import { CommitGraph } from '../commits/graph.js';
import type { RawCommit } from '../commits/types.js';
import { inChannel, type Baseline } from '../facts/baseline.js';
import type { Convention } from '../facts/history.js';
import type { Package } from '../facts/project.js';
import { keyOfRelease, renderPast, type PastRelease } from '../plan/notes.js';
import { groupBy } from '../text/values.js';
import type { ReleaseTag } from '../versioning/tags.js';

/**
 * A rebuild would wait for git's walk and only then write its sections. This writes those that depend on nothing but their own
 * commits as they come in: a straight run between two tags, without reverts. The plan takes one only if it arrives at the same run.
 */
export class NotesAhead {
  readonly #pkg: Package;
  readonly #convention: Convention;
  readonly #tags: Map<string, ReleaseTag[]>;
  readonly #written = new Map<string, string>();
  #open: { tag: ReleaseTag; commits: RawCommit[] } | undefined;
  #writing: Promise<unknown> = Promise.resolve();

  private constructor({ pkg, tags }: Baseline, convention: Convention) {
    this.#pkg = pkg;
    this.#convention = convention;
    this.#tags = groupBy(inChannel(pkg, tags, undefined), ({ commit }) => commit);
  }

  /** Undefined where the user's code takes part, which must be called once and in order, or where not every commit counts. */
  static start(baseline: Baseline, convention: Convention): NotesAhead | undefined {
    const { isMember, settings } = baseline.pkg;
    const {
      releaseCount,
      skip,
      path,
      contributors,
      prerelease,
      writerOpts,
      templates,
      context,
      gitRawCommitsOpts,
    } = settings;
    const formats = [
      settings.formatCommitUrl,
      settings.formatCompareUrl,
      settings.formatIssueUrl,
      settings.formatUserUrl,
    ];
    const isCustomised = [convention.preset, writerOpts, templates, context, ...formats].some(Boolean);
    const isNarrowed = [isMember, path, gitRawCommitsOpts, contributors, prerelease].some(Boolean);
    return releaseCount === 0 && !skip.changelog && !isCustomised && !isNarrowed
      ? new NotesAhead(baseline, convention)
      : undefined;
  }

  /** Takes the commits newest first. */
  add(commit: RawCommit): void {
    const [tag, twin] = this.#tags.get(commit.hash) ?? [];
    const follows = this.#open?.commits.at(-1)?.parents[0] === commit.hash;
    if (this.#open && follows && tag) this.#write({ ...this.#open, previous: tag });
    if (tag || !follows) this.#open = tag && !twin ? { tag, commits: [] } : undefined;
    if (commit.parents.length !== 1 || /revert|reapply/i.test(commit.message)) this.#open = undefined;
    this.#open?.commits.push(commit);
  }

  /** By `keyOfRelease`. */
  async written(): Promise<ReadonlyMap<string, string>> {
    await this.#writing;
    return this.#written;
  }

  #write(release: PastRelease): void {
    const graph = new CommitGraph([]);
    const write = async (): Promise<unknown> =>
      this.#written.set(
        keyOfRelease(release),
        await renderPast(this.#pkg, this.#convention, graph, release, release.commits[0]?.time),
      );
    // A section that can't be written fails again in the plan, which reports it.
    this.#writing = this.#writing.then(write).catch(() => undefined);
  }
}
