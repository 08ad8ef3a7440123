import { resolve } from 'node:path';
import type { Options } from '../../config/types.js';
import { writtenReleases } from '../../core/facts/files.js';
import type { Package } from '../../core/facts/project.js';
import { splice } from '../../core/text/spans.js';
import { someOf } from '../../core/text/words.js';
import type { Edit } from '../../core/updaters/edit.js';
import { shortEntry } from '../../core/updaters/updater.js';
import { isZeroVersion } from '../../core/versioning/semver.js';
import { releaseTags, type Tag } from '../../core/versioning/tags.js';
import { knownFiles } from '../../read/project/candidates.js';
import { readLayout, type Layout } from '../../read/project/layout.js';
import { readPackage } from '../../read/project/package.js';
import { fileAt } from '../../system/files/paths.js';
import { shallowEdge } from '../../system/git/refs.js';
import { choose } from '../../system/terminal/prompts.js';
import type { ProjectReader } from './project-reader.js';

/** What `init` does for a project that has yet to get going. */
interface FirstSteps {
  /** The config, with the files that get a version. */
  config: Options;
  /** These add the version to the manifests. */
  edits: (Edit & { version: string })[];
  /** The options under which a plan shows the next release, though the edits aren't made yet. */
  preview: Options;
  /** The command for the first release, if that is still to come. */
  command: string | undefined;
}

/** The options for a new project that isn't at the top of its repository. */
export async function projectBelow(reader: ProjectReader, config: Options): Promise<Options> {
  const { layout, released } = (await withoutVersion(reader, config)) ?? {};
  const asPackages = (paths: readonly string[]): Options => ({
    packages: Object.fromEntries(paths.map((path) => [path, {}])),
  });
  if (layout?.modules.length && !released) return asPackages(layout.modules);
  const found: Package[] = [];
  for (const path of layout?.folders ?? []) {
    const member = { path, isPackage: true };
    const pkg = await readPackage(reader.sessionWith(config), reader.checkout, member).catch(() => undefined);
    if (pkg?.source && pkg.versions.clean(pkg.source.version)) found.push(pkg);
  }
  const versions = new Set(found.map((pkg) => pkg.versions.clean(pkg.source?.version ?? '')));
  if (versions.size === 0 || (released && (versions.size > 1 || !versions.has(released)))) return {};
  if (versions.size > 1) return asPackages(found.map(({ path }) => path));
  return { packageFiles: found.flatMap(({ files }) => files.map(({ entry }) => shortEntry(entry))) };
}

/** Offers a version to the manifests that have none. `asks` lets the user say no. */
export async function firstSteps(reader: ProjectReader, config: Options, asks: boolean): Promise<FirstSteps> {
  const start = await withoutVersion(reader, config);
  const edits = start ? versionEdits(reader, start) : [];
  const names = edits.map(({ name }) => name);
  const question = `Add version ${edits[0]?.version} to ${someOf(names)}?`;
  const answers = Object.entries({ yes: 'Yes', no: 'No, the build takes it from the tag' });
  const isDeclined = names.length > 0 && asks && (await choose(question, answers)) === 'no';
  const { detected } = knownFiles(reader.cwd, reader.cwd, reader.cache);
  const isFound = (name: string): boolean =>
    !name.includes('/') || detected.some(({ filename }) => filename === name);
  const tagsOnly = { skip: { ...config.skip, files: true } };
  const flags = await firstReleaseFlags(reader, config);
  return {
    config: { ...config, ...(isDeclined ? tagsOnly : !names.every(isFound) && { packageFiles: names }) },
    edits: isDeclined ? [] : edits,
    preview: { ...config, ...flags, ...(names.length > 0 && tagsOnly) },
    command: flags && `tagwright ${flags.releaseAs ?? '--first-release'}`,
  };
}

interface Start {
  pkg: Package;
  layout: Layout;
  /** The version of its one release. That release named the files without a version, and sent the user here. */
  released: string | undefined;
}

/** The project, if no file has its version and it has had one release at most. With more, it goes by its tags. */
async function withoutVersion(reader: ProjectReader, config: Options): Promise<Start | undefined> {
  const tags = await versionTagsOf(reader);
  if (!tags || tags.length > 1) return undefined;
  const project = await reader.project(config).catch(() => undefined);
  const [pkg] = project?.packages ?? [];
  if (!pkg || project?.workspace || pkg.source || pkg.passedOver.length) return undefined;
  const { packageFiles, skip } = pkg.settings;
  const [release] = releaseTags(tags, pkg.tagFormat, pkg.versions);
  if (packageFiles || skip.files || tags.length > (release ? 1 : 0)) return undefined;
  return { pkg, layout: readLayout(pkg.settings, reader.cache), released: release?.version };
}

function versionEdits({ cache }: ProjectReader, { pkg, layout, released }: Start): FirstSteps['edits'] {
  const { settings, versions } = pkg;
  const version = released ?? versions.scheme.initial?.(versions.context);
  if (!version) return [];
  const edits: FirstSteps['edits'] = [];
  for (const { filename, rules } of layout.manifests) {
    const file = fileAt(resolve(settings.cwd, filename), settings.cwd);
    const apply = (old = ''): string => {
      const added = rules.addVersion(old, version, filename);
      return added ? splice(old, [{ start: added.at, end: added.at, text: added.text }]) : old;
    };
    const text = cache.read(file)?.text;
    if (apply(text) !== text) edits.push({ ...file, apply, version });
  }
  return edits;
}

/** Undefined once there is a release. A generator's 0.0.0 is no version to release. */
async function firstReleaseFlags(reader: ProjectReader, config: Options): Promise<Options | undefined> {
  if ((await versionTagsOf(reader))?.length !== 0) return undefined;
  const project = await reader.project(config).catch(() => undefined);
  const hasSection = (pkg: Package): boolean =>
    writtenReleases(pkg, reader.cache.read(pkg.changelog)?.text).length > 0;
  if (!project || project.packages.some(hasSection)) return undefined;
  const isZero = project.packages.every(({ source }) => isZeroVersion(source?.version ?? ''));
  return isZero ? { releaseAs: '0.1.0' } : { firstRelease: true };
}

/** Undefined in a shallow clone, which may lack some. */
async function versionTagsOf({ repository, checkout }: ProjectReader): Promise<Tag[] | undefined> {
  if (repository && (await shallowEdge(repository)).size) return undefined;
  return (await checkout.tags()).filter(({ name }) => /\d\.\d/.test(name));
}
