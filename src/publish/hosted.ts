import { createHash } from 'node:crypto';
import { createReadStream, statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { ForgeTarget } from '../config/shapes.js';
import { asReleasePage } from '../core/changelog/inert.js';
import { shortened } from '../core/changelog/shorten.js';
import { misconfigured, ReleaseError } from '../core/errors.js';
import { splitNegated } from '../core/text/globs.js';
import { attempt, groupBy, toArray } from '../core/text/values.js';
import { someOf } from '../core/text/words.js';
import { findTag } from '../core/versioning/tags.js';
import type { Asset, ForgeApi, FoundRelease, Releases } from '../forges/api.js';
import type { Connection } from '../forges/connection.js';
import type { TaggedRelease } from '../plan/publish/due.js';
import { laterAssets, type TargetAnswer } from '../plan/publish/plan.js';
import { hasBuildHook, targetOptions } from '../plan/publish/targets.js';
import { expand, matchesPath, relativePath } from '../system/files/paths.js';
import { isFile } from '../system/files/read.js';
import { withoutSecrets } from '../system/secrets.js';
import { ReleaseComments } from './comments.js';
import { restOfNotes, type OpenForge } from './forge.js';
import { isHighest, type PublishContext, type PublishTask } from './task.js';

/** One hosted release for each tag that asks for it. The comments come last. */
export function hostedTasks(
  context: PublishContext,
  { connection, http }: OpenForge,
  releases: readonly TaggedRelease[],
): PublishTask[] {
  const hosted = connection.api.releases(http, connection.repository);
  const comments = new ReleaseComments(context, connection, http, hosted);
  const wanted = releases.flatMap((release) =>
    toArray(targetOptions<ForgeTarget>(release.pkg, 'forge')).map((options) => ({ release, options })),
  );
  return [
    ...wanted.map(({ release, options }) => hostedTask(context, connection, hosted, release, options)),
    ...wanted.filter(({ options }) => options.comments).map(({ release }) => comments.taskFor(release)),
  ];
}

function hostedTask(
  context: PublishContext,
  connection: Connection,
  hosted: Releases,
  release: TaggedRelease,
  options: ForgeTarget,
): PublishTask {
  const { api } = connection;
  const { pkg, tag, version } = release;
  const { draft = false } = options;
  const patterns = toArray(options.assets);
  const isAtHead = release.commit === context.git.head;
  const isTagNew = !findTag(context.remoteTags, tag);
  let folder = pkg.settings.cwd;
  const assets = (): Asset[] => findAssets(patterns, folder, api);
  const differing = (): Promise<string[]> => context.filesNotOfTag(task, { folder: pkg.settings.cwd });
  const pending = async (url?: string): Promise<TargetAnswer> => ({
    status: 'pending',
    url,
    differing: patterns.length ? await differing() : undefined,
  });

  /** The answer for a release that is there, and may lack assets. */
  const answerFor = async (found: FoundRelease): Promise<TargetAnswer> => {
    const url = found.url && withoutSecrets(found.url);
    const local = attempt(assets)?.map(({ name }) => name);
    const absent = local?.filter((name) => !found.assets.includes(name));
    if (absent?.length === 0) {
      const hasTwins = local?.some((name) => found.assets.indexOf(name) < found.assets.lastIndexOf(name));
      return hasTwins ? pending(url) : { status: 'already', url };
    }
    const unmatched = splitNegated(patterns).included.filter(
      (pattern) => !found.assets.some((name) => matchesPath(pkg.settings.cwd, name, [basename(pattern)])),
    );
    // Files that were built from a later commit are not this release's, and may have other names.
    const canSend = (absent && isAtHead) || (hasBuildHook(context.project, pkg) && unmatched.length > 0);
    if (canSend && !found.isLocked) return pending(url);
    const lacking = absent ?? unmatched;
    const notSent = absent ? 'which may be from a later build' : "which isn't built here";
    const unchecked = lacking.length
      ? `${tag} lacks ${someOf(lacking)}, ${found.isLocked ? 'and is immutable' : notSent}`
      : `the assets of ${tag}, since they aren't built here`;
    return { status: 'already', url, unchecked };
  };

  // The push will publish a draft that is to stay one, so it must be taken back even if a registry fails.
  let mustHide = false;
  const task: PublishTask = {
    release,
    pkg,
    name: pkg.name,
    target: 'forge',
    waitsFor: (other) => !mustHide && other.release === release && other.target !== 'forge',
    async ask() {
      const found = await hosted.find(tag);
      if (!found) return pending();
      mustHide = draft && found.comesOutOnPush === true && isTagNew;
      const hasNoAssetYet = patterns.length > 0 && found.assets.length === 0;
      return found.isDraft && (!draft || mustHide || hasNoAssetYet) ? pending() : answerFor(found);
    },
    check(isBuilt) {
      if (draft && !api.hasDrafts)
        throw misconfigured(`${api.title} has no draft releases.`, 'Take `draft` out of targets.forge.');
      if (isBuilt) checkSizes(assets(), folder, api);
    },
    async prepare(tree) {
      folder = tree.at(pkg.settings.cwd);
      // Another job may have built them, and not the hook.
      if (tree.isWorktree && !attempt(assets)) {
        folder = pkg.settings.cwd;
        if (attempt(assets) && !isAtHead) context.reporter.warn(laterAssets(task, await differing()));
      }
      checkSizes(assets(), folder, api);
    },
    async send() {
      const rest = restOfNotes(connection, context.repository, pkg.changelog, tag);
      const { packages, workspace } = context.project;
      const names = [...packages, ...(workspace?.members ?? [])].map(({ name }) => name);
      const notes = asReleasePage((await context.notesOf(release)).trimEnd(), names);
      const isPrerelease = !pkg.versions.isStable(version);
      const { url, trouble } = await hosted.finish({
        tag,
        version,
        name: pkg.name,
        body: shortened(notes, api.longestRelease, rest),
        isPrerelease,
        isLatest: !isPrerelease && isHighest(context, release),
        staysDraft: draft,
        isTagNew,
        assets: assets(),
      });
      return { status: 'done', url: url && withoutSecrets(url), trouble };
    },
  };
  return task;
}

function findAssets(patterns: readonly string[], folder: string, api: ForgeApi): Asset[] {
  const exclusions = patterns.filter((pattern) => pattern.startsWith('!'));
  const paths = patterns
    .filter((pattern) => !exclusions.includes(pattern))
    .flatMap((pattern) => {
      const found = expand([pattern, ...exclusions], folder).filter((name) => isFile(resolve(folder, name)));
      if (found.length) return found;
      throw new ReleaseError('FILE_MISSING', `The asset ${pattern} matches no file.`, {
        hint: 'Build it first, or correct targets.forge.assets.',
      });
    });
  const byName = groupBy(new Set(paths), (path) => api.assetName(basename(path)));
  return Array.from(byName, ([name, [first = '', second]]) => {
    if (second) {
      const message = `The assets ${first} and ${second} would both be called ${name}.`;
      throw misconfigured(message, 'Rename one, or leave it out of targets.forge.assets.');
    }
    const path = resolve(folder, first);
    let digest: Promise<string> | undefined;
    return { name, path, size: statSync(path).size, sha256: () => (digest ??= sha256Of(path)) };
  });
}

function checkSizes(assets: readonly Asset[], folder: string, api: ForgeApi): void {
  for (const { path, size } of assets) {
    const problem = api.sizeProblem?.(size);
    if (!problem) continue;
    const name = relativePath(folder, path);
    const hint = `Check its build, or add ${JSON.stringify(`!${name}`)} to targets.forge.assets.`;
    throw misconfigured(`The asset ${name} ${problem}, so ${api.title} would refuse it.`, hint);
  }
}

async function sha256Of(path: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) hash.update(chunk);
  return hash.digest('hex');
}
