import { ECOSYSTEMS } from '../../ecosystems/index.js';
import type { Format } from '../formats/format.js';
import { json } from '../formats/json.js';
import { marker } from '../formats/marker.js';
import { plainText } from '../formats/plain-text.js';
import { regex } from '../formats/regex.js';
import { toml } from '../formats/toml.js';
import { xml } from '../formats/xml.js';
import { openapi, yaml } from '../formats/yaml.js';

/** The first format that matches a file's name is taken, so the ecosystems' own come before the general ones. */
const FORMATS = [
  ...ECOSYSTEMS.flatMap(({ formats = [] }) => formats as (typeof formats)[number][]),
  ...[openapi, json, yaml, toml, xml, plainText, regex, marker],
];

export type FormatName = (typeof FORMATS)[number]['type'];
export const FORMAT_NAMES: FormatName[] = [...new Set(FORMATS.map(({ type }) => type))];

/** The manifests that are looked for when a project names no files and no default one has a version. */
export const DETECTED_MANIFESTS = [
  ...ECOSYSTEMS.flatMap(({ manifests }) => manifests),
  ...['component.json', 'VERSION', 'VERSION.txt', 'version.txt'],
];

export function formatFor(name: string, type: string | undefined): Format | undefined {
  const formats = FORMATS.filter((format) => format.type === (type ?? format.type));
  return formats.find((format) => format.matches(name)) ?? (type === undefined ? undefined : formats.at(-1));
}
