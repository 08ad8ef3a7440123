import type { Scalar, ScalarValue } from '../formats/format.js';
import { minutesEast, wallClock } from '../text/dates.js';
import { lazy } from '../text/lazy.js';
import { SyntaxProblem } from '../text/spans.js';

const dayjs = lazy<typeof import('dayjs')>('dayjs');
const utc = lazy<typeof import('dayjs/plugin/utc.js')>('dayjs/plugin/utc.js');

/** Day.js would take the offset from the machine's own zone, so the tokens that depend on it are filled in here. */
export function formatDate(date: Date, timeZone: string, format = 'YYYY-MM-DD HH:mm:ss Z'): string {
  const minutes = minutesEast(date, timeZone);
  const offset = (minutes < 0 ? '-' : '+') + new Date(Math.abs(minutes) * 60_000).toISOString().slice(11, 16);
  const own: Record<string, string | number> = {
    Z: offset,
    ZZ: offset.replace(':', ''),
    X: Math.floor(date.getTime() / 1000),
    x: date.getTime(),
  };
  dayjs().extend(utc());
  return dayjs()
    .utc(wallClock(date, timeZone))
    .format(format.replace(/\[[^\]]*\]|ZZ?|[Xx]/g, (token) => (token in own ? `[${own[token]}]` : token)));
}

/** One up. A number stays a number, and a text keeps its leading zeros. */
export function countedUp({ value, start }: Scalar, key: string): ScalarValue {
  if (typeof value === 'number' && Number.isSafeInteger(value + 1)) return value + 1;
  if (typeof value === 'string' && /^\d+$/.test(value))
    return String(BigInt(value) + 1n).padStart(value.length, '0');
  throw new SyntaxProblem(
    `the counter "${key}" is ${JSON.stringify(value)}, not a whole number that can be counted up`,
    start,
  );
}
