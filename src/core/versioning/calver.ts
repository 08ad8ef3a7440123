import { ReleaseError } from '../errors.js';
import { escapeRegExp } from '../text/words.js';
import { badPrerelease, badScheme, unknownLevel } from './errors.js';
import { compareNumbers } from './numbers.js';
import type { BuiltInScheme, IncrementContext } from './scheme.js';
import { idAndCounter, withCounter } from './semver.js';

interface Token {
  part: string;
  pattern: string;
  /** Padded with zeros to this width. */
  width?: number;
  /** Subtracted from the year. */
  since?: number;
}

const NUMBER = '0|[1-9]\\d{0,14}';
const MODIFIER = '[A-Za-z0-9-]+(?:\\.[A-Za-z0-9-]+)*';

/** The tokens of calver.org. */
const TOKENS: Record<string, Token> = {
  YYYY: { part: 'year', pattern: '[1-9]\\d{3}' },
  YY: { part: 'year', pattern: '0|[1-9]\\d{0,2}', since: 2000 },
  '0Y': { part: 'year', pattern: '\\d\\d|[1-9]\\d\\d', since: 2000, width: 2 },
  MM: { part: 'month', pattern: '1[0-2]|[1-9]' },
  '0M': { part: 'month', pattern: '0[1-9]|1[0-2]', width: 2 },
  WW: { part: 'week', pattern: '5[0-3]|[1-4]\\d|[1-9]' },
  '0W': { part: 'week', pattern: '0[1-9]|[1-4]\\d|5[0-3]', width: 2 },
  DD: { part: 'day', pattern: '3[01]|[12]\\d|[1-9]' },
  '0D': { part: 'day', pattern: '0[1-9]|[12]\\d|3[01]', width: 2 },
  MAJOR: { part: 'major', pattern: NUMBER },
  MINOR: { part: 'minor', pattern: NUMBER },
  MICRO: { part: 'micro', pattern: NUMBER },
};
const COUNTERS = ['major', 'minor', 'micro'];
const LEVELS = [...COUNTERS, 'patch', 'prerelease'];
const DAY_MS = 86_400_000;

interface Version {
  /** One for each token of the format. */
  numbers: number[];
  /** A prerelease, such as `rc.1`. */
  modifier: string | undefined;
}

export function calverScheme(spelling: string): BuiltInScheme<Version> {
  const { tokens, literals, modifierPrefix } = parseFormat(spelling);
  const [lead, ...after] = literals.map(escapeRegExp);
  const body = tokens.map(({ pattern }, index) => `(${pattern})${after[index]}`).join('');
  const pattern = new RegExp(`^${lead}${body}(?:${escapeRegExp(modifierPrefix)}(${MODIFIER}))?$`);
  const written = ({ numbers }: Version): string[] =>
    tokens.map(({ width = 0 }, index) => String(numbers[index]).padStart(width, '0'));
  const format = (version: Version): string => {
    const main = written(version).map((text, index) => text + literals[index + 1]);
    return literals[0] + main.join('') + (version.modifier ? modifierPrefix + version.modifier : '');
  };
  const parse = (text: string): Version | undefined => {
    const groups = pattern.exec(text)?.slice(1);
    return groups && { numbers: groups.slice(0, -1).map(Number), modifier: groups.at(-1) };
  };

  function increment(version: Version, level = 'micro', { now, prerelease }: IncrementContext): Version {
    if (!LEVELS.includes(level)) throw unknownLevel(level, LEVELS);
    const running = version.modifier === undefined ? undefined : idAndCounter(version.modifier.split('.'));
    const id = prerelease || (prerelease === '' || level === 'prerelease' ? (running?.id ?? '') : undefined);
    const numbers = nextNumbers(tokens, version, level, now);
    const counter =
      running?.id === id && compareNumbers(numbers, version.numbers) === 0 ? (running?.counter ?? -1) + 1 : 0;
    const next = { numbers, modifier: id === undefined ? undefined : withCounter(id, counter) };
    if (!parse(format(next))) throw badPrerelease(id ?? '');
    if (compareNumbers(numbers, version.numbers) > (running ? -1 : 0)) return next;
    const message = `Today's date gives ${format(next)}, which is not above ${format(version)}.`;
    throw new ReleaseError('INVALID_VERSION', message, {
      hint: 'Check the clock, or add MICRO to the format for more than one release in a period.',
    });
  }

  return {
    shape: `a calendar version of the format ${spelling}`,
    parse,
    format,
    increment,
    initial: ({ now }) =>
      format({ numbers: tokens.map((token) => dateField(token, tokens, now) ?? 0), modifier: undefined }),
    startsAtInitial: true,
    compare: (a, b) => compareNumbers(a.numbers, b.numbers) || compareModifiers(a.modifier, b.modifier),
    channel: ({ modifier }) => (modifier === undefined ? undefined : idAndCounter(modifier.split('.')).id),
    parts: (version) => ({
      ...Object.fromEntries(
        written(version).map((text, index): [string, string] => [tokens[index]?.part ?? '', text]),
      ),
      modifier: version.modifier,
    }),
    withPart(version, name, value) {
      if (name === 'modifier') return parse(format({ ...version, modifier: value }));
      const index = tokens.findIndex(({ part }) => part === name);
      return parse(format({ ...version, numbers: version.numbers.with(index, Number(value || NaN)) }));
    },
  };
}

/** `literals` are the texts before, between and after the tokens. */
function parseFormat(spelling: string): { tokens: Token[]; literals: string[]; modifierPrefix: string } {
  const [, main = spelling, modifierPrefix = '-'] = /^(.*?)([-._]?)MODIFIER$/.exec(spelling) ?? [];
  const pieces = main.split(new RegExp(`(${Object.keys(TOKENS).join('|')})`));
  const literals = pieces.filter((_, index) => index % 2 === 0);
  const tokens = pieces.flatMap((piece, index) => (index % 2 ? (TOKENS[piece] ?? []) : []));
  const known = `The tokens are ${Object.keys(TOKENS).join(', ')} and a last MODIFIER`;
  const stray = literals.find((literal) => /[A-Z]|[a-z]{2}/.test(literal));
  if (stray !== undefined) throw badScheme(`"${stray}" in the format ${spelling} is not a token. ${known}`);
  if (!tokens.some(({ part }) => part === 'year'))
    throw badScheme(`the format ${spelling} has no year. ${known}`);
  if (new Set(tokens.map(({ part }) => part)).size < tokens.length)
    throw badScheme(`the format ${spelling} has a part twice`);
  const ranks = tokens
    .map(({ part }) => ['year', 'month', 'week', 'day'].indexOf(part))
    .filter((rank) => rank >= 0);
  if (ranks.join() !== ranks.toSorted().join())
    throw badScheme(
      `the date in the format ${spelling} must go from the year down, or its versions won't sort`,
    );
  return { tokens, literals, modifierPrefix };
}

/** Sets the date. A counter restarts when anything before it has changed, and goes up when nothing has. */
function nextNumbers(
  tokens: readonly Token[],
  { numbers, modifier }: Version,
  level: string,
  now: Date,
): number[] {
  const dated = tokens.map((token, index) => dateField(token, tokens, now) ?? numbers[index] ?? 0);
  const counters = tokens.filter(({ part }) => COUNTERS.includes(part));
  const asked = counters.find(({ part }) => part === level);
  const newDate = compareNumbers(dated, numbers) !== 0;
  // A prerelease has its numbers already.
  const raised = modifier === undefined ? (asked ?? (newDate ? undefined : counters.at(-1))) : undefined;
  let changed = false;
  return tokens.map((token, index) => {
    const restarts = counters.includes(token) && (changed || (token.part === 'micro' && newDate));
    const value = restarts ? 0 : (dated[index] ?? 0) + Number(token === raised);
    changed ||= value !== numbers[index];
    return value;
  });
}

/** Weeks are ISO 8601's, so the year that goes with a week is the one that its Thursday is in. */
function dateField({ part, since = 0 }: Token, tokens: readonly Token[], now: Date): number | undefined {
  const thursday = new Date(now.getTime() + (4 - (now.getUTCDay() || 7)) * DAY_MS);
  const day = tokens.some((token) => token.part === 'week') ? thursday : now;
  const week = Math.floor((thursday.getTime() - Date.UTC(thursday.getUTCFullYear(), 0, 1)) / DAY_MS / 7) + 1;
  const fields: Record<string, number> = {
    year: day.getUTCFullYear() - since,
    month: day.getUTCMonth() + 1,
    week,
    day: now.getUTCDate(),
  };
  return fields[part];
}

function compareModifiers(a: string | undefined, b: string | undefined): number {
  if (a === undefined || b === undefined) return Number(a === undefined) - Number(b === undefined);
  return a.localeCompare(b, 'en', { numeric: true });
}
