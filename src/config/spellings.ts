import { isRecord } from '../core/text/values.js';
import { camelCase } from '../core/text/words.js';
import { OPTIONS, type Definition } from './options.js';

export const DEFINITIONS = new Map<string, Definition>(Object.entries(OPTIONS));

/** Pipelines fill these from variables that may be empty. */
const EMPTY_MEANS_UNSET = new Set(['releaseAs', 'path', 'preset', 'lernaPackage', 'from', 'to']);

/** The option that a flag or key stands for: `dry-run`, `dryRun`, `r`, `no-sign`, or `verify` for `noVerify`. */
export function optionNamed(
  spelling: string,
  table = DEFINITIONS,
): { name: string; negated: boolean } | undefined {
  const name = camelCase(spelling);
  if (table.has(name)) return { name, negated: false };
  const opposite = /^no[A-Z]/.test(name)
    ? name.charAt(2).toLowerCase() + name.slice(3)
    : camelCase(`no-${name}`);
  if (table.has(opposite)) return { name: opposite, negated: true };
  const long = [...table].find(([, { short }]) => short === spelling)?.[0];
  return long === undefined ? undefined : { name: long, negated: false };
}

/** Sets a nested value. A number in the path makes an array. */
export function setPath(
  target: Record<string, unknown>,
  [key = '', ...rest]: readonly string[],
  value: unknown,
): void {
  let next = value;
  if (rest.length) {
    const old = Object.hasOwn(target, key) ? target[key] : undefined;
    if (Array.isArray(old)) next = [...(old as unknown[])];
    else if (isRecord(old)) next = { ...old };
    else next = /^\d{1,3}$/.test(rest[0] ?? '') ? [] : {};
    setPath(next as Record<string, unknown>, rest, value);
  }
  Object.defineProperty(target, key, { value: next, enumerable: true, writable: true, configurable: true });
}

/** Gives each key its one name. Null counts as not given, and an unknown key stays as it is. */
export function canonical(values: Record<string, unknown>): Record<string, unknown> {
  const result: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(values)) {
    if (value === undefined || value === null || key === '$schema') continue;
    const [head = '', ...rest] = key.split('.');
    const option = optionNamed(head);
    if (value === '' && EMPTY_MEANS_UNSET.has(option?.name ?? '')) continue;
    if (!option || (option.negated && typeof value !== 'boolean')) setPath(result, [key], value);
    else setPath(result, [option.name, ...rest], option.negated ? !value : value);
  }
  return result;
}
