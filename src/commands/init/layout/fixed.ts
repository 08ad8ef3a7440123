import type { Options } from '../../../config/types.js';
import type { Package } from '../../../core/facts/project.js';
import { maven } from '../../../ecosystems/maven/index.js';
import type { ProjectReader } from '../project-reader.js';
import { withEntries } from './independent.js';
import { tagOptions, type VersionTag } from './tag-style.js';

/** The options under which the members share the version of these releases. */
export async function fixedLayout(
  reader: ProjectReader,
  members: readonly Package[],
  releases: readonly VersionTag[],
): Promise<Options> {
  const along = members.filter((pkg) => goesAlong(pkg, releases));
  const leavesPrivate =
    reader.oldTools[0]?.releasesPrivate === false || (along.length > 0 && !along.some((pkg) => pkg.private));
  const apart = members.filter(
    (pkg) => pkg.private && (leavesPrivate || (along.length > 0 && !along.includes(pkg))),
  );
  const options: Options = {
    workspaces: { mode: 'fixed', ...(leavesPrivate && apart.length > 0 && { private: false }) },
    ...tagOptions(releases),
  };
  // A release would warn of a public member that the tags have never followed, until the config leaves it out.
  const joined = (await reader.project(options).catch(() => undefined))?.workspace?.members ?? members;
  const outsiders = members.filter((pkg) => !pkg.private && !joined.some(({ path }) => path === pkg.path));
  const leftOut = [...(leavesPrivate ? [] : apart), ...outsiders];
  return { ...options, ...withEntries(Object.fromEntries(leftOut.map(({ path }) => [path, false]))) };
}

/** Whether the member has the version of one of the recent releases. */
export function goesAlong({ source }: Package, releases: readonly VersionTag[]): boolean {
  return releases.slice(0, 7).some(({ version }) => version === source?.version);
}

/** Crates that all inherit the root's version, and modules that follow their parent's, are one package. */
export function isOneBuild(reader: ProjectReader, { source }: Package, members: readonly Package[]): boolean {
  const followers = source?.updater.followers(source.text, reader.folder) ?? [];
  const isModule = ({ source: own, ecosystems }: Package): boolean =>
    own?.version === source?.version &&
    ecosystems.includes(maven) &&
    followers.some(({ filename }) => filename === own?.entry.filename);
  return members.every((pkg) => pkg.source?.path === source?.path || isModule(pkg));
}
