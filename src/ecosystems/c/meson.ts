import type { Format } from '../../core/formats/format.js';
import { atScalars, ComputedVersion } from '../../core/formats/locate.js';
import {
  expressionAt,
  keywordValues,
  literalOf,
  nesting,
  PYTHON,
  spells,
  tokens,
  type Token,
} from '../../core/formats/syntax/source.js';
import { SyntaxProblem } from '../../core/text/spans.js';

export const meson: Format<'meson'> = {
  type: 'meson',
  matches: (name) => name === 'meson.build',

  locate(text) {
    const [first, more] = versionIn(text);
    if (!first) return undefined;
    const literal = more ? undefined : literalOf(first);
    if (!literal) throw new ComputedVersion('the version is worked out when Meson runs', first.start);
    return atScalars(text, [literal]);
  },

  describe: (text) => ({ name: literalOf(projectCall(text)[2])?.value?.toString() }),
};

/** The file in `version: files('VERSION')`. */
export function fileReadByMeson(text: string): string | undefined {
  const value = versionIn(text);
  const isOneFile = spells(value, 0, 'files', '(') && value.length === 4;
  return isOneFile ? literalOf(value[2])?.value?.toString() : undefined;
}

function versionIn(text: string): Token[] {
  const [value = [], other] = keywordValues(projectCall(text), 'version');
  if (other) throw new SyntaxProblem('"version" appears more than once', other[0]?.start);
  return value;
}

/** It is the first statement, if there is one. Meson's comments and strings are Python's. */
function projectCall(text: string): Token[] {
  const call = expressionAt([...tokens(text, PYTHON)], 0);
  if (!spells(call, 0, 'project', '(')) return [];
  if (call.reduce((depth, token) => depth + nesting(token), 0) > 0)
    throw new SyntaxProblem('"(" is never closed', call[1]?.start);
  return call;
}
