import type { Scalar } from '../../core/formats/format.js';
import { agreeing, ComputedVersion } from '../../core/formats/locate.js';
import {
  literalOf,
  PYTHON,
  statements,
  type Statement,
  type Token,
} from '../../core/formats/syntax/source.js';

const VARIABLES = ['__version__', 'VERSION', 'version'];

/** `setup(version=…)`, directly or through a variable, else a variable with one of the usual names. */
export function inSource(text: string, filename: string): readonly Scalar[] {
  const all = statements(text, PYTHON);
  const argumentOf = (call: string, name: string): Statement | undefined =>
    all.find(
      ({ tokens: [first, sign], within }) =>
        within.join() === call && first?.text === name && sign?.text === '=',
    );
  // The arguments may be gathered first, for `setup(**arguments)`.
  const argument =
    argumentOf('setup', 'version') ?? (argumentOf('dict', 'name') && argumentOf('dict', 'version'));
  const [, , value, more] = filename === 'setup.py' ? (argument?.tokens ?? []) : [];
  if (more) return [];
  const direct = literalOf(value);
  if (direct) return [direct];
  const names = value ? [value.text] : VARIABLES;
  return names.map((name) => assigned(unindented(all, text), name)).find((found) => found.length > 0) ?? [];
}

/** The literals assigned to a variable: `a = 1`, `a: int = 1` or `a = b = 1`. */
export function assigned(all: readonly Statement[], name: string): readonly Scalar[] {
  const own = all.filter(({ tokens, within }) => within.length === 0 && assigns(tokens, name));
  const scalars = own.flatMap(({ tokens }) => assignedLiteral(tokens) ?? []);
  return agreeing(scalars, name);
}

function unindented(all: readonly Statement[], text: string): Statement[] {
  return all.filter(({ tokens }) => !/[ \t]/.test(text.charAt((tokens[0]?.start ?? 0) - 1)));
}

/** The literals of one variable. An indented one is only a fallback where another branch works the version out. */
export function inVariable(text: string, name: string): readonly Scalar[] {
  const all = statements(text, PYTHON);
  const atTop = assigned(unindented(all, text), name);
  if (atTop.length) return atTop;
  const computed = all.find(
    ({ tokens, within }) => within.length === 0 && assigns(tokens, name) && !assignedLiteral(tokens),
  );
  if (computed)
    throw new ComputedVersion(`${name} is worked out when the code runs`, computed.tokens[0]?.start);
  return assigned(all, name);
}

/** Where a module has a name from: `from .a import b as name`, or `name = b`, which has no `module`. */
export function originOf(text: string, name: string): { module?: string; name: string } | undefined {
  const all = statements(text, PYTHON);
  if (assigned(unindented(all, text), name).length) return undefined;
  let module: string | undefined;
  let starred: string | undefined;
  for (const { tokens, within } of all) {
    const words = tokens.map((token) => token.text);
    const keyword = words[0] === 'from' ? words.indexOf('import') : -1;
    if (keyword > 0) module = words.slice(1, keyword).join('');
    // Commas and brackets split one import into several statements, so only a new line ends it.
    else if (within.length === 0 && !/,[\s\\]*$/.test(text.slice(0, tokens[0]?.start).slice(-200)))
      module = undefined;
    const [first = '', second, third] = words.slice(keyword + 1);
    if (module !== undefined) {
      if ((second === 'as' ? third : first) === name) return { module, name: first };
      if (first === '*') starred = module;
    } else if (within.length === 0 && assigns(tokens, name)) {
      return words.at(-2) === '=' && tokens.at(-1)?.kind === 'word'
        ? { name: words.at(-1) ?? '' }
        : undefined;
    }
  }
  return starred === undefined ? undefined : { module: starred, name };
}

function assigns(tokens: readonly Token[], name: string): boolean {
  return tokens.some(
    (token, index) =>
      token.text === name &&
      (index === 0 || tokens[index - 1]?.text === '=') &&
      /^[=:]$/.test(tokens[index + 1]?.text ?? ''),
  );
}

function assignedLiteral(tokens: readonly Token[]): Scalar | undefined {
  return tokens.at(-2)?.text === '=' ? literalOf(tokens.at(-1)) : undefined;
}
