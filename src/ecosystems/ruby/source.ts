import type { Scalar } from '../../core/formats/format.js';
import { agreeing, bareScalar, ComputedVersion } from '../../core/formats/locate.js';
import { expressionAt, literalOf, spells, type Token } from '../../core/formats/syntax/source.js';
import { rememberLast } from '../../core/text/lazy.js';
import { rubyTokens } from './lexer.js';

export const rubyCode = rememberLast((text): Token[] => [...rubyTokens(text)]);

/** The expressions that are assigned to a constant or a local variable. */
export function assignedTo(code: readonly Token[], name: string): Token[][] {
  return code.flatMap((token, index) =>
    token.text === name && code[index - 1]?.text !== '.' ? valueAfter(code, index + 1) : [],
  );
}

/** What a gemspec gives as its name or version, with a variable of its own replaced by that one's value. */
export function specified(code: readonly Token[], attribute: 'name' | 'version'): Token[][] {
  const call = code.findIndex((_, index) => spells(code, index, 'Specification', '.', 'new'));
  const block = code.findIndex(
    (token, index) => index > call && /^(?:do|\{)$/.test(token.text) && code[index + 1]?.text === '|',
  );
  const receiver = call >= 0 && block >= 0 ? code[block + 2]?.text : undefined;
  const set = code.flatMap((token, index) =>
    spells(code, index, receiver ?? token.text, '.', attribute) ? valueAfter(code, index + 3) : [],
  );
  const values = set.length || call < 0 ? set : argumentOf(code, call + 3, attribute === 'name' ? 0 : 1);
  return values.flatMap((value) => {
    const own = value.length === 1 ? assignedTo(code, value[0]?.text ?? '') : [];
    return own.length ? own : [value];
  });
}

/** The string that an expression is, if it is no more than that. */
export function stringOf([token, more]: readonly Token[]): Scalar | undefined {
  if (token?.kind !== 'string' || more || token.text.includes('#{')) return undefined;
  if (!/^%[qQ]?\W[\w.+-]+\W$/.test(token.text)) return literalOf(token);
  const inner = bareScalar(token.text, token.text.slice(1).search(/\W/) + 2, token.text.length - 1);
  return { ...inner, start: token.start + inner.start, end: token.start + inner.end };
}

export function versionLiterals(values: readonly Token[][], what: string): readonly Scalar[] {
  const scalars = values.map((value) => {
    const scalar = stringOf(value);
    if (!scalar) throw new ComputedVersion(`${what} is worked out when the code runs`, value[0]?.start);
    return scalar;
  });
  return agreeing(scalars, what);
}

function valueAfter(code: readonly Token[], index: number): Token[][] {
  const sign = spells(code, index, '|', '|') ? index + 2 : index;
  const isAssignment = code[sign]?.text === '=' && !/^[=~>]$/.test(code[sign + 1]?.text ?? '');
  return isAssignment ? [unwrapped(expressionAt(code, sign + 1))] : [];
}

/** `Gem::Specification.new` also takes the name and the version as arguments. */
function argumentOf(code: readonly Token[], start: number, position: number): Token[][] {
  const rest = code.slice(code[start]?.text === '(' ? start + 1 : start);
  const end = rest.findIndex(({ text }) => /^(?:do|\{)$/.test(text));
  const list = rest.slice(0, Math.max(end, 0));
  const first = expressionAt(list, 0);
  const comma = list.findIndex(({ start: at, text }) => text === ',' && at >= (first.at(-1)?.end ?? 0));
  const value = position === 0 ? first : comma < 0 ? [] : expressionAt(list, comma + 1);
  return value.length ? [unwrapped(value)] : [];
}

/** An expression without what leaves its value as it is. */
function unwrapped(value: Token[]): Token[] {
  const guard = value.findIndex((_, index) => spells(value, index, 'unless', 'defined?'));
  if (guard > 0) return unwrapped(value.slice(0, guard));
  if (value.at(-2)?.text === '.' && /^(?:freeze|dup|to_s)$/.test(value.at(-1)?.text ?? ''))
    return unwrapped(value.slice(0, -2));
  const isWrapped =
    spells(value, 0, 'Gem', ':', ':', 'Version', '.', 'new', '(') && value.at(-1)?.text === ')';
  return isWrapped ? unwrapped(value.slice(7, -1)) : value;
}
