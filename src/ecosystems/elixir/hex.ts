import type { Located } from '../../formats/format.js';
import { holdingOnly } from '../../formats/locate.js';

const NUMBER = String.raw`(?:0|[1-9]\d*)`;
const ID = String.raw`(?:${NUMBER}|\d*[a-z-][a-z\d-]*)`;
const SEMVER = new RegExp(
  String.raw`^${NUMBER}(?:\.${NUMBER}){2}(?:-${ID}(?:\.${ID})*)?(?:\+[a-z\d.-]+)?$`,
  'i',
);

/** Hex, where Elixir and Gleam publish, takes SemVer and nothing else. */
export function forHex(located: Located | undefined): Located | undefined {
  return holdingOnly(
    located,
    SEMVER,
    'Hex needs three numbers without leading zeros. Choose a scheme that gives them.',
  );
}
