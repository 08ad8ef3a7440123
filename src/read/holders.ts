import { basename, join, resolve } from 'node:path';
import { ECOSYSTEMS } from '../ecosystems/index.js';
import { DEFAULT_PACKAGE_FILES } from '../ecosystems/npm/index.js';
import { currentTagOf, type Baseline } from '../facts/baseline.js';
import type { Holder } from '../facts/files.js';
import { membersOf, type Package, type Project } from '../facts/project.js';
import type { FileCache } from '../files/cache.js';
import { fileAt, isInside, relativePath } from '../files/paths.js';
import { readHunks, type Hunk } from '../git/diff.js';
import { trackedFiles } from '../git/objects.js';
import type { Repository } from '../git/repository.js';
import { attempt, groupBy } from '../text/values.js';
import { findPlaces, placesGiven, spansOf } from '../updaters/places.js';
import { asEntry, type FileEntry } from '../updaters/updater.js';
import { coreOf } from '../versioning/next.js';
import { isLeftOut, knownFiles } from './candidates.js';
import type { Checkout } from './checkout.js';
import { ownerFinder } from './ownership.js';
import { versionRuns } from './untagged.js';

/** Files that often repeat a version, besides the ecosystems' own. */
const WELL_KNOWN: FileEntry[] = [
  { filename: 'src-tauri/tauri.conf.json' },
  { filename: 'src-tauri/tauri.conf.json', key: 'package.version' },
  { filename: 'src-tauri/Cargo.toml' },
  { filename: 'tauri.conf.json' },
  { filename: 'app.json', key: 'expo.version' },
  { filename: 'lerna.json' },
  { filename: 'src/Directory.Build.props' },
  { filename: 'CITATION.cff', type: 'yaml' },
];

/** Lockfiles follow their manifests and have other packages' versions in like lines. Changelogs are meant to keep old ones. */
const NO_HOLDERS = [
  ...['package-lock.json', 'npm-shrinkwrap.json', '*.lock', '*-lock.yaml'],
  ...['change*', 'history*', 'news*', 'release?notes*'].flatMap((name) => [
    `${name}.md`,
    `${name}.rst`,
    `${name}.txt`,
  ]),
];

/** A manifest in such a folder has the project's version by chance. */
const NOT_THE_PROJECT =
  /(?:^|[/._-])(?:tests?|testdata|fixtures?|examples?|samples?|demos?|docs?|templates?|bench\w*|vendor|third.?party)[/._-]/i;

/** For each package, the files that hold its current version, whether or not a release writes them. */
export async function readHolders(
  repository: Repository,
  project: Project,
  all: readonly Baseline[],
  checkout: Checkout,
): Promise<Map<Package, Holder[]>> {
  const baselines = all.filter(({ pkg }) => !pkg.settings.skip.files && !pkg.settings.skip.bump);
  const [given, below] = await Promise.all([
    givenByLastRelease(repository, project, baselines, checkout.cache),
    baselines.length ? manifestsBelow(project) : [],
  ]);
  const found = baselines.map((baseline) => {
    const { pkg } = baseline;
    const holders = [...besideManifests(project, baseline, checkout.cache, below), ...(given.get(pkg) ?? [])];
    const isLeftAlone = ({ path }: Holder): boolean =>
      path === pkg.changelog.path ||
      [pkg.settings, project.settings].some((own) => isLeftOut(own, relativePath(own.cwd, path)));
    return [pkg, holders.filter((holder) => !isLeftAlone(holder))] as const;
  });
  await checkout.tree.load(
    found.flatMap(([, holders]) => holders.filter(({ entry }) => entry).map(({ path }) => path)),
  );
  return new Map(
    found.map(([pkg, holders]) => [pkg, holders.filter(({ path }) => !checkout.tree.isIgnored(path))]),
  );
}

/** Where tags give a single project's version, its manifests may be in a subfolder. */
async function manifestsBelow({ workspace, packages, settings }: Project): Promise<FileEntry[]> {
  if (workspace || packages[0]?.source) return [];
  const globs = ['*/', '*/*/', '*/*/*/'].flatMap((folder) =>
    ECOSYSTEMS.flatMap(({ manifests }) => manifests.map((name) => folder + name)),
  );
  return (await trackedFiles(settings.cwd, globs)).filter((name) => !NOT_THE_PROJECT.test(name)).map(asEntry);
}

function besideManifests(
  { settings: { cwd }, workspace }: Project,
  { pkg, current }: Baseline,
  cache: FileCache,
  below: readonly FileEntry[],
): Holder[] {
  const folders = new Set([pkg, ...membersOf(workspace, pkg)].map(({ settings }) => settings.cwd));
  const core = coreOf(pkg.versions, current);
  return [...folders].flatMap((folder) => {
    const { detected, discovered, copies, holders } = knownFiles(folder, cwd, cache);
    const present = cache.find(folder, [
      ...DEFAULT_PACKAGE_FILES,
      ...WELL_KNOWN.map(({ filename }) => filename),
    ]);
    const others = [...DEFAULT_PACKAGE_FILES.map(asEntry), ...WELL_KNOWN].filter(({ filename }) =>
      present.includes(filename),
    );
    return [...others, ...detected, ...discovered, ...copies, ...holders(), ...below].flatMap(
      (entry): Holder[] => {
        const file = fileAt(resolve(folder, entry.filename), cwd);
        const text = pkg.files.some(({ path }) => path === file.path)
          ? undefined
          : attempt(() => cache.read(file))?.text;
        return text?.includes(core) && spansOf(entry, text, current).length
          ? [{ ...file, text, entry, offsets: [] }]
          : [];
      },
    );
  });
}

async function givenByLastRelease(
  repository: Repository,
  project: Project,
  baselines: readonly Baseline[],
  cache: FileCache,
): Promise<Map<Package, Holder[]>> {
  const { root } = repository;
  const commitOf = (baseline: Baseline): string | undefined =>
    (currentTagOf(baseline) ?? baseline.untagged)?.commit;
  const hunksOf = await readHunks(
    repository,
    baselines.flatMap((baseline) => commitOf(baseline) ?? []),
    NO_HOLDERS,
  );
  const ownerOf =
    project.workspace?.mode === 'independent' ? ownerFinder(project.workspace, root) : undefined;
  const byOwner = new Map(
    [...hunksOf].map(([commit, hunks]) => [commit, groupBy(hunks, ({ path }) => ownerOf?.(path))]),
  );
  const ranges = groupBy(
    project.workspace?.dependencies ?? [],
    ({ manifest }): string | undefined => manifest.path,
  );
  const holders = new Map<Package, Holder[]>();
  for (const baseline of baselines) {
    const { pkg, current, tags } = baseline;
    const groups = byOwner.get(commitOf(baseline) ?? '');
    const isInFolder = ({ path }: Hunk): boolean => isInside(pkg.settings.cwd, join(root, path));
    const isRoot = pkg.path === '.';
    const shared = [undefined, project.packages.find(({ path }) => path === '.')].flatMap(
      (owner) => (owner !== pkg && groups?.get(owner)) || [],
    );
    const hunks = [
      ...(groups?.get(pkg) ?? []),
      ...shared.filter(ownerOf ? ({ added }) => added.some((text) => mentionOf(pkg, text) > 0) : isInFolder),
    ];
    // One hunk of a shared file may have the lines of several packages, with one version.
    const isOthers = (hunk: Hunk, line: number): boolean => {
      const text = hunk.added[line - hunk.line] ?? '';
      const isShared = ownerOf !== undefined && (isRoot || shared.includes(hunk));
      return isShared && project.packages.some((other) => mentionOf(other, text) > mentionOf(pkg, text));
    };
    if (groups && !project.workspace)
      hunks.push(...(await hunksOfEarlierBump(repository, baseline, commitOf(baseline) ?? '', hunks)));
    const wasOwn = (version: string): boolean =>
      tags.length < 2 ||
      version === coreOf(pkg.versions, current) ||
      tags.some((tag) => tag.version === version);
    const files = Array.from(
      groupBy(hunks, ({ path }) => path),
      ([path, own]) => ({
        path,
        places: own.flatMap((hunk) =>
          placesGiven(hunk, current, wasOwn).filter(({ line }) => !isOthers(hunk, line)),
        ),
      }),
    );
    holders.set(
      pkg,
      files.flatMap(({ path, places }): Holder[] => {
        const file = places.length ? fileAt(join(root, path), project.settings.cwd) : undefined;
        // A range on a sibling may have the same number, and follows that sibling.
        const hasRange = ranges
          .get(file?.path)
          ?.some(({ range, to }) => to !== pkg && range.includes(current));
        const text = file && !hasRange ? attempt(() => cache.read(file))?.text : undefined;
        const offsets = text ? findPlaces(text, current, places) : [];
        return file && text && offsets.length ? [{ ...file, text, offsets }] : [];
      }),
    );
  }
  return holders;
}

/** How surely a line speaks of a package: the length of the longest of its names that stands whole in it. */
function mentionOf({ name, path, settings }: Package, line: string): number {
  const words = (text: string): string => ` ${text.replace(/[^\w.-]+/g, ' ').trim()} `;
  const names = [name, path, basename(settings.cwd)].filter(
    (each) => line.includes(each) && words(line).includes(words(each)),
  );
  return Math.max(0, ...names.map(({ length }) => length));
}

/** Where the version was set by hand, the tag may be on a later commit. */
async function hunksOfEarlierBump(
  repository: Repository,
  { pkg, current }: Baseline,
  tagged: string,
  hunks: readonly Hunk[],
): Promise<Hunk[]> {
  const { source } = pkg;
  if (!source || hunks.some(({ path }) => join(repository.root, path) === source.path)) return [];
  const [run] = await versionRuns(repository, tagged, pkg, 20);
  const isEarlier = run?.version === current && run.commit !== tagged;
  return isEarlier ? ((await readHunks(repository, [run.commit], NO_HOLDERS)).get(run.commit) ?? []) : [];
}
