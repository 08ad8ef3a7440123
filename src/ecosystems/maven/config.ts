import type { Scalar } from '../../core/formats/format.js';
import { agreeing, bareScalar } from '../../core/formats/locate.js';

export const CONFIG_FILE = '.mvn/maven.config';

/** What the arguments in maven.config set a property to. */
export function definitions(text: string, property: string): readonly Scalar[] {
  // A comment, or a definition in its short or long form.
  const found = text.matchAll(
    /^[ \t]*#.*|(?<!\S)["']?(?:-D\s*|--define(?:=|\s+))["']?([^\s="']+)=["']?([^\s"']+)/dgm,
  );
  return agreeing(
    Array.from(found).flatMap(({ 1: name, indices }) =>
      name === property && indices?.[2] ? [bareScalar(text, ...indices[2])] : [],
    ),
    `-D${property}`,
  );
}
