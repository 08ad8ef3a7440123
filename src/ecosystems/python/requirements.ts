import { posix } from 'node:path';
import type { Folder, Scalar } from '../../core/formats/format.js';
import { bareScalar } from '../../core/formats/locate.js';
import { literalOf, PYTHON, statements } from '../../core/formats/syntax/source.js';
import { tomlScalars } from '../../core/formats/syntax/toml.js';
import { toArray } from '../../core/text/values.js';
import { cfgSetting, PYPROJECT, settingsIn } from './layout.js';

/** A requirement as it is written: `lead`, `range` and `rest` make up the scalar. */
interface WrittenRequirement {
  scalar: Scalar;
  lead: string;
  name: string;
  range: string;
  rest: string;
  dev: boolean;
}

/** PEP 508: a name, extras, specifiers that may be in brackets, and then a marker. */
const REQUIREMENT =
  /^(\s*([a-z\d][\w.-]*)\s*(?:\[[^\]]*\]\s*)?(?:\(\s*)?)((?:[<>=!~][^;)]*[^;)\s])?)(\s*\)?\s*(?:;.*)?)$/is;
const NEEDED = /^project\.(?:dependencies$|optional-dependencies\.)/;
const FOR_DEVELOPMENT =
  /^(?:dependency-groups\.|build-system\.requires$|tool\.uv\.(?:dev|constraint|override)-dependencies$)/;
const IN_POETRY = /^tool\/poetry\/(group\/[^/]+\/|dev-)?dependencies\/([^/]+)(?:\/version)?$/;
const SETUP_LISTS = /install_requires|extras_require/;
const SETUP_DEV_LISTS = /setup_requires|tests_require/;

/** The files that a build takes a project's requirements from. */
export function requirementFiles(folder: Folder): string[] {
  const named = ['dependencies', 'optional-dependencies'].flatMap((key) =>
    settingsIn(folder, `tool.setuptools.dynamic.${key}`).map(([, path]) => path),
  );
  const ofCfg =
    /^file:(.*)/.exec(cfgSetting(folder, 'options', 'install_requires') ?? '')?.[1]?.split(',') ?? [];
  const lists = [...named, ...ofCfg].map((path) => posix.normalize(path.trim()));
  return [...new Set([PYPROJECT, 'setup.cfg', 'setup.py', ...lists])];
}

export function requirementsIn(text: string, filename: string): WrittenRequirement[] {
  if (filename.endsWith('.toml')) return inPyproject(text);
  if (filename.endsWith('.cfg')) return inSetupCfg(text);
  if (filename.endsWith('.py')) return inSetupScript(text);
  return Array.from(text.matchAll(/^[^#\r\n]+/gm)).flatMap(({ 0: line, index }) =>
    parsed(bareScalar(text, index, index + line.length), false),
  );
}

export function normalName(name: string): string {
  return name.toLowerCase().replace(/[-_.]+/g, '-');
}

function parsed(scalar: Scalar, dev: boolean): WrittenRequirement[] {
  const [, lead = '', name, range = '', rest = ''] = REQUIREMENT.exec(String(scalar.value)) ?? [];
  return name ? [{ scalar, lead, name: normalName(name), range, rest, dev }] : [];
}

function inPyproject(text: string): WrittenRequirement[] {
  return tomlScalars(text).flatMap((scalar) => {
    const [, group, key] = IN_POETRY.exec(scalar.path.join('/')) ?? [];
    const range = String(scalar.value);
    if (key) return [{ scalar, lead: '', name: normalName(key), range, rest: '', dev: group !== undefined }];
    const table = typeof scalar.path.at(-1) === 'number' ? scalar.path.slice(0, -1).join('.') : '';
    const dev = FOR_DEVELOPMENT.test(table);
    return dev || NEEDED.test(table) ? parsed(scalar, dev) : [];
  });
}

/** A list starts after its key, and goes on over the indented lines. */
function inSetupCfg(text: string): WrittenRequirement[] {
  let [section, list] = ['', ''];
  return Array.from(text.matchAll(/^(?:\[(.*)\]|(?:([\w.-]+) *[=:]|[ \t])([^#\r\n]*))/dgm)).flatMap(
    ({ 1: heading, 2: key, indices }) => {
      section = heading ?? section;
      if (heading ?? key) list = `${section} ${key}`;
      const dev = SETUP_DEV_LISTS.test(list);
      return indices?.[3] && (dev || SETUP_LISTS.test(list))
        ? parsed(bareScalar(text, ...indices[3]), dev)
        : [];
    },
  );
}

/** The lists may be built anywhere in the script, so any string with specifiers counts. A bare name may be a folder's. */
function inSetupScript(text: string): WrittenRequirement[] {
  return statements(text, PYTHON).flatMap(({ tokens, within }) =>
    tokens
      .flatMap((token) => toArray(literalOf(token)))
      .flatMap((scalar) => parsed(scalar, /test|dev|setup_requires/i.test(within.join())))
      .filter(({ range }) => range !== '' || within.includes('install_requires')),
  );
}
