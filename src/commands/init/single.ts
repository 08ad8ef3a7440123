import { resolve } from 'node:path';
import type { Options } from '../../config/types.js';
import { tagsOf } from '../../core/facts/releases.js';
import type { Package, VersionFile } from '../../core/facts/project.js';
import type { FileCache } from '../../system/files/cache.js';
import { relativePath } from '../../system/files/paths.js';
import { readText } from '../../system/files/read.js';
import type { ImportedOptions } from './importers/imported.js';
import { knownFiles } from '../../read/project/candidates.js';
import { attempt, toArray } from '../../core/text/values.js';
import { spansOf } from '../../core/updaters/places.js';
import { isSharedPrefix, namedPrefixes } from '../../core/versioning/tag-spellings.js';
import type { ProjectReader } from './project-reader.js';
import { aliasFormats, ownReleases, schemeFor, tagOptions, versionTags, type DatedTag } from './tag-style.js';

/** What has to be known before a single package's history can be read: its tags, its scheme and its source. */
export async function singleLayout(
  reader: ProjectReader,
  tags: readonly DatedTag[],
  imported: ImportedOptions,
): Promise<Options> {
  const [pkg] = (await reader.project({})).packages as [Package];
  const manifest = pkg.source ?? pkg.passedOver[0]?.file;
  const named = namedPrefixes(pkg.name);
  const mayBeOwn = (prefix: string): boolean => isSharedPrefix(prefix) || named.includes(prefix);
  const releases = ownReleases(versionTags(tags), manifest?.version, mayBeOwn);
  const aliasTags = aliasFormats(tags, releases);
  const samples = releases.length
    ? releases
    : toArray(manifest).map(({ version }) => ({ version, time: reader.now.getTime() / 1000 }));
  const scheme = schemeFor(samples);
  const importedFormat = imported.tagFormat === 'v{{version}}' ? undefined : imported.tagFormat;
  const options: Options = {
    ...(releases.length ? tagOptions(releases) : importedFormat && { tagFormat: importedFormat }),
    ...(aliasTags.length > 0 && { aliasTags }),
    ...(scheme && { scheme }),
  };
  const [styled] = (await reader.project(options)).packages as [Package];
  const [latest] = tagsOf(
    styled,
    releases.map((tag) => ({ ...tag, object: tag.commit })).sort((a, b) => (a.name < b.name ? -1 : 1)),
  );
  return { ...options, ...(latest && sourceOptions(styled, latest.version, reader.cache)) };
}

/** A file that the releases so far have left behind isn't where the version lives. */
function sourceOptions(pkg: Package, released: string, cache: FileCache): Options {
  const { versions, source, files, settings } = pkg;
  const isBehind = ({ version }: VersionFile): boolean => {
    const own = versions.clean(version);
    return own === undefined || versions.compare(own, released) < 0;
  };
  const inFolder = ({ namedPath }: VersionFile): string => relativePath(settings.cwd, namedPath);
  if (!source) return {};
  if (!isBehind(source)) {
    const unrelated = files.filter((file) => file.origin === 'detected' && file.version !== source.version);
    return unrelated.length ? { bumpFiles: unrelated.map((file) => `!${inFolder(file)}`) } : {};
  }
  const { detected, discovered } = knownFiles(settings.cwd, settings.cwd, cache);
  const mention = [...detected, ...discovered].find(
    (entry) =>
      spansOf(entry, attempt(() => readText(resolve(settings.cwd, entry.filename))) ?? '', released).length >
      0,
  );
  return {
    packageFiles: toArray(mention).map((entry) => ((entry.type ?? entry.key) ? entry : entry.filename)),
    bumpFiles: [],
  };
}
