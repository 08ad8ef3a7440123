import { wallClock } from '../text/dates.js';
import { calverScheme } from './calver.js';
import { partsScheme, type PartDefinition } from './parts.js';
import type { Scheme } from './scheme.js';
import { semver } from './semver.js';
import { Versions } from './versions.js';

export type SchemeOption =
  | 'semver'
  | { type: 'semver' }
  | { type: 'calver'; format: string }
  | { type: 'parts'; parts: PartDefinition[] }
  | Scheme;

export function isOwnScheme(value: unknown): value is Scheme {
  return ['parse', 'format', 'compare', 'increment'].every(
    (name) => typeof Reflect.get(Object(value) as object, name) === 'function',
  );
}

interface VersionSettings {
  scheme?: SchemeOption | undefined;
  prerelease?: string | undefined;
  timeZone: string;
}

export function versionsFor(
  { scheme = 'semver', prerelease, timeZone }: VersionSettings,
  now: Date,
): Versions {
  return new Versions(schemeOf(scheme), { prerelease, now: wallClock(now, timeZone) });
}

function schemeOf(option: SchemeOption): Scheme {
  if (isOwnScheme(option)) return option;
  if (option === 'semver' || option.type === 'semver') return semver;
  return option.type === 'calver' ? calverScheme(option.format) : partsScheme(option.parts);
}
