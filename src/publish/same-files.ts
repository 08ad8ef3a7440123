import { join } from 'node:path';
import type { Parcel } from '../ecosystems/registry.js';
import { ReleaseError } from '../errors.js';
import { relativePath } from '../files/paths.js';
import { differencesFrom } from '../git/diff.js';
import { ownerFinder } from '../read/ownership.js';
import { someOf } from '../text/words.js';
import type { Delivery, Outlet } from './delivery.js';

/** CI writes a login into these, and none of them is ever packed. */
const SETTINGS = /(?:^|\/)(?:\.npmrc|\.yarnrc(?:\.yml)?|\.cargo\/config(?:\.toml)?)$/;

/** Refuses a package whose files aren't those of its tag. Before the release is made, they must be HEAD's but for what it writes. */
export async function requireTagsFiles(
  { project, repository, git }: Outlet,
  { subject, pkg }: Delivery,
  parcel: Parcel,
): Promise<void> {
  const { workspace, settings, notesFile } = project;
  const ownerOf =
    workspace && pkg.isMember ? ownerFinder(workspace, repository.root, settings.cwd) : () => pkg;
  const isOwn = (path: string): boolean => ownerOf(path) === pkg && !SETTINGS.test(path);
  const inFolder = (path: string): string => relativePath(parcel.folder, join(repository.root, path));
  const { changed, untracked } = await differencesFrom(
    repository,
    subject.commit ?? git.head,
    relativePath(repository.root, parcel.folder),
  );
  const strays = untracked.filter(isOwn).map(inFolder);
  const packed = new Set(strays.length ? await parcel.contents?.() : []);
  const isReleased = (path: string): boolean =>
    [...pkg.files, pkg.changelog].some((file) => file.path === join(repository.root, path));
  const mayChange = (name: string): boolean =>
    !subject.commit && isReleased(relativePath(repository.root, join(parcel.folder, name)));
  const differing = [
    ...changed.filter(isOwn).map(inFolder),
    ...strays.filter((name) => packed.has(name)),
  ].filter((name) => !mayChange(name));
  if (differing.length === 0) return;
  const isElsewhere = subject.commit !== undefined && subject.commit !== git.head;
  const isNotes = notesFile && differing.includes(relativePath(parcel.folder, notesFile.path));
  throw new ReleaseError(
    'DIRTY_FILE',
    `${parcel.name} can't be published from files that differ from those of ${subject.tag}: ${someOf(differing)}.`,
    {
      hint: isElsewhere
        ? `Run \`git switch --detach ${subject.commit?.slice(0, 12)}\`, build, and publish from there.`
        : `Stash or remove those changes, or let git ignore ${isNotes ? 'the notes file' : 'the files that a build makes'}.`,
    },
  );
}
