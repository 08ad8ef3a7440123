import { resolve } from 'node:path';
import type { Options } from '../../../config/types.js';
import type { Package } from '../../../core/facts/project.js';
import { toArray } from '../../../core/text/values.js';
import { spansOf } from '../../../core/updaters/places.js';
import { shortEntry } from '../../../core/updaters/updater.js';
import { knownFiles } from '../../../read/project/candidates.js';
import { compareWithTags } from '../../../read/project/followed.js';
import { relativePath } from '../../../system/files/paths.js';
import type { DatedTag } from '../../../system/git/refs.js';
import { textOf } from '../files.js';
import type { ProjectReader } from '../project-reader.js';
import { aliasFormats, schemeFor, tagOptions, type VersionTag } from './tag-style.js';

/** What has to be known before a single package's history can be read: its tags, its scheme and its source. */
export async function singleLayout(
  reader: ProjectReader,
  tags: readonly DatedTag[],
  releases: readonly VersionTag[],
): Promise<Options> {
  const [pkg] = (await reader.project({})).packages as [Package];
  const manifest = pkg.source ?? pkg.passedOver[0]?.file;
  const aliasTags = aliasFormats(tags, releases);
  const samples = releases.length
    ? releases
    : toArray(manifest).map(({ version }) => ({
        version: pkg.versions.clean(version) ?? version,
        time: reader.session.now.getTime() / 1000,
      }));
  const scheme = schemeFor(samples);
  const imported = reader.importedAt('.');
  const importedFormat = imported.tagFormat === 'v{{version}}' ? undefined : imported.tagFormat;
  const options: Options = {
    ...(releases.length ? tagOptions(releases) : importedFormat && { tagFormat: importedFormat }),
    ...(aliasTags.length > 0 && { aliasTags }),
    ...(scheme && { scheme }),
  };
  const [styled] = (await reader.project(options)).packages as [Package];
  return { ...options, ...(await sourceOptions(styled, reader)) };
}

/** Whether the package's file is below its last release, and has gone along with none of the last ones. */
export async function isLeftBehind(pkg: Package, reader: ProjectReader): Promise<boolean> {
  const { versions, source } = pkg;
  const { latest, files } = await compareWithTags(pkg, toArray(source), reader.checkout);
  if (!source || !latest) return false;
  const own = versions.clean(source.version);
  return !own || (!files[0]?.followsTags && versions.compare(own, latest.version) < 0);
}

/** A file that the releases have left behind isn't where the version lives. */
async function sourceOptions(pkg: Package, reader: ProjectReader): Promise<Options> {
  const { source, files, settings } = pkg;
  const { latest } = await compareWithTags(pkg, toArray(source), reader.checkout);
  if (!source || !latest) return {};
  if (!(await isLeftBehind(pkg, reader))) {
    const unrelated = files.filter((file) => file.origin === 'detected' && file.version !== source.version);
    const names = unrelated.map(({ namedPath }) => `!${relativePath(settings.cwd, namedPath)}`);
    return names.length ? { bumpFiles: names } : {};
  }
  const { detected, discovered } = knownFiles(settings.cwd, settings.cwd, reader.cache);
  const other = [...detected, ...discovered].find(
    (entry) => spansOf(entry, textOf(resolve(settings.cwd, entry.filename)) ?? '', latest.version).length > 0,
  );
  return { packageFiles: toArray(other).map(shortEntry), bumpFiles: [] };
}
