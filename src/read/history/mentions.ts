import { resolve } from 'node:path';
import type { Baseline } from '../../core/facts/baseline.js';
import type { VersionMention } from '../../core/facts/files.js';
import { membersOf, type Package, type Project } from '../../core/facts/project.js';
import { isToolFile } from '../../core/facts/tool-files.js';
import { attempt } from '../../core/text/values.js';
import { spansOf } from '../../core/updaters/places.js';
import { asEntry, type FileEntry } from '../../core/updaters/updater.js';
import { coreOf } from '../../core/versioning/next.js';
import { WELL_KNOWN } from '../../ecosystems/files.js';
import { ECOSYSTEMS } from '../../ecosystems/index.js';
import { DEFAULT_PACKAGE_FILES } from '../../ecosystems/npm/index.js';
import type { FileCache } from '../../system/files/cache.js';
import { fileAt, relativePath } from '../../system/files/paths.js';
import { trackedFiles } from '../../system/git/objects.js';
import type { Repository } from '../../system/git/repository.js';
import type { Checkout } from '../checkout.js';
import { isLeftOut, knownFiles } from '../project/candidates.js';
import { givenByLastRelease } from './last-release.js';

/** A manifest in such a folder has the project's version by chance. */
export const NOT_THE_PROJECT =
  /(?:^|[/._-])(?:tests?|testdata|fixtures?|examples?|samples?|demos?|docs?|templates?|bench\w*|vendor|third.?party)[/._-]/i;

const USUAL_FILES = [...DEFAULT_PACKAGE_FILES.map(asEntry), ...WELL_KNOWN];
const USUAL_NAMES = USUAL_FILES.map(({ filename }) => filename);

/** For each package, the files that hold its current version, whether or not a release writes them. */
export async function readMentions(
  repository: Repository,
  project: Project,
  all: readonly Baseline[],
  { cache, tree }: Checkout,
): Promise<Map<Package, VersionMention[]>> {
  const baselines = all.filter(({ pkg }) => !pkg.settings.skip.files && !pkg.settings.skip.bump);
  const [given, below] = await Promise.all([
    givenByLastRelease(repository, project, baselines, cache),
    baselines.length ? manifestsBelow(project) : [],
  ]);
  const found = baselines.map((baseline) => {
    const { pkg } = baseline;
    const mentions = [...besideManifests(project, baseline, cache, below), ...(given.get(pkg) ?? [])];
    const isLeftAlone = ({ path, text }: VersionMention): boolean =>
      path === pkg.changelog.path ||
      isToolFile(relativePath(project.settings.cwd, path), text) ||
      [pkg.settings, project.settings].some((own) => isLeftOut(own, relativePath(own.cwd, path)));
    return [pkg, mentions.filter((mention) => !isLeftAlone(mention))] as const;
  });

  const wellKnown = found.flatMap(([, mentions]) => mentions.filter(({ entry }) => entry));
  await tree.load(wellKnown.map(({ path }) => path));
  return new Map(found.map(([pkg, mentions]) => [pkg, mentions.filter(({ path }) => !tree.isIgnored(path))]));
}

/** Where tags give a single project's version, its manifests may be in a subfolder. */
async function manifestsBelow({ workspace, packages, settings }: Project): Promise<FileEntry[]> {
  if (workspace || packages[0]?.source) return [];
  const globs = ['*/', '*/*/', '*/*/*/'].flatMap((folder) =>
    ECOSYSTEMS.flatMap(({ manifests }) => manifests.map((name) => folder + name)),
  );
  const pathspecs = globs.map((glob) => `:(glob)${glob}`);
  return (await trackedFiles(settings.cwd, pathspecs))
    .filter((name) => !NOT_THE_PROJECT.test(name))
    .map(asEntry);
}

function besideManifests(
  { settings: { cwd }, workspace }: Project,
  { pkg, current }: Baseline,
  cache: FileCache,
  below: readonly FileEntry[],
): VersionMention[] {
  const folders = new Set([pkg, ...membersOf(workspace, pkg)].map(({ settings }) => settings.cwd));
  const core = coreOf(pkg.versions, current);
  return [...folders].flatMap((folder) => {
    const { detected, discovered, copies, mentions } = knownFiles(folder, cwd, cache);
    const present = cache.find(folder, USUAL_NAMES);
    const others = USUAL_FILES.filter(({ filename }) => present.includes(filename));
    const entries = [...others, ...detected, ...discovered, ...copies, ...mentions(), ...below];
    return entries.flatMap((entry): VersionMention[] => {
      const file = fileAt(resolve(folder, entry.filename), cwd);
      if (pkg.files.some(({ path }) => path === file.path)) return [];
      const text = attempt(() => cache.read(file))?.text;
      if (!text?.includes(core) || spansOf(entry, text, current).length === 0) return [];
      return [{ ...file, text, entry, offsets: [] }];
    });
  });
}
