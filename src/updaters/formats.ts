import type { Format } from './format.js';
import { json } from './formats/json.js';
import { plainText } from './formats/plain-text.js';

/** Formats by `type`. The first that matches a file's name is taken, so the specific ones come first. */
export const FORMATS = {
  json,
  'plain-text': plainText,
} satisfies Record<string, Format>;

export type FormatName = keyof typeof FORMATS;

/** The manifests that are looked for when a project has no package.json and names no files. */
export const DETECTED_MANIFESTS = ['VERSION', 'VERSION.txt', 'version.txt'];
