import { resolve } from 'node:path';
import type { Config, Settings } from '../../config/types.js';
import { ReleaseError } from '../../core/errors.js';
import { namesOfPackage, type Package, type Project, type Workspace } from '../../core/facts/project.js';
import { isListed } from '../../core/text/globs.js';
import { shellWord } from '../../core/text/shell.js';
import { groupBy, isRecord, toArray } from '../../core/text/values.js';
import { didYouMean } from '../../core/text/words.js';
import { tagName } from '../../core/versioning/tags.js';
import { warning } from '../../core/warnings.js';
import { gitName, isInside, matchesPath, realPath } from '../../system/files/paths.js';
import { folderAt, type Checkout } from '../checkout.js';
import { findDependencies, findSharedTables, type Submodule } from './dependencies.js';
import { readFixedPackage, outsidersOf } from './fixed.js';
import { mayBeProject } from './layout.js';
import { isReleased, readMembers, readRootMember, type ReadMember } from './member-packages.js';
import type { Member } from './members.js';

/** The workspace, and what it releases: each member, or in fixed mode all of them as one. */
export async function readWorkspace(
  config: Config,
  checkout: Checkout,
): Promise<Pick<Project, 'workspace' | 'packages' | 'warnings'>> {
  const { settings, given } = config;
  const rules = isRecord(settings.workspaces) ? settings.workspaces : {};
  const { mode = 'independent', dependents = 'always' } = rules;
  const found = await readMembers(config, checkout);
  const hasRoot = found.some(({ path, isPackage }) => path === '.' && isPackage);
  if (mode === 'independent' && found.length && !hasRoot)
    found.unshift(...toArray(await readRootMember(config, checkout, found)));
  const { outsiders = [], warnings = [] } =
    mode === 'fixed' ? await outsidersOf(config, found, checkout) : {};
  const members: Package[] = [];
  const folders = new Map<string, string>();
  const unversioned: string[] = [];
  const tags = await checkout.tags();
  // Modules whose tags are their versions have none before their first release.
  const isNew = mode === 'independent' && !found.some((member) => isReleased(member, tags));
  for (const member of found) {
    const { pkg, path, isSearched, tagFormat } = member;
    if (!member.isPackage || outsiders.includes(member)) continue;
    const hasVersion = isNew ? tagFormat !== undefined && mayBeProject(path) : isReleased(member, tags);
    const isWanted = pkg && (rules.private !== false || !pkg.private) && hasVersion;
    if (isWanted) members.push(pkg);
    else if (pkg && !pkg.private) unversioned.push(path);
    if (isWanted || !isSearched || !settings.packages)
      folders.set(path, realPath(resolve(settings.cwd, path)));
  }
  checkMembers(members, mode);
  for (const namesakes of groupBy(members, ({ name }) => name).values())
    for (const pkg of namesakes) pkg.hasNamesake = namesakes.length > 1;
  const root = folderAt(settings.cwd, checkout.cache, settings.cwd);
  const withManifests = [...new Set(['.', ...found.map(({ path }) => path)])];
  const submodules = submodulesAmong(found, members, settings.cwd);
  // A group's entry with a slash may be a folder, so what follows any `!` gets git's spelling.
  const withGitName = (pattern: string): string => pattern.replace(/[^!].*\/.*/s, root.gitName);
  const workspace: Workspace = {
    mode,
    dependents,
    members,
    folders,
    unversioned,
    groups: (rules.groups ?? []).map((patterns) =>
      groupOf(patterns.map(withGitName), members, found, settings.cwd),
    ),
    dependencies: findDependencies(settings.cwd, withManifests, members, root, submodules),
    sharedTables: mode === 'fixed' ? [] : findSharedTables(members, root),
    selected: selectedMembers(members, settings, mode),
  };
  if (mode === 'fixed')
    return { workspace, packages: [await readFixedPackage(config, members, checkout)], warnings };
  const unused = ['packageFiles', 'bumpFiles', 'path', 'tagPrefix'].filter(
    (name) =>
      (name in given.config || name in given.call) && !(name === 'tagPrefix' && members[0]?.path === '.'),
  );
  const message = `In independent mode these have no effect at the top of the config: ${unused.join(', ')}. Set them under \`packages\`.`;
  return { workspace, packages: members, warnings: unused.length ? [warning('UNUSED_OPTION', message)] : [] };
}

/** A member that isn't released may move all the same: as a module of the package around it, or with a version that they share. */
function submodulesAmong(found: readonly Member[], packages: readonly Package[], cwd: string): Submodule[] {
  const released = new Set(packages.map(({ path }) => path));
  return found
    .filter(({ path, manifestName }) => manifestName && !released.has(path))
    .flatMap(({ path, isPackage, manifests = [] }) => {
      const shared = manifests.find(({ key }) => key);
      const hasSameVersion = ({ source }: Package): boolean =>
        shared !== undefined && source?.namedPath === shared.filename && source.entry.key === shared.key;
      const parent = isPackage
        ? packages.find(hasSameVersion)
        : packages.findLast(({ settings }) => isInside(settings.cwd, resolve(cwd, path)));
      return parent ? [{ path, parent, isPart: !isPackage }] : [];
    });
}

function checkMembers(members: readonly Package[], mode: Workspace['mode']): void {
  if (members.length === 0) {
    throw new ReleaseError('INVALID_WORKSPACE', 'No workspace package with a version was found here.', {
      hint: "Run in the workspace's root, declare `packages`, or pass --no-workspaces.",
    });
  }
  const byTags = groupBy(mode === 'fixed' ? [] : members, ({ tagFormat }) =>
    tagName(tagFormat, tagFormat.majors?.only ? `${tagFormat.majors.only}.x` : '{{version}}'),
  );
  const [tags, twins] = [...byTags].find(([, group]) => group.length > 1) ?? [];
  if (!twins) return;
  const isSameName = twins[0]?.name === twins[1]?.name;
  const message = `${twins.map(({ path }) => path).join(' and ')} have the same ${isSameName ? 'name, and so the same ' : ''}tags, "${tags}".`;
  throw new ReleaseError('INVALID_WORKSPACE', message, {
    hint: isSameName
      ? 'Put {{path}} in tagFormat, or give one another `name` under `packages`.'
      : 'Put {{name}} in tagFormat.',
  });
}

/** A misspelled name would leave its package behind the group in silence. */
function groupOf(
  patterns: readonly string[],
  members: readonly Package[],
  found: readonly ReadMember[],
  cwd: string,
): Package[] {
  const isMatch = matchesPath.bind(undefined, cwd);
  const known = found.flatMap(({ pkg, name, manifestName, path }) =>
    [pkg?.name, name, manifestName, path].flatMap(toArray),
  );
  const unknown = patterns.find(
    (pattern) => !pattern.startsWith('!') && !isListed(known, [pattern], isMatch),
  );
  if (unknown === undefined) return members.filter((pkg) => isListed(namesOfPackage(pkg), patterns, isMatch));
  const message = `workspaces.groups: "${unknown}" matches no package.${didYouMean(unknown, known)}`;
  throw new ReleaseError('INVALID_WORKSPACE', message, { hint: 'Correct it, or take it out of the group.' });
}

function selectedMembers(
  members: readonly Package[],
  { package: names, cwd }: Settings,
  mode: Workspace['mode'],
): Set<Package> | undefined {
  const selected = toArray(names).map((name) => packageCalled(name, gitName(cwd, name), members));
  if (selected.length && mode === 'fixed') {
    const message = "--package can't narrow a workspace in fixed mode, where all packages have one version.";
    throw new ReleaseError('USAGE', message, { hint: 'Leave out --package.' });
  }
  return selected.length ? new Set(selected) : undefined;
}

function packageCalled(word: string, folder: string, members: readonly Package[]): Package {
  const byPath = members.filter(({ path }) => path === folder);
  const byName = members.filter(({ name }) => name === word);
  const byManifest = members.filter(({ manifestName }) => manifestName === word);
  const pkg = [byName, byPath, byManifest].find((found) => found.length === 1)?.[0];
  if (pkg) return pkg;
  if (byName.length)
    throw new ReleaseError('UNKNOWN_PACKAGE', `Several packages are called "${word}".`, {
      hint: `Give its folder: ${byName.map(({ path }) => shellWord(path)).join(' or ')}.`,
    });
  const names = members.map(({ name }) => name);
  const scoped = names.find((name) => name.endsWith(`/${word}`));
  const message = `The workspace has no package "${word}".${didYouMean(scoped ?? word, names)}`;
  throw new ReleaseError('UNKNOWN_PACKAGE', message, {
    hint: '`tagwright current --workspaces` lists the packages.',
  });
}
