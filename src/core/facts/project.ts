import type { Config, Options, Settings } from '../../config/types.js';
import type {
  DependencyRules,
  Ecosystem,
  ReleaseRule,
  Requirement,
  SharedTables,
} from '../../ecosystems/ecosystem.js';
import { ReleaseError } from '../errors.js';
import { toArray } from '../text/values.js';
import type { FileRef } from '../updaters/edit.js';
import { asEntry, type FileEntry, type Updater } from '../updaters/updater.js';
import type { TagFormat } from '../versioning/tags.js';
import type { Versions } from '../versioning/versions.js';
import type { Warning } from '../warnings.js';

/** What a run can release. A single package is a list of one. */
export interface Project extends Config {
  packages: Package[];
  workspace?: Workspace;
  notesFile: FileRef | undefined;
  warnings: Warning[];
}

/** Something with a version, a tag and a changelog of its own. */
export interface Package {
  name: string;
  /** What its package manager calls it, which `name` may override. */
  manifestName: string;
  /** Another package has the same name, so only its folder tells which is meant. */
  hasNamesake?: boolean;
  /** In fixed mode, the members that it stands for. */
  standsFor?: readonly Package[];
  /** Relative to the folder of the run. */
  path: string;
  /** Its `cwd` is the package's folder. */
  settings: Settings;
  /** What `packages` says about it. Packages without options of their own all read and write commits alike. */
  options: Options | undefined;
  /** It is one of a workspace's packages. */
  isMember: boolean;
  private: boolean;
  /** Those that have a manifest in its folder. */
  ecosystems: Ecosystem[];
  releaseRules: ReleaseRule[];
  versions: Versions;
  tagFormat: TagFormat;
  files: VersionFile[];
  /** The file that gives the current version. Without one, tags do. */
  source: VersionFile | undefined;
  /** The manifests that were found, and that the releases don't keep up. */
  passedOver: { file: VersionFile; isChanged: boolean }[];
  changelog: FileRef;
}

/** What a message needs to know of the package that it is about. */
export type NamedPackage = Pick<Package, 'isMember' | 'name'>;

/** A file that may hold the version. */
export interface Candidate {
  /** Absolute, with symbolic links followed. */
  path: string;
  /** Absolute, as it was named. Its lockfile is found from here. */
  namedPath: string;
  /** Its `filename` is relative to the folder of the run. */
  entry: FileEntry;
  /** A `detected` file is a manifest, a `discovered` one is named by a manifest, and a `copy` only repeats the version. */
  origin: 'user' | 'default' | 'detected' | 'discovered' | 'copy';
  /** It may give the current version. */
  isPackageFile: boolean;
}

export interface VersionFile extends Candidate {
  updater: Updater;
  text: string;
  /** As the file has it, whether or not it fits the scheme. */
  version: string;
  /** Nobody has named it, and its format has no room for a prerelease. */
  numbersOnly?: boolean;
}

export interface Workspace {
  mode: 'independent' | 'fixed';
  dependents: 'always' | 'out-of-range' | 'never';
  /** The members that have a version. */
  members: Package[];
  /** Every member's folder, with its absolute path once links are followed, for telling whose a file is. */
  folders: ReadonlyMap<string, string>;
  /** Those of them that are public, and that only the lack of a version keeps from being released. */
  unversioned: string[];
  /** The packages that share one version. */
  groups: Package[][];
  dependencies: Dependency[];
  /** The root's tables of dependencies, with the packages that use each entry. */
  sharedTables: { tables: SharedTables; users: ReadonlyMap<string, Package[]> }[];
  /** The members that `--package` names; undefined when the run isn't narrowed. */
  selected: ReadonlySet<Package> | undefined;
}

/** One manifest's requirement on a package of the same workspace. */
export interface Dependency extends Requirement {
  rules: DependencyRules;
  starMissesPrereleases: boolean;
  /** The way from the workspace's root to the manifest's folder; empty for the root. */
  manifestFolder: string;
  /** The file that has the range. */
  manifest: FileRef;
  /** The package that has the manifest. The root, or a member without a version, is none. */
  from: Package | undefined;
  to: Package;
}

/** Whether Tagwright has found the file by itself. */
export function isFound({ origin }: Candidate): boolean {
  return origin !== 'user' && origin !== 'default';
}

/** The packages that a release stands for: itself, or in fixed mode every member. */
export function membersOf(workspace: Workspace | undefined, pkg: Package): Package[] {
  return workspace?.mode === 'fixed' ? workspace.members : [pkg];
}

/** The packages that `--package` names, or all. */
export function chosenPackages({ packages, workspace }: Project): Package[] {
  return packages.filter((pkg) => workspace?.selected?.has(pkg) ?? true);
}

/** The chosen packages, and those that a release of them takes along. */
export function concernedPackages(project: Project, releases: readonly { pkg: Package }[]): Package[] {
  return [...new Set([...chosenPackages(project), ...releases.map(({ pkg }) => pkg)])];
}

/** The package's version files, with those that its releases pass over. */
export function allVersionFiles({ files, passedOver }: Package): VersionFile[] {
  return [...files, ...passedOver.map(({ file }) => file)];
}

/** The names of the targets that are on. */
export function targetNames({ targets }: Settings): string[] {
  return Object.entries(targets ?? {}).flatMap(([name, isOn]) => (isOn ? [name] : []));
}

/** The version that the package's files give, where they decide. */
export function versionInFiles({ source, versions, settings }: Package): string | undefined {
  return source && !settings.skip.files ? versions.require(source.version, source.entry.filename) : undefined;
}

/** The order of two versions as the package's own package manager has it. */
export function compareAsManagers({ ecosystems, versions }: Package, a: string, b: string): number {
  const orders = ecosystems.map(({ spelling }) => spelling?.compare?.(a, b));
  return orders.find((order) => order !== undefined) ?? versions.compare(a, b);
}

/** The root's settings, and in a workspace each member's. */
export function allSettings({ settings, workspace }: Project): Settings[] {
  return [settings, ...(workspace?.members.map((member) => member.settings) ?? [])];
}

/** In a workspace, a message starts with the name of the package that it is about. */
export function aboutPackage({ isMember, name }: NamedPackage, message: string): string {
  return isMember ? `${name}: ${message}` : message;
}

/** A `bumpFiles` that only leaves files out keeps the defaults. */
export function namesBumpFiles({ bumpFiles }: Settings): boolean {
  const entries = toArray(bumpFiles).map(asEntry);
  const onlyLeavesOut = entries.length > 0 && entries.every(({ filename }) => filename.startsWith('!'));
  return bumpFiles !== undefined && !onlyLeavesOut;
}

/** The words by which people and commits may name a package. */
export function namesOfPackage({ name, manifestName, path, hasNamesake, standsFor = [] }: Package): string[] {
  return [...(hasNamesake ? [] : [name, manifestName]), path, ...standsFor.flatMap(namesOfPackage)];
}

/** Runs work on one package, so that an error says which. */
export async function forPackage<T>(pkg: NamedPackage, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!pkg.isMember || !(error instanceof ReleaseError)) throw error;
    const { code, message, hint, cause } = error;
    throw new ReleaseError(code, aboutPackage(pkg, message), { hint, cause });
  }
}
