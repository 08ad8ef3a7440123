import { ReleaseError } from '../errors.js';
import { groupBy, isRecord, toArray } from '../text/values.js';
import { didYouMean } from '../text/words.js';
import { findLinks, type Link } from './links.js';
import { findMembers, memberSettings } from './members.js';
import { loadPackage, type Package, type View } from './package.js';
import type { Session } from './session.js';
import { surroundings } from './surroundings.js';
import { listCandidates } from './candidates.js';

export interface Workspace {
  mode: 'independent' | 'fixed';
  dependents: 'always' | 'out-of-range' | 'never';
  /** The members that have a version. */
  members: Package[];
  /** Every member's folder, for telling whose a file is. */
  folders: string[];
  links: Link[];
  /** The members that `--package` names; undefined when the run isn't narrowed. */
  selected: ReadonlySet<Package> | undefined;
}

/** The workspace, and what it releases: each member, or in fixed mode all of them as one. */
export async function loadWorkspace(
  session: Session,
  view: View,
): Promise<{ workspace: Workspace; packages: Package[] }> {
  const { settings } = session;
  const { mode = 'independent', dependents = 'always' } = isRecord(settings.workspaces)
    ? settings.workspaces
    : {};
  const around = surroundings(settings.cwd, view.snapshot, settings.cwd);
  const found = findMembers(settings, around);
  await view.tree.loadAll();
  const members: Package[] = [];
  for (const member of found.filter(({ leftOut }) => !leftOut)) {
    const own = memberSettings(session, member);
    const pkg = await loadPackage(
      session,
      own,
      listCandidates(own, settings.cwd, member.manifests),
      view,
      member,
    );
    // A member with no version isn't published. One that is declared may go by its tags.
    if (pkg.source ?? member.options) members.push(pkg);
  }
  checkMembers(members, mode);
  const folders = found.map(({ path }) => path);
  const links = findLinks(settings.cwd, [...new Set(['.', ...folders])], members, around);
  const workspace: Workspace = {
    mode,
    dependents,
    members,
    folders,
    links,
    selected: select(members, toArray(settings.package), mode),
  };
  if (mode === 'fixed') return { workspace, packages: [await asOne(session, members, view)] };
  const unused = (['packageFiles', 'bumpFiles', 'path', 'tagPrefix'] as const).filter(
    (name) => name in session.given.config || name in session.given.call,
  );
  if (unused.length)
    session.reporter.warn(
      `In independent mode the root isn't released, so these have no effect: ${unused.join(', ')}. Set them under \`packages\`.`,
    );
  return { workspace, packages: members };
}

/** The root, with every member's files as its own and the highest of their versions. */
async function asOne(session: Session, members: readonly Package[], view: View): Promise<Package> {
  const { settings } = session;
  const root = await loadPackage(session, settings, listCandidates(settings, settings.cwd), view);
  const all = [root, ...members];
  const versionOf = ({ version, entry }: NonNullable<Package['source']>): string =>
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
  throw new ReleaseError(
    'INVALID_WORKSPACE',
    `${twins[1].map(({ path }) => path).join(' and ')} have the same ${sameName ? 'name' : 'tags'}, "${twins[0]}".`,
    {
      hint: sameName
        ? 'Rename one, or give it another `name` under `packages`.'
        : 'Put {{name}} in tagFormat.',
    },
  );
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
    throw new ReleaseError(
      'UNKNOWN_PACKAGE',
      `The workspace has no package "${name}".${didYouMean(name, known)}`,
      { hint: '`tagwright current` lists the packages.' },
    );
  });
  if (selected.length && mode === 'fixed') {
    throw new ReleaseError(
      'USAGE',
      "--package can't narrow a workspace in fixed mode, where all packages have one version.",
      { hint: 'Leave out --package.' },
    );
  }
  return selected.length ? new Set(selected) : undefined;
}
