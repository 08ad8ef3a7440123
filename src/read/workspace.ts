import type { Config } from '../config/types.js';
import { ReleaseError } from '../errors.js';
import type { Package, Project, VersionFile, Workspace } from '../facts/project.js';
import { groupBy, isRecord, toArray } from '../text/values.js';
import { didYouMean } from '../text/words.js';
import { warning } from '../warnings.js';
import { listCandidates } from './candidates.js';
import { folderAt, type Checkout } from './checkout.js';
import { findDependencies } from './dependencies.js';
import { findMembers, memberSettings } from './members.js';
import { readPackage } from './package.js';

/** The workspace, and what it releases: each member, or in fixed mode all of them as one. */
export async function readWorkspace(
  config: Config,
  checkout: Checkout,
): Promise<Pick<Project, 'workspace' | 'packages' | 'warnings'>> {
  const { settings, given } = config;
  const { mode = 'independent', dependents = 'always' } = isRecord(settings.workspaces)
    ? settings.workspaces
    : {};
  const root = folderAt(settings.cwd, checkout.cache, settings.cwd);
  const found = findMembers(settings, root, checkout.cache);
  await checkout.tree.loadAll();
  const members: Package[] = [];
  for (const member of found.filter(({ leftOut }) => !leftOut)) {
    const own = memberSettings(config, member);
    const pkg = await readPackage(
      config,
      own,
      listCandidates(own, settings.cwd, checkout.cache, member.manifests),
      checkout,
      member,
    );
    // A member with no version isn't published. One that is declared may go by its tags.
    if (pkg.source ?? member.options) members.push(pkg);
  }
  checkMembers(members, mode);
  const folders = found.map(({ path }) => path);
  const dependencies = findDependencies(settings.cwd, [...new Set(['.', ...folders])], members, root);
  const selected = select(members, toArray(settings.package), mode);
  const workspace: Workspace = { mode, dependents, members, folders, dependencies, selected };
  if (mode === 'fixed')
    return { workspace, packages: [await asOne(config, members, checkout)], warnings: [] };
  const unused = ['packageFiles', 'bumpFiles', 'path', 'tagPrefix'].filter(
    (name) => name in given.config || name in given.call,
  );
  const message = `In independent mode the root isn't released, so these have no effect: ${unused.join(', ')}. Set them under \`packages\`.`;
  return { workspace, packages: members, warnings: unused.length ? [warning('UNUSED_OPTION', message)] : [] };
}

/** The root, with every member's files as its own and the highest of their versions. */
async function asOne(config: Config, members: readonly Package[], checkout: Checkout): Promise<Package> {
  const { settings } = config;
  const root = await readPackage(
    config,
    settings,
    listCandidates(settings, settings.cwd, checkout.cache),
    checkout,
  );
  const all = [root, ...members];
  const versionOf = ({ version, entry }: VersionFile): string =>
    root.versions.require(version, entry.filename);
  const [source] = all
    .flatMap((pkg) => pkg.source ?? [])
    .sort((a, b) => root.versions.compare(versionOf(b), versionOf(a)));
  return {
    ...root,
    source,
    files: all.flatMap((pkg) => (pkg.settings.skip.files ? [] : pkg.files)),
    private: members.every((member) => member.private),
  };
}

function checkMembers(members: readonly Package[], mode: Workspace['mode']): void {
  if (members.length === 0) {
    throw new ReleaseError('INVALID_WORKSPACE', 'No workspace package with a version was found here.', {
      hint: 'Run in the root of an npm, pnpm, Yarn or Cargo workspace, declare `packages`, or pass --no-workspaces.',
    });
  }
  const twinsBy = (keyOf: (pkg: Package) => string): [string, Package[]] | undefined =>
    [...groupBy(members, keyOf)].find(([, group]) => group.length > 1);
  const sameName = twinsBy(({ name }) => name);
  const twins =
    sameName ??
    (mode === 'fixed'
      ? undefined
      : twinsBy(({ tagFormat }) => `${tagFormat.prefix}{{version}}${tagFormat.suffix}`));
  if (!twins) return;
  const message = `${twins[1].map(({ path }) => path).join(' and ')} have the same ${sameName ? 'name' : 'tags'}, "${twins[0]}".`;
  throw new ReleaseError('INVALID_WORKSPACE', message, {
    hint: sameName ? 'Rename one, or give it another `name` under `packages`.' : 'Put {{name}} in tagFormat.',
  });
}

function select(
  members: readonly Package[],
  names: readonly string[],
  mode: Workspace['mode'],
): Set<Package> | undefined {
  const selected = names.map((name) => {
    const pkg =
      members.find((member) => member.name === name) ??
      members.find((member) => member.path === name.replace(/^\.\/|\/$/g, ''));
    if (pkg) return pkg;
    const known = members.map((member) => member.name);
    const message = `The workspace has no package "${name}".${didYouMean(name, known)}`;
    throw new ReleaseError('UNKNOWN_PACKAGE', message, { hint: '`tagwright current` lists the packages.' });
  });
  if (selected.length && mode === 'fixed') {
    const message = "--package can't narrow a workspace in fixed mode, where all packages have one version.";
    throw new ReleaseError('USAGE', message, { hint: 'Leave out --package.' });
  }
  return selected.length ? new Set(selected) : undefined;
}
