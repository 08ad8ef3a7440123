import type { Splice } from '../text/spans.js';
import type { Scalar, Surroundings } from '../updaters/format.js';
import type { Dialect } from '../versioning/ranges.js';

/** What a manifest says that it needs. */
export interface Requirement {
  /** The name that the manifest uses. */
  key: string;
  /** The name of the package that is meant. */
  target: string;
  range: string;
  /** It is needed for development only, or on behalf of others. */
  dev: boolean;
  /** It can only mean the workspace's own package. Otherwise it does so if its range lets that in. */
  local: boolean;
  /** Where the range is written, if it is in this manifest. */
  scalar: Scalar | undefined;
}

/** A range that a release rewrites. */
export interface RangeChange {
  /** The way from the workspace's root to the manifest's folder; empty for the root. */
  holder: string;
  key: string;
  from: string;
  to: string;
}

/** A kind of workspace. Its functions are pure; `around` looks from the workspace's root. */
export interface Ecosystem {
  manifest: string;
  dialect: Dialect;
  /** Whether the range `*` still finds a member that is at a prerelease. */
  starTakesPrereleases(around: Surroundings): boolean;
  /** The folders of the members that the root declares. */
  members(around: Surroundings): string[];
  nameOf(text: string): string | undefined;
  /** A manifest's requirements on the packages that `isMember` knows. */
  requirements(
    text: string,
    holder: string,
    around: Surroundings,
    isMember: (name: string) => boolean,
  ): Requirement[];
  /** For a member whose version is kept in the root's manifest: its key there. */
  sharedVersionKey?(text: string): string | undefined;
  /** The root's lockfiles that repeat ranges. */
  lockfiles: Record<string, (text: string, changes: readonly RangeChange[]) => Splice[]>;
}
