import { readdirSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import type { Config, Settings } from '../../config/types.js';
import { chooseVersionFiles } from '../../core/facts/found-files.js';
import type { Candidate, Package } from '../../core/facts/project.js';
import type { Folder } from '../../core/formats/format.js';
import { attempt } from '../../core/text/values.js';
import { oneLine } from '../../core/text/words.js';
import type { FileRef } from '../../core/updaters/edit.js';
import { FormatUpdater } from '../../core/updaters/updater.js';
import { versionsFor } from '../../core/versioning/schemes.js';
import { parseTagFormat, type Majors } from '../../core/versioning/tags.js';
import type { Ecosystem } from '../../ecosystems/ecosystem.js';
import { fileAt, foldersToGitRoot, relativePath } from '../../system/files/paths.js';
import { isFile } from '../../system/files/read.js';
import { folderAt, type Checkout } from '../checkout.js';
import { ecosystemsIn, isLeftOut, listCandidates, signsOf } from './candidates.js';
import { compareWithTags } from './followed.js';
import { memberSettings, type Member } from './members.js';
import { readFoundFiles, readNamedFiles } from './version-files.js';

/** Where only the case of its name differs, a file is the same one on macOS and Windows, so it is here too. */
function changelogOf({ cwd, infile }: Settings, runFolder: string): FileRef {
  const path = resolve(cwd, infile);
  const names = isFile(path) ? [] : attempt(() => readdirSync(dirname(path)));
  const twin = names?.find((name) => name.toLowerCase() === basename(path).toLowerCase());
  return fileAt(twin ? resolve(path, '..', twin) : path, runFolder);
}

/** The root, or one of the workspace's members. Without `candidates`, its settings say which files are read. */
export async function readPackage(
  config: Config,
  checkout: Checkout,
  member?: Member,
  candidates?: readonly Candidate[],
): Promise<Package> {
  const { settings: root, now } = config;
  const settings = member ? memberSettings(config, member) : root;
  candidates ??= listCandidates(settings, root.cwd, checkout.cache, member?.manifests);
  const changelog = changelogOf(settings, root.cwd);
  await checkout.tree.load([...candidates, changelog].map(({ path }) => path));
  const named = await readNamedFiles(candidates, checkout);
  const { files: found, broken } = await readFoundFiles(candidates, named, checkout);
  // A manifest names the package even where the tags give the version.
  const source = named.source ?? found.find(({ origin }) => origin !== 'copy');
  const description = await source?.updater.describe(source.text);
  const ecosystems = ecosystemsIn(settings.cwd, checkout.cache);
  const folder = folderAt(settings.cwd, checkout.cache, root.cwd);
  // The version is in another file than the manifest, which then has the name.
  const isBesideManifest =
    source?.origin === 'discovered' ||
    (source?.origin === 'detected' && dirname(source.namedPath) !== settings.cwd);
  const majors =
    member && settings.tagFormat?.includes('{{path}}')
      ? ecosystems.map((each) => each.majors?.(folder, basename(settings.cwd))).find(Boolean)
      : undefined;
  const manifestName = oneLine(
    member?.manifestName ??
      description?.name ??
      (isBesideManifest ? declaredName(ecosystems, folder) : undefined) ??
      relativePath(resolve(settings.cwd, majors?.only ? '../..' : '..'), settings.cwd),
  );
  const name = oneLine(member?.name ?? manifestName);
  const releaseRules = ecosystems
    .flatMap((each) => each.releaseRule?.(folder) ?? [])
    .filter(({ filename }) => !isLeftOut(settings, filename));
  const pkg: Package = {
    name,
    manifestName,
    path: relativePath(root.cwd, settings.cwd) || '.',
    settings,
    options: member?.options,
    isMember: member !== undefined,
    private: description?.private === true,
    ecosystems,
    releaseRules,
    versions: versionsFor(settings, now),
    tagFormat: settings.tagFormat
      ? { ...parseTagFormat(settings.tagFormat, tagValues(name, settings.cwd, majors)), majors }
      : { prefix: settings.lernaPackage ? `${settings.lernaPackage}@` : settings.tagPrefix, suffix: '' },
    ...named,
    passedOver: [],
    changelog,
  };
  if (found.length + broken.length === 0) return pkg;
  const compared = await compareWithTags(pkg, found, checkout);
  return { ...pkg, ...chooseVersionFiles(named, { ...compared, broken }, pkg.versions) };
}

/** The name in a manifest that leaves the version to another file. */
function declaredName(ecosystems: readonly Ecosystem[], folder: Folder): string | undefined {
  return folder
    .glob(ecosystems.flatMap(signsOf))
    .map((filename) =>
      attempt(() => folder.read(filename, (text) => new FormatUpdater({ filename }).describe(text).name)),
    )
    .find(Boolean);
}

/** What the placeholders of `tagFormat` stand for. The path is from git's root, as Go has it. */
export function tagValues(name: string, cwd: string, majors: Majors | undefined): Record<string, string> {
  return {
    name,
    unscoped: name.replace(/^@.*\//, ''),
    path: relativePath(foldersToGitRoot(cwd).at(-1) ?? cwd, majors?.only ? dirname(cwd) : cwd),
    folder: basename(cwd),
  };
}
