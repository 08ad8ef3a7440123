import { existsSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { ScratchRepository } from '../../../apply/transaction/scratch-repository.js';
import type { Scratch } from '../../../apply/transaction/scratch.js';
import { mergeOptions } from '../../../config/resolve.js';
import type { Options } from '../../../config/types.js';
import { asReleaseError, type ErrorCode } from '../../../core/errors.js';
import { isPlaceholder } from '../../../core/facts/baseline.js';
import type { Project } from '../../../core/facts/project.js';
import { isRecord, toArray } from '../../../core/text/values.js';
import { asEntry, type FileEntry } from '../../../core/updaters/updater.js';
import { expand } from '../../../system/files/paths.js';
import type { DatedTag } from '../../../system/git/refs.js';
import type { Repository } from '../../../system/git/repository.js';
import { versionIn } from '../files.js';
import type { VersionTag } from '../layout/tag-style.js';
import { mapOptions, withPackageOptions } from '../package-settings.js';
import type { ProjectReader } from '../project-reader.js';
import { judge, replan, tagsByPackage, type Replanned } from './compare.js';
import { misfitOf, recency, type Outcome } from './differences.js';
import { readPastReleases, type PastRelease } from './past-releases.js';

/** A config, and how it does on the last releases. */
export interface Trial {
  options: Options;
  /** Today's project under it. */
  project: Project;
  /** Newest first, without the releases whose history this clone lacks. */
  outcomes: Outcome[];
  /** Zero where every release comes out the same. */
  misfit: number;
}

const LEAST_GAIN = 0.01;

/** These errors are the clone's or the machine's, and say nothing about a config. */
const NO_EVIDENCE: ErrorCode[] = ['GIT_FAILED', 'SHALLOW_CLONE', 'UNKNOWN_REVISION'];

/** What the last releases are replayed from. */
export interface Past {
  releases: readonly PastRelease[];
  /** Undefined where there is no release, or no temporary folder can be written. */
  scratch: ScratchRepository | undefined;
  /** The names of today's tags. */
  everTagged: ReadonlySet<string>;
}

/** `releases` are those of `tags` that count, and both are newest first. */
export async function openPast(
  repository: Repository | undefined,
  releases: readonly VersionTag[],
  tags: readonly DatedTag[],
  folders: Scratch,
): Promise<Past> {
  const original = releases.length ? repository : undefined;
  const [past = [], scratch] = await Promise.all([
    original && readPastReleases(original, releases, tags).catch(() => undefined),
    original && ScratchRepository.open(original, folders).catch(() => undefined),
  ]);
  return { releases: past, scratch, everTagged: new Set(tags.map(({ name }) => name)) };
}

/** Plans past releases again, in a scratch repository that is put back to just before each of them. */
export class Replay {
  readonly #reader: ProjectReader;
  readonly #past: Past;
  readonly #signal: AbortSignal;
  readonly #replanned = new Map<string, Promise<Replanned | undefined>>();

  constructor(reader: ProjectReader, past: Past, signal: AbortSignal) {
    this.#reader = reader;
    this.#past = past;
    this.#signal = signal;
  }

  /** Replays the releases under a config, and stops once the misfit is above `bound`. */
  async trial(options: Options, bound = Infinity): Promise<Trial> {
    const trial: Trial = { options, project: await this.#reader.project(options), outcomes: [], misfit: 0 };
    for (const [index, release] of this.#past.releases.entries()) {
      if (trial.misfit > bound) return trial;
      this.#reader.session.reporter.progress(`Trying a config on ${release.tags[0]?.name}`);
      const outcome = await this.#replay(trial, release);
      this.#signal.throwIfAborted();
      trial.outcomes.push(...toArray(outcome));
      trial.misfit += recency(index) * misfitOf(outcome?.differences ?? []);
    }
    return trial;
  }

  /** The trial of another config if that fits better, and else `best`. */
  async better(best: Trial, options: Options, winsTies = false): Promise<Trial> {
    const bound = best.misfit - (winsTies ? 0 : LEAST_GAIN);
    // A config that today's project can't be read with is no candidate.
    const trial = bound < 0 ? undefined : await this.trial(options, bound).catch(() => undefined);
    this.#signal.throwIfAborted();
    return trial && trial.misfit <= bound ? trial : best;
  }

  async #replay({ options, project }: Trial, release: PastRelease): Promise<Outcome | undefined> {
    // Reading takes most of the time, and configs that differ only in these rules read the same.
    const rules = isRecord(options.workspaces) ? options.workspaces : {};
    const workspaces = options.workspaces && { ...rules, groups: undefined, dependents: undefined };
    const key = JSON.stringify([release.commit, { ...options, workspaces }]);
    try {
      const replanned =
        this.#replanned.get(key) ?? this.#replan({ ...options, workspaces }, project, release);
      this.#replanned.set(key, replanned);
      const found = await replanned;
      return found && (await judge(found, project.workspace, this.#past.everTagged));
    } catch (cause) {
      const { code, message } = asReleaseError(cause);
      if (NO_EVIDENCE.includes(code)) return undefined;
      return { release, kept: [], differences: [{ kind: 'refused', subject: message.replace(/\.$/, '') }] };
    }
  }

  async #replan(options: Options, project: Project, release: PastRelease): Promise<Replanned | undefined> {
    const [scratch, original] = [this.#past.scratch, this.#reader.repository];
    if (!scratch || !original) return undefined;
    const { repository } = scratch;
    const cwd = join(repository.root, relative(original.root, this.#reader.cwd));
    const { commit, earlierTags, rewound, tags } = release;
    const tagged = [...tagsByPackage(project.packages, release)];
    // Whoever made a prerelease would have passed the flag for it.
    const [prerelease] = tagged.flatMap(([{ versions }, { version }]) => versions.channel(version) ?? []);
    // A member that has only tags for a version was no package before its first one, unless it is declared.
    const declared = tagged.flatMap(([{ isMember, source, path }]) =>
      isMember && !source ? [[path, {}] as const] : [],
    );
    const packages = declared.length
      ? { ...Object.fromEntries(declared), ...options.packages }
      : options.packages;
    await scratch.show(commit, earlierTags, rewound);
    if (!existsSync(cwd)) return undefined;
    const flags = { prerelease, skip: { changelog: true } };
    let then = mergeOptions(asOfThen({ ...options, packages }, cwd), flags);
    const now = new Date((tags[0]?.time ?? 0) * 1000);
    const under = (config: Options): Promise<Replanned> =>
      replan({ ...this.#reader.sessionWith(config, cwd), now }, repository, release);
    const replanned = await under(then).catch((error: unknown) => {
      // Before it had members, a workspace with one version was a single package.
      if (project.workspace?.mode !== 'fixed' || asReleaseError(error).code !== 'INVALID_WORKSPACE')
        throw error;
      then = { ...then, workspaces: false, packages: undefined };
      return under(then);
    });
    const isRealToday = (path: string): boolean =>
      project.packages.some((pkg) => pkg.path === path && !isPlaceholder(pkg, tags));
    const replaced = replanned.histories.filter(
      ({ pkg, records }) => isPlaceholder(pkg, records.containedTags) && isRealToday(pkg.path),
    );
    if (replaced.length === 0) return replanned;
    // The tags had the version then. Whoever has replaced the placeholder wants it written from now on.
    const skipping = replaced.map(({ pkg }) => [pkg, { skip: { files: true } }] as const);
    const byTags = await under(withPackageOptions(then, skipping));
    const differences = replanned.differences.filter(({ kind }) => kind !== 'overwritten');
    return { ...byTags, kept: replanned.kept, differences };
  }
}

/** The options without the packages and version files that weren't in `cwd` yet. */
function asOfThen(options: Options, cwd: string): Options {
  const present = Object.entries(options.packages ?? {}).filter(([path]) => existsSync(resolve(cwd, path)));
  const packages = options.packages && Object.fromEntries(present);
  return mapOptions({ ...options, packages }, cwd, (own, folder) => ({
    ...own,
    packageFiles: own.packageFiles && withVersion(own.packageFiles, folder),
    bumpFiles: own.bumpFiles && withVersion(own.bumpFiles, folder),
  }));
}

/** The files of these entries that hold a version, and the exclusions. */
function withVersion(given: Options['bumpFiles'], folder: string): FileEntry[] {
  const entries = toArray(given).map(asEntry);
  return entries.flatMap((entry) => {
    if (entry.filename.startsWith('!')) return [entry];
    const files = expand([entry.filename], folder).map((filename) => ({ ...entry, filename }));
    return files.filter((file) => versionIn(file, folder));
  });
}
