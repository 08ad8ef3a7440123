import { basename, resolve } from 'node:path';
import type { Config, Settings } from '../config/types.js';
import { ECOSYSTEMS } from '../ecosystems/index.js';
import type { Candidate, Package } from '../facts/project.js';
import { fileAt, relativePath } from '../files/paths.js';
import { oneLine } from '../text/words.js';
import type { FileRef } from '../updaters/edit.js';
import { versionsFor } from '../versioning/schemes.js';
import { parseTagFormat, type TagFormat } from '../versioning/tags.js';
import type { Checkout } from './checkout.js';
import type { Member } from './members.js';
import { readVersionFiles } from './version-files.js';

export function changelogOf({ cwd, infile }: Settings, runFolder: string): FileRef {
  return fileAt(resolve(cwd, infile), runFolder);
}

export async function readPackage(
  { settings: root, now }: Config,
  settings: Settings,
  candidates: readonly Candidate[],
  checkout: Checkout,
  member?: Pick<Member, 'name' | 'options'>,
): Promise<Package> {
  const { files, source } = await readVersionFiles(candidates, checkout);
  const description = await source?.updater.describe(source.text);
  const name = oneLine(member?.name ?? description?.name ?? basename(settings.cwd));
  const ecosystems = ECOSYSTEMS.filter(
    ({ manifests, markers = [] }) => checkout.cache.find(settings.cwd, [...manifests, ...markers]).length > 0,
  );
  return {
    name,
    path: relativePath(root.cwd, settings.cwd) || '.',
    settings,
    options: member?.options,
    isMember: member !== undefined,
    private: description?.private === true,
    ecosystems,
    versions: versionsFor(settings, now),
    tagFormat: tagFormatOf(settings, name),
    files,
    source,
    changelog: changelogOf(settings, root.cwd),
  };
}

function tagFormatOf({ tagFormat, lernaPackage, tagPrefix }: Settings, name: string): TagFormat {
  return tagFormat
    ? parseTagFormat(tagFormat, name)
    : { prefix: lernaPackage ? `${lernaPackage}@` : tagPrefix, suffix: '' };
}
