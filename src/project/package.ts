import { basename, resolve } from 'node:path';
import { releaseSections } from '../changelog/document.js';
import type { Options, Settings } from '../config/types.js';
import { realPath, relativePath } from '../files/paths.js';
import type { Snapshot } from '../files/read.js';
import type { WorkingTree } from '../git/status.js';
import { versionsFor } from '../versioning/schemes.js';
import { parseTagFormat, type TagFormat } from '../versioning/tags.js';
import type { Versions } from '../versioning/versions.js';
import type { Member } from './members.js';
import type { Session } from './session.js';
import type { Candidate } from './candidates.js';
import { readVersionFiles, type VersionFile } from './version-files.js';

/** Something with a version, a tag and a changelog of its own. */
export interface Package {
  name: string;
  /** Relative to the folder of the run. */
  path: string;
  /** Its `cwd` is the package's folder. */
  settings: Settings;
  /** What `packages` says about it. Packages without options of their own all read and write commits alike. */
  options: Options | undefined;
  /** It is one of a workspace's packages. */
  isMember: boolean;
  private: boolean;
  versions: Versions;
  tagFormat: TagFormat;
  files: VersionFile[];
  /** The file that gives the current version. Without one, tags do. */
  source: VersionFile | undefined;
  changelog: { path: string; name: string };
}

/** The files as one plan sees them. */
export interface View {
  snapshot: Snapshot;
  tree: WorkingTree;
}

export function changelogPath({ cwd, infile }: Settings): string {
  return realPath(resolve(cwd, infile));
}

/** The releases that the package's changelog has, newest first, each with its text. */
export function writtenReleases(
  { changelog, versions }: Package,
  { snapshot }: View,
): { version: string | undefined; text: string }[] {
  const text = snapshot.text(changelog.path, changelog.name) ?? '';
  return releaseSections(text, (word) => versions.isValid(word)).map(({ version, start, end }) => ({
    version,
    text: text.slice(start, end),
  }));
}

export async function loadPackage(
  session: Session,
  settings: Settings,
  candidates: readonly Candidate[],
  view: View,
  member?: Pick<Member, 'name' | 'options'>,
): Promise<Package> {
  const { files, source } = await readVersionFiles(candidates, view.snapshot, view.tree);
  const description = await source?.updater.describe(source.text);
  const name = member?.name ?? description?.name ?? basename(settings.cwd);
  const fromRun = (path: string): string => relativePath(session.settings.cwd, path);
  return {
    name,
    path: fromRun(settings.cwd) || '.',
    settings,
    options: member?.options,
    isMember: member !== undefined,
    private: description?.private === true,
    versions: versionsFor(settings, session.now),
    tagFormat: tagFormatOf(settings, name),
    files,
    source,
    changelog: { path: changelogPath(settings), name: fromRun(resolve(settings.cwd, settings.infile)) },
  };
}

function tagFormatOf({ tagFormat, lernaPackage, tagPrefix }: Settings, name: string): TagFormat {
  return tagFormat
    ? parseTagFormat(tagFormat, name)
    : { prefix: lernaPackage ? `${lernaPackage}@` : tagPrefix, suffix: '' };
}
