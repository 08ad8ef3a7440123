import { parseJson, scanJson, type JsonPath } from '../text/json.js';
import { attempt, isRecord } from '../text/values.js';
import type { Format, Located, Scalar } from './format.js';
import { atScalars, CannotHold, keyPath, samePath, setScalar, single } from './locate.js';

type JsonLeaf = Scalar & { path: JsonPath };

const PARTS = ['major', 'minor', 'patch'];

export const json: Format<'json'> = {
  type: 'json',
  matches: (name) => /\.jsonc?$|\.webmanifest$/i.test(name),
  locate: (text, { key }) => locateInJson(text, key),
  scalar: (text, key) => jsonAt(text, keyPath(key)),

  describe(text) {
    // Nearly every manifest is strict JSON, which Node reads far faster.
    const top = attempt((): unknown => JSON.parse(text)) ?? parseJson(text);
    const { name, private: isPrivate } = isRecord(top) ? top : {};
    return { name: typeof name === 'string' ? name : undefined, private: isPrivate === true };
  },
};

/** `strict` refuses comments and trailing commas. */
export function locateInJson(text: string, key: string | undefined, strict = false): Located | undefined {
  const path = keyPath(key ?? 'version');
  const isWanted = (other: JsonPath): boolean =>
    other.length === 1 || samePath(other.slice(0, path.length), path);
  const scalars = jsonScalars(text, isWanted, strict);
  const at = (...keys: string[]): Scalar | undefined => jsonScalarAt(scalars, keys);
  const partsAt = (...keys: string[]): Located | undefined =>
    inParts(
      PARTS.map((part) => at(...keys, part)),
      at(...keys, 'prerelease'),
    );
  return atScalars(text, [at(...path)]) ?? partsAt(...path) ?? (key ? undefined : partsAt());
}

/** The scalars whose path is `wanted`. */
export function jsonScalars(text: string, wanted: (path: JsonPath) => boolean, strict = false): JsonLeaf[] {
  return scanJson(text, wanted, strict).map((found) => ({ ...found, render: JSON.stringify }));
}

export function jsonAt(text: string, path: readonly string[]): Scalar | undefined {
  const scalars = jsonScalars(text, (other) => samePath(other, path));
  return jsonScalarAt(scalars, path);
}

export function jsonScalarAt(scalars: readonly JsonLeaf[], path: readonly string[]): Scalar | undefined {
  const matches = scalars.filter((scalar) => samePath(scalar.path, path));
  return single(matches, `"${path.join('.')}"`);
}

/** A version that is kept as `{ major, minor, patch }`, perhaps with a `prerelease`. */
function inParts(
  parts: readonly (Scalar | undefined)[],
  prerelease: Scalar | undefined,
): Located | undefined {
  const numbers = parts
    .filter((part) => part !== undefined)
    .filter(({ value }) => /^\d+$/.test(String(value)));
  if (numbers.length < PARTS.length) return undefined;
  const label = typeof prerelease?.value === 'boolean' ? undefined : prerelease;
  return {
    version: numbers.map(({ value }) => value).join('.') + (label?.value ? `-${label.value}` : ''),
    readsBackAs: (version) => version.replace(/\+.*/, ''),
    rewrite(version) {
      const [, core, pre = ''] = /^(\d+\.\d+\.\d+)(?:-([^+]+))?(?:\+.*)?$/.exec(version) ?? [];
      if (!core || (pre && !label)) {
        throw new CannotHold(
          version,
          'It has three numbers. For a prerelease, add a "prerelease" key beside them.',
        );
      }
      const values = core.split('.');
      return [
        ...numbers.map((part, index) =>
          setScalar(part, typeof part.value === 'number' ? Number(values[index]) : (values[index] ?? '')),
        ),
        ...(label && (pre || label.value) ? [setScalar(label, pre)] : []),
      ];
    },
  };
}
