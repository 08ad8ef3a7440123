import type { Located } from './format.js';
import { CannotHold } from './locate.js';

/** A place that refuses the versions which the file's own tool would reject. */
export function holdingOnly(
  located: Located | undefined,
  fits: (version: string) => boolean,
  rule: string,
): Located | undefined {
  return (
    located && {
      ...located,
      rewrite(version) {
        if (fits(version)) return located.rewrite(version);
        throw new CannotHold(
          version,
          `${rule} Choose a version or a \`scheme\` that fits, or leave the file alone with "!path" in bumpFiles.`,
        );
      },
    }
  );
}
