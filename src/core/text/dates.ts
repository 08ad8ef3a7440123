import { ReleaseError } from '../errors.js';
import { attempt } from './values.js';

/** The time of the release: `SOURCE_DATE_EPOCH` where it is set, for reproducible builds. */
export function releaseTime(epoch: string | undefined): Date {
  if (!epoch) return new Date();
  if (/^\d{1,11}$/.test(epoch)) return new Date(Number(epoch) * 1000);
  throw new ReleaseError('USAGE', `SOURCE_DATE_EPOCH is "${epoch}", which isn't a time.`, {
    hint: 'Set it to the seconds since 1970, or unset it.',
  });
}

export function isTimeZone(timeZone: string): boolean {
  return attempt(() => minutesEast(new Date(), timeZone)) !== undefined;
}

/** The zone's offset from UTC at that time. */
export function minutesEast(date: Date, timeZone: string): number {
  // Intl takes a while to load its zone data.
  if (timeZone === 'UTC') return 0;
  const name = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' }).format(date);
  const [, sign, hours = '0', minutes = '0'] = /GMT(?:([+\u2212-])(\d\d):(\d\d))?/.exec(name) ?? [];
  return (sign === undefined || sign === '+' ? 1 : -1) * (Number(hours) * 60 + Number(minutes));
}

/** A date whose UTC fields show the zone's wall clock. */
export function wallClock(date: Date, timeZone: string): Date {
  return new Date(date.getTime() + minutesEast(date, timeZone) * 60_000);
}

export function isoDay(date: Date, timeZone: string): string {
  return wallClock(date, timeZone).toISOString().slice(0, 10);
}
