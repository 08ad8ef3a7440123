import type { Format } from './format.js';
import { cargo } from './formats/cargo.js';
import { csproj } from './formats/csproj.js';
import { gradle } from './formats/gradle.js';
import { json } from './formats/json.js';
import { marker } from './formats/marker.js';
import { maven } from './formats/maven.js';
import { plainText } from './formats/plain-text.js';
import { python } from './formats/python.js';
import { regex } from './formats/regex.js';
import { toml } from './formats/toml.js';
import { xml } from './formats/xml.js';
import { openapi, yaml } from './formats/yaml.js';

/** Formats by `type`. The first that matches a file's name is taken, so the specific ones come first. */
export const FORMATS = {
  openapi,
  json,
  yaml,
  cargo,
  python,
  toml,
  maven,
  csproj,
  xml,
  gradle,
  'plain-text': plainText,
  regex,
  marker,
} satisfies Record<string, Format>;

export type FormatName = keyof typeof FORMATS;

/** The manifests that are looked for when a project names no files and no default one has a version. */
export const DETECTED_MANIFESTS = [
  ...['Cargo.toml', 'pyproject.toml', 'setup.cfg', 'setup.py', 'pubspec.yaml', 'Chart.yaml', 'pom.xml'],
  ...['gradle.properties', 'build.gradle', 'build.gradle.kts', 'app/build.gradle', 'app/build.gradle.kts'],
  ...['Directory.Build.props', '*.csproj', '*.fsproj', '*.vbproj'],
  ...['deno.json', 'deno.jsonc', 'jsr.json', 'jsr.jsonc', 'composer.json', 'component.json'],
  ...['VERSION', 'VERSION.txt', 'version.txt'],
];

export const MANIFEST_OF_LOCKFILE = new Map([
  ['Cargo.lock', 'Cargo.toml'],
  ['uv.lock', 'pyproject.toml'],
]);

/** These may take their version from another of their kind. */
export const INHERITING_MANIFESTS = ['pom.xml', 'Cargo.toml'];
