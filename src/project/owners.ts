import type { ReleaseFacts } from '../config/callbacks.js';
import type { Settings } from '../config/types.js';
import { tagName } from '../versioning/tags.js';
import type { Package } from './package.js';
import { membersOf, type Project } from './project.js';

/** A package's step from one version to another. */
export interface Move {
  pkg: Package;
  previousVersion: string;
  version: string;
  notes: string;
}

/** Settings that may have hooks, stamps or extra files, and the moves that those are for. */
export interface Owner {
  settings: Settings;
  moves: readonly Move[];
  /** The member's name; undefined for the root. */
  name?: string;
}

/** The root for all moves, and in a workspace each member for its own. */
export function ownersOf(project: Project, moves: readonly Move[]): Owner[] {
  const members = project.workspace
    ? moves.flatMap((move) =>
        membersOf(project, move.pkg).map(({ settings, name }) => ({ settings, name, moves: [move] })),
      )
    : [];
  return [{ settings: project.session.settings, moves }, ...members];
}

/** For several moves at once, each value is a list with spaces between. */
export function factsOf({ settings, moves, name }: Owner): ReleaseFacts {
  const each = (value: (move: Move) => string): string => moves.map(value).join(' ');
  return {
    name: name ?? each(({ pkg }) => pkg.name),
    version: each(({ version }) => version),
    previousVersion: each(({ previousVersion }) => previousVersion),
    tag: each(({ pkg, version }) => tagName(pkg.tagFormat, version)),
    notes: joinedNotes(moves),
    cwd: settings.cwd,
  };
}

/** One release's notes, or those of several, each under its package's name. */
export function joinedNotes(moves: readonly { pkg: Pick<Package, 'name'>; notes: string }[]): string {
  return moves.map(({ notes, pkg }) => (moves.length > 1 ? `# ${pkg.name}\n\n${notes}` : notes)).join('\n');
}
