import type { Located } from '../../core/formats/format.js';
import { holdingOnly } from '../../core/formats/holding.js';
import { isStrictSemver } from '../../core/versioning/semver.js';

/** Hex, where Elixir and Gleam publish, takes SemVer and nothing else. */
export function forHex(located: Located | undefined): Located | undefined {
  return holdingOnly(located, isStrictSemver, 'Hex needs three numbers without leading zeros.');
}
