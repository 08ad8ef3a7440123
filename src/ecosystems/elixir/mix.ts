import { posix } from 'node:path';
import type { Format, Located, Scalar } from '../../core/formats/format.js';
import { agreeing, atScalars, ComputedVersion, holdingOnly } from '../../core/formats/locate.js';
import {
  expressionAt,
  keywordValues,
  literalOf,
  spells,
  type Token,
} from '../../core/formats/syntax/source.js';
import { isStrictSemver } from '../../core/versioning/semver.js';
import { elixirTokens } from './lexer.js';

const ONLY_READS = /^(?:[.,()|>]|File|read!|String|trim|trim_trailing|Path|join|expand|__DIR__)$/;
/** How many attributes and functions may stand between project/0 and a value. They may also go round in a circle. */
const MOST_STEPS = 4;

export const mixFile: Format<'elixir'> = {
  type: 'elixir',
  matches: (name) => name === 'mix.exs',

  locate(text, { key = 'version' }) {
    const scalars = projectValues(text, key).map((value) => {
      const scalar = stringOf(value);
      if (!scalar) throw new ComputedVersion('the version is worked out when Mix runs', value[0]?.start);
      return scalar;
    });
    return forHex(atScalars(text, agreeing(scalars, 'the version')));
  },

  describe(text) {
    const [[colon, atom] = []] = projectValues(text, 'app');
    return { name: colon?.text === ':' ? atom?.text : undefined };
  },
};

/** Hex, where Elixir and Gleam publish, takes SemVer and nothing else. */
export function forHex(located: Located | undefined): Located | undefined {
  return holdingOnly(located, isStrictSemver, 'Hex needs three numbers without leading zeros.');
}

/** The file of a version that is only read from one, such as `"VERSION" |> File.read!() |> String.trim()`. */
export function fileReadByMix(text: string): string | undefined {
  const [value = [], other] = projectValues(text, 'version');
  const parts = value.filter(({ kind }) => kind === 'string').map((token) => stringOf([token])?.value);
  const reads =
    value.some((token) => token.text === 'read!') &&
    value.every((token) => token.kind === 'string' || ONLY_READS.test(token.text));
  return reads && !other && parts.length && !parts.includes(undefined)
    ? posix.join(...parts.map(String))
    : undefined;
}

function projectValues(text: string, key: string): Token[][] {
  const code = [...elixirTokens(text)];
  return keywordValues(bodyOf(code, 'project'), key).flatMap((value) => resolved(code, value, MOST_STEPS));
}

/** The tokens from a function's `do` to the next definition. */
function bodyOf(code: readonly Token[], name: string): Token[] {
  const isDefinition = ({ text }: Token): boolean => /^def(?:p|module)?$/.test(text);
  const start = code.findIndex((token, index) => isDefinition(token) && code[index + 1]?.text === name);
  const rest = start < 0 ? [] : code.slice(start + 2);
  const opener = rest.findIndex(({ text }) => text === 'do');
  const end = rest.findIndex(isDefinition);
  return rest.slice(opener + (spells(rest, opener, 'do', ':') ? 2 : 1), end < 0 ? undefined : end);
}

/** Replaces a module attribute, or a call of a function that is one expression, by what it stands for. */
function resolved(code: readonly Token[], value: Token[], steps: number): Token[][] {
  const [, name] = /^(@?[a-z_]\w*)(?:\(\))?$/.exec(value.map(({ text }) => text).join('')) ?? [];
  if (!name || steps === 0) return [value];
  const values = name.startsWith('@') ? attributeValues(code, name) : onlyExpression(bodyOf(code, name));
  return values.length ? values.flatMap((each) => resolved(code, each, steps - 1)) : [value];
}

function attributeValues(code: readonly Token[], name: string): Token[][] {
  return code.flatMap((token, index) => {
    const next = code[index + 1];
    // Where it is only used, an operator, a bracket or the line's end comes next.
    const isSet = token.text === name && next && (/^(?:string|word)$/.test(next.kind) || next.text === '(');
    const value = isSet ? expressionAt(code, index + 1) : [];
    const inner = value[0]?.text === '(' && value.length === 3 ? value.slice(1, -1) : value;
    return inner.length && /^[\r\n;]$|^do$/.test(code[index - 1]?.text ?? '\n') ? [inner] : [];
  });
}

function onlyExpression(body: readonly Token[]): Token[][] {
  const value = expressionAt(body, 0);
  const after = body.find(({ kind, start }) => kind !== 'break' && start >= (value.at(-1)?.end ?? 0));
  return value.length && /^(?:end$|@)/.test(after?.text ?? 'end') ? [value] : [];
}

function stringOf([token, more]: readonly Token[]): Scalar | undefined {
  return token?.kind === 'string' && !more && !token.text.includes('#{') ? literalOf(token) : undefined;
}
