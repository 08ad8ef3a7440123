import type { Located } from '../../formats/format.js';
import { CannotHold } from '../../formats/locate.js';

const NUMBER = String.raw`(?:0|[1-9]\d*)`;
const ID = String.raw`(?:${NUMBER}|\d*[a-z-][a-z\d-]*)`;
const SEMVER = new RegExp(
  String.raw`^${NUMBER}(?:\.${NUMBER}){2}(?:-${ID}(?:\.${ID})*)?(?:\+[a-z\d.-]+)?$`,
  'i',
);

/** Hex, where Elixir and Gleam publish, takes SemVer and nothing else. */
export function forHex(located: Located | undefined): Located | undefined {
  return (
    located && {
      ...located,
      rewrite(version) {
        if (SEMVER.test(version)) return located.rewrite(version);
        throw new CannotHold(
          version,
          'Hex needs three numbers without leading zeros. Choose a scheme that gives them.',
        );
      },
    }
  );
}
