import type { HookContext } from '../config/callbacks.js';
import type { Settings } from '../config/types.js';
import { escapeInline } from '../core/changelog/markdown.js';
import { membersOf, type NamedPackage, type Package, type Project } from '../core/facts/project.js';
import type { Level } from '../core/versioning/scheme.js';
import { tagName } from '../core/versioning/tags.js';

/** A package's step from one version to another. */
export interface VersionChange {
  pkg: Package;
  previousVersion: string;
  version: string;
  notes: string;
  level?: Level | undefined;
  /** No file or tag had a version, so `previousVersion` is only assumed. */
  isAssumed?: boolean;
}

/** The previous version that hooks and results give. A first version that someone has named has none but itself. */
export function shownPreviousVersion({ previousVersion, version, level, isAssumed }: VersionChange): string {
  return isAssumed && !level ? version : previousVersion;
}

/** Settings that may have hooks, stamps or extra files, and the releases that those are for. */
export interface Scope {
  settings: Settings;
  releases: readonly VersionChange[];
  /** The member's name; undefined for the root. */
  name?: string;
}

/** The root for all releases, and in a workspace each member for its own. */
export function scopesOf({ settings, workspace }: Project, releases: readonly VersionChange[]): Scope[] {
  const members = (workspace ? releases : []).flatMap((release) =>
    membersOf(workspace, release.pkg).map(({ settings, name }) => ({ settings, name, releases: [release] })),
  );
  return [{ settings, releases }, ...members];
}

/** The package that a message about this scope starts with, if any. */
export function ownerOf({ name }: Scope): NamedPackage {
  return { isMember: name !== undefined, name: name ?? '' };
}

/** For several releases at once, each value is a list with spaces between. */
export function hookContext({ settings, releases, name }: Scope): HookContext {
  const each = (value: (release: VersionChange) => string): string => releases.map(value).join(' ');
  return {
    name: name ?? each(({ pkg }) => pkg.name),
    version: each(({ version }) => version),
    previousVersion: each(shownPreviousVersion),
    tag: each(({ pkg, version }) => tagName(pkg.tagFormat, version)),
    notes: joinedNotes(releases),
    cwd: settings.cwd,
  };
}

/** One release's notes, or those of several, each under its package's name. */
export function joinedNotes(releases: readonly { pkg: Pick<Package, 'name'>; notes: string }[]): string {
  return releases
    .map(({ notes, pkg }) => (releases.length > 1 ? `# ${escapeInline(pkg.name)}\n\n${notes}` : notes))
    .join('\n');
}

/** What a command gets in its environment. */
export function hookVariables(
  context: Omit<HookContext, 'notes' | 'cwd'>,
  notesFile: string,
): Record<string, string> {
  return {
    TAGWRIGHT_VERSION: context.version,
    TAGWRIGHT_PREVIOUS_VERSION: context.previousVersion,
    TAGWRIGHT_TAG: context.tag,
    TAGWRIGHT_PACKAGE: context.name,
    TAGWRIGHT_NOTES_FILE: notesFile,
  };
}
