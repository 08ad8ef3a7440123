import { join, resolve } from 'node:path';
import { mergeOptions } from '../../config/resolve.js';
import type { Options } from '../../config/types.js';
import { currentTagOf } from '../../core/facts/baseline.js';
import type { Facts } from '../../core/facts/facts.js';
import type { VersionMention } from '../../core/facts/files.js';
import type { PackageHistory } from '../../core/facts/history.js';
import type { Package, Project } from '../../core/facts/project.js';
import { attempt } from '../../core/text/values.js';
import { optionsWithFiles } from '../../plan/files/left-behind.js';
import { completePlan } from '../../plan/plan.js';
import { decisionFor } from '../../plan/versions/decide.js';
import { ownerFinder } from '../../read/history/ownership.js';
import { isInside, relativePath } from '../../system/files/paths.js';
import { pathsChangedBy } from '../../system/git/diff.js';
import { changelogOptions, moreFiles } from './files.js';
import type { ImportedOptions } from './importers/imported.js';
import type { ProjectReader } from './project-reader.js';
import { isEarly, preMajorRules } from './pre-major.js';

/** Adds to a layout what the old tool says of each package alone, its further files, its changelog and its rule below 1.0.0. */
export async function withPackageSettings(
  reader: ProjectReader,
  layout: Options,
  marked: readonly string[],
): Promise<Options> {
  const facts = await reader.facts(layout);
  if (!facts) return withSkipFiles(layout);
  const histories = [...facts.history.packages.values()];
  const { history } = (histories.some(isEarly) && (await reader.facts(layout, true))) || facts;
  const rules = preMajorRules(history, reader);
  // One rule for all is said once.
  const [first, ...others] = rules.values();
  const isShared = others.length > 0 && others.every((rule) => rule.preMajor === first?.preMajor);
  const ownerOf = ownerOfFiles(facts.project);
  const learned = new Map<Package, Options>();
  for (const own of histories) {
    const { pkg } = own;
    const { cwd, skip } = pkg.settings;
    const { files = [], infile } = reader.importedAt(pkg.path);
    const ownMarked = marked.filter((path) => ownerOf(path) === pkg);
    const more = moreFiles(own, await leftByNextRelease(facts, own), ownMarked, files);
    const changed = (await changedByLastRelease(reader, own)).filter((path) => ownerOf(path) === pkg);
    const inFolder = changed.map((path) => relativePath(cwd, path));
    learned.set(pkg, {
      ...(pkg.isMember && carriedOver(reader.oldTools[0]?.packages?.[pkg.path])),
      ...(!isShared && rules.get(pkg.path)),
      ...(more.length > 0 && optionsWithFiles(pkg, more)),
      ...(!skip.changelog && changelogOptions(pkg, inFolder, infile)),
    });
  }
  return withSkipFiles(withPackageOptions({ ...layout, ...(isShared && first) }, learned));
}

/** The old tool's options that mean the same here. Its preset is left, since trying it would run it. */
export function carriedOver(imported: ImportedOptions = {}): Options {
  const { types, releaseCommitMessageFormat, prerelease, aliasTags, skipChangelog } = imported;
  const options = { types, releaseCommitMessageFormat, prerelease, aliasTags };
  return skipChangelog ? { ...options, skip: { changelog: true } } : options;
}

/** Gives the package that a file belongs to. */
export function ownerOfFiles(project: Project): (path: string) => Package | undefined {
  const { workspace, packages, settings } = project;
  const ownerOf =
    workspace?.mode === 'independent' ? ownerFinder(workspace, settings.cwd) : () => packages[0];
  return (path) => (isInside(settings.cwd, path) ? ownerOf(relativePath(settings.cwd, path)) : undefined);
}

/** Puts what was learned of each package where it belongs: at the top, or in a workspace under `packages`. */
export function withPackageOptions(
  options: Options,
  learned: Iterable<readonly [Package, Options]>,
): Options {
  return [...learned].reduce((all, [{ isMember, path }, own]) => {
    if (Object.values(own).every((value) => value === undefined)) return all;
    const given = all.packages?.[path] || {};
    return mergeOptions(all, isMember ? { packages: { [path]: mergeOptions(given, own) } } : own);
  }, options);
}

/** Changes the root's options, and those of each entry of `packages`. */
export function mapOptions(
  options: Options,
  cwd: string,
  change: (own: Options, folder: string) => Options,
): Options {
  const each = Object.entries(options.packages ?? {}).map(
    ([path, own]) => [path, own && change(own, resolve(cwd, path))] as const,
  );
  return { ...change(options, cwd), ...(options.packages && { packages: Object.fromEntries(each) }) };
}

async function changedByLastRelease({ repository }: ProjectReader, own: PackageHistory): Promise<string[]> {
  const tag = currentTagOf(own);
  if (!repository || !tag || own.pkg.isMember) return [];
  const paths = await pathsChangedBy(repository, tag.commit, 'first-parent').catch(() => []);
  return paths.map((path) => join(repository.root, path));
}

/** The files that a release would leave at the old version under the options so far. */
async function leftByNextRelease(facts: Facts, own: PackageHistory): Promise<VersionMention[]> {
  if (!facts.mentions.get(own.pkg)?.length) return [];
  const decision = attempt(() => decisionFor(own, { target: 'major', reason: '' }));
  const plan = decision && (await completePlan(facts, [decision], {}).catch(() => undefined));
  return plan?.leftBehind.map(({ mention }) => mention) ?? [];
}

/** With no file to bump, `skip.files` says in one word that the manifest's version is only a placeholder. */
function withSkipFiles(options: Options): Options {
  const { packageFiles, bumpFiles, ...rest } = options;
  return packageFiles?.length === 0 && !bumpFiles?.length
    ? mergeOptions(rest, { skip: { files: true } })
    : options;
}
