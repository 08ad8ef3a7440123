import { ReleaseError } from '../errors.js';
import { escapeRegExp } from '../text/words.js';
import { badScheme, unknownLevel } from './errors.js';
import { LEVELS, type BuiltInScheme } from './scheme.js';

export interface PartDefinition {
  name: string;
  /** What stands before the part; by default a dot, and nothing before the first. */
  prefix?: string;
  /** 1 is the highest; by default the part's position. */
  priority?: number;
  optional?: boolean;
  resettable?: boolean;
  resetTo?: number | string;
  /** The words that the part goes through. Without them it is a number. */
  values?: string[];
}

interface Part extends Required<Omit<PartDefinition, 'values' | 'resetTo'>> {
  index: number;
  resetTo: string;
  values: string[] | undefined;
}

/** Each part as it is written, in written order; undefined for one that is left out. */
type Version = (string | undefined)[];

export function partsScheme(definitions: readonly PartDefinition[]): BuiltInScheme<Version> {
  const parts = definitions.map(toPart);
  checkParts(parts);
  const ranked = parts.toSorted((a, b) => a.priority - b.priority);
  const pattern = new RegExp(`^${parts.map(patternOf).join('')}$`);
  const parse = (text: string): Version | undefined => pattern.exec(text)?.slice(1);
  const format = (version: Version): string =>
    parts.map(({ prefix, index }) => (version[index] === undefined ? '' : prefix + version[index])).join('');
  const names = parts.map(({ name }) => name);
  const named = (name: string): Part | undefined => parts.find((part) => part.name === name);
  const firstValueOf = (part: Part): string => (part === ranked[0] && !part.values ? '1' : part.resetTo);

  /** A part that is left out has to be written once a later one would be read in its place. */
  const withValue = (version: Version, { index, prefix, values }: Part, value: string): Version =>
    parts.map((other) => {
      if (other.index === index) return value;
      const mistakable = other.index < index && other.prefix === prefix && !other.values && !values;
      return version[other.index] ?? (mistakable ? other.resetTo : undefined);
    });

  return {
    shape: parts.map(shapeOf).join(''),
    parse,
    format,
    initial: () => format(parts.map((part) => (part.optional ? undefined : firstValueOf(part)))),
    compare: (a, b) =>
      ranked.map((part) => rank(part, a) - rank(part, b)).find((difference) => difference !== 0) ?? 0,
    parts: (version) => Object.fromEntries(parts.map(({ name, index }) => [name, version[index]])),
    withPart: (version, name, value) => {
      const part = named(name);
      return part && parse(format(withValue(version, part, value)));
    },
    levelFor: (level) => (named(level) ?? ranked[LEVELS.indexOf(level)] ?? ranked.at(-1))?.name,
    increment(version, level, { prerelease }) {
      if (prerelease !== undefined)
        throw new ReleaseError('USAGE', 'This version scheme has no prereleases.', {
          hint: 'Leave out --prerelease, and bump the part that stands for the stage.',
        });
      const part =
        level === undefined ? ranked.findLast(({ index }) => version[index] !== undefined) : named(level);
      if (!part) throw unknownLevel(level ?? '', names);
      const reset = parts.map(({ index, priority, resettable, resetTo }) =>
        priority > part.priority && resettable && version[index] !== undefined ? resetTo : version[index],
      );
      return withValue(reset, part, successor(part, version[part.index]));
    },
  };
}

function toPart(
  { name, prefix, priority, optional, resettable, resetTo, values }: PartDefinition,
  index: number,
): Part {
  return {
    name,
    index,
    values: values ?? undefined,
    prefix: prefix ?? (index === 0 ? '' : '.'),
    priority: priority ?? index + 1,
    optional: optional ?? false,
    resettable: resettable ?? true,
    resetTo: String(resetTo ?? values?.[0] ?? 0),
  };
}

function checkParts(parts: readonly Part[]): void {
  if (parts.every(({ optional }) => optional)) throw badScheme("it needs a part that isn't optional");
  for (const { name, index, prefix, priority, resetTo, values } of parts) {
    const earlier = parts.slice(0, index);
    if (earlier.some((other) => other.name === name)) throw badScheme(`two parts are named "${name}"`);
    if (earlier.some((other) => other.priority === priority))
      throw badScheme(`two parts have the priority ${priority}`);
    if (!(values ? values.includes(resetTo) : /^\d+$/.test(resetTo))) {
      throw badScheme(
        `resetTo of "${name}" must be ${values ? `one of its values (${values.join(', ')})` : 'a whole number'}`,
      );
    }
    if (index > 0 && prefix === '' && !values && !earlier.at(-1)?.values)
      throw badScheme(`"${name}" needs a prefix, since it is a number that follows a number`);
  }
}

function shapeOf({ name, prefix, optional, values }: Part): string {
  const shape = `${prefix}<${values?.join('|') ?? name}>`;
  return optional ? `[${shape}]` : shape;
}

function patternOf({ prefix, optional, values }: Part): string {
  return `(?:${escapeRegExp(prefix)}(${values?.map(escapeRegExp).join('|') ?? '\\d{1,15}'}))${optional ? '?' : ''}`;
}

function rank({ index, values }: Part, version: Version): number {
  const value = version[index];
  return value === undefined ? -1 : (values?.indexOf(value) ?? Number(value));
}

function successor({ name, values, resetTo }: Part, value: string | undefined): string {
  if (!values)
    return value === undefined
      ? String(Math.max(1, Number(resetTo)))
      : String(Number(value) + 1).padStart(value.length, '0');
  const next = value === undefined ? resetTo : values[values.indexOf(value) + 1];
  if (next !== undefined) return next;
  const message = `"${name}" is at ${value}, the last of its values (${values.join(', ')}).`;
  throw new ReleaseError('INVALID_VERSION', message, {
    hint: 'Bump a part of higher priority, which resets it.',
  });
}
