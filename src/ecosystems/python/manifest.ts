import type { Format, Located, Scalar } from '../../formats/format.js';
import { agreeing, atScalars, CannotHold, keyPath } from '../../formats/locate.js';
import { iniAt } from '../../formats/syntax/properties.js';
import { literalOf, PYTHON, statements, type Statement } from '../../formats/syntax/source.js';
import { lockedPackages, tomlAt, tomlList, tomlString } from '../../formats/syntax/toml.js';
import { fromPep440, toPep440 } from './pep440.js';

const VARIABLES = ['__version__', 'VERSION', 'version'];

export const pythonFile: Format<'python'> = {
  type: 'python',
  matches: (name) => /^(?:pyproject\.toml|uv\.lock|setup\.cfg)$|\.pyi?$/.test(name),

  locate(text, file) {
    const { name, key } = file;
    if (key) return inPep440(atScalars(text, [pythonFile.scalar?.(text, key, file)]));
    if (name.endsWith('.lock')) return inUvLock(text, '');
    if (name.endsWith('.toml')) return inPep440(atScalars(text, inPyproject(text)));
    const scalars = name.endsWith('.cfg') ? [iniAt(text, 'metadata', 'version')] : inSource(text, name);
    return inPep440(
      atScalars(
        text,
        scalars.filter((scalar) => /^v?\d/.test(String(scalar?.value))),
      ),
    );
  },

  scalar(text, key, { name }) {
    if (/\.(?:toml|lock)$/.test(name)) return tomlAt(text, ...keyPath(key));
    const dot = key.lastIndexOf('.');
    return name.endsWith('.cfg')
      ? iniAt(text, key.slice(0, dot), key.slice(dot + 1))
      : assigned(statements(text, PYTHON), key)[0];
  },

  describe(text, { name }) {
    if (name.endsWith('.cfg')) return { name: iniAt(text, 'metadata', 'name')?.value?.toString() };
    return {
      name: name.endsWith('.toml')
        ? (tomlString(text, 'project', 'name') ?? tomlString(text, 'tool', 'poetry', 'name'))
        : undefined,
    };
  },

  followers: (_, { name, key }) =>
    name === 'pyproject.toml' && (key ?? 'project.version') === 'project.version'
      ? [
          {
            filename: 'uv.lock',
            upward: true,
            rewrite: (lock, version, member) => inUvLock(lock, member)?.rewrite(version) ?? [],
          },
        ]
      : [],
};

function inPep440(located: Located | undefined): Located | undefined {
  const spelled = (version: string): string => {
    const converted = toPep440(version);
    if (converted) return converted;
    throw new CannotHold(
      version,
      'PEP 440 knows the prerelease ids alpha, beta, rc and dev. Pass one of them to --prerelease.',
    );
  };
  return (
    located && {
      version: fromPep440(located.version),
      rewrite: (version) => located.rewrite(spelled(version)),
      readsBackAs: fromPep440,
    }
  );
}

function inPyproject(text: string): (Scalar | undefined)[] {
  const poetry = tomlAt(text, 'tool', 'poetry', 'version');
  // With a plug-in that reads the tags, Poetry's version is a placeholder.
  const computed = tomlAt(text, 'tool', 'poetry-dynamic-versioning', 'enable')?.value === true;
  const placeholder =
    computed || (poetry?.value === '0.0.0' && tomlList(text, 'project', 'dynamic').includes('version'));
  return [tomlAt(text, 'project', 'version'), placeholder ? undefined : poetry];
}

function inUvLock(text: string, member: string): Located | undefined {
  const isOwn = (entry: Map<string, Scalar>): boolean =>
    ['editable', 'virtual', 'directory'].some(
      (kind) => entry.get(`source.${kind}`)?.value === (member || '.'),
    );
  return inPep440(atScalars(text, [lockedPackages(text).find(isOwn)?.get('version')]));
}

/** `setup(version=…)`, directly or through a variable, else a variable with one of the usual names. */
function inSource(text: string, filename: string): readonly Scalar[] {
  const all = statements(text, PYTHON);
  const argumentOf = (call: string, name: string): Statement | undefined =>
    all.find(
      ({ tokens: [first, sign], within }) =>
        within.join() === call && first?.text === name && sign?.text === '=',
    );
  // The arguments may be gathered first, for `setup(**arguments)`.
  const argument =
    argumentOf('setup', 'version') ?? (argumentOf('dict', 'name') && argumentOf('dict', 'version'));
  const [, , value, more] = filename === 'setup.py' ? (argument?.tokens ?? []) : [];
  if (more) return [];
  const direct = literalOf(value);
  if (direct) return [direct];
  return (
    (value ? [value.text] : VARIABLES)
      .map((name) => assigned(all, name, text))
      .find((found) => found.length > 0) ?? []
  );
}

/** The literals assigned to a variable: `a = 1`, `a: int = 1` or `a = b = 1`. With `text`, only at the start of a line. */
function assigned(all: readonly Statement[], name: string, text?: string): readonly Scalar[] {
  const scalars = all.flatMap(({ tokens, within }) => {
    const start = tokens[0]?.start ?? 0;
    const indented = text !== undefined && /[ \t]/.test(text.charAt(start - 1));
    const isTarget = tokens.some(
      (token, index) =>
        token.text === name &&
        (index === 0 || tokens[index - 1]?.text === '=') &&
        /^[=:]$/.test(tokens[index + 1]?.text ?? ''),
    );
    return isTarget && within.length === 0 && !indented && tokens.at(-2)?.text === '='
      ? (literalOf(tokens.at(-1)) ?? [])
      : [];
  });
  return agreeing(scalars, name);
}
