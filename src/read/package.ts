import { basename, resolve } from 'node:path';
import type { Config, Settings } from '../config/types.js';
import type { Candidate, Package } from '../facts/project.js';
import { fileAt, relativePath } from '../files/paths.js';
import { oneLine } from '../text/words.js';
import type { FileRef } from '../updaters/edit.js';
import { versionsFor } from '../versioning/schemes.js';
import { parseTagFormat, type TagFormat } from '../versioning/tags.js';
import { ecosystemsIn, isLeftOut } from './candidates.js';
import { folderAt, type Checkout } from './checkout.js';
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
  const { files, source } = await readVersionFiles(candidates, checkout, settings.skip.files === true);
  const description = await source?.updater.describe(source.text);
  const name = oneLine(member?.name ?? description?.name ?? basename(settings.cwd));
  const ecosystems = ecosystemsIn(settings.cwd, checkout.cache);
  const folder = folderAt(settings.cwd, checkout.cache, root.cwd);
  const releaseRules = ecosystems
    .flatMap((each) => each.releaseRule?.(folder) ?? [])
    .filter(({ filename }) => !isLeftOut(settings, filename));
  return {
    name,
    path: relativePath(root.cwd, settings.cwd) || '.',
    settings,
    options: member?.options,
    isMember: member !== undefined,
    private: description?.private === true,
    ecosystems,
    releaseRules,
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
