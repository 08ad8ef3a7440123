import { scanJson, type JsonScalar } from '../text/json.js';
import type { Format, Located, Scalar } from './format.js';
import { atScalars, CannotHold, keyPath, samePath, setScalar, single } from './locate.js';

const PARTS = ['major', 'minor', 'patch'];

export const json: Format<'json'> = {
  type: 'json',
  matches: (name) => /\.jsonc?$|\.webmanifest$/i.test(name),
  locate: (text, { key }) => locateInJson(text, key),

  scalar(text, key) {
    const path = keyPath(key);
    return jsonScalarAt(
      scanJson(text, (other) => samePath(other, path)),
      path,
    );
  },

  describe(text) {
    const top = scanJson(text, (path) => path.length === 1);
    const valueOf = (key: string): unknown => top.findLast(({ path }) => path[0] === key)?.value;
    const name = valueOf('name');
    return { name: typeof name === 'string' ? name : undefined, private: valueOf('private') === true };
  },
};

/** `strict` refuses comments and trailing commas. */
export function locateInJson(text: string, key: string | undefined, strict = false): Located | undefined {
  const path = keyPath(key ?? 'version');
  const scalars = scanJson(
    text,
    (other) => other.length === 1 || samePath(other.slice(0, path.length), path),
    strict,
  );
  const at = (...keys: string[]): Scalar | undefined => jsonScalarAt(scalars, keys);
  const partsAt = (...keys: string[]): Located | undefined =>
    inParts(
      PARTS.map((part) => at(...keys, part)),
      at(...keys, 'prerelease'),
    );
  return atScalars(text, [at(...path)]) ?? partsAt(...path) ?? (key ? undefined : partsAt());
}

export function asScalar({ start, end, value }: JsonScalar): Scalar {
  return { start, end, value, render: (next) => JSON.stringify(next) };
}

export function jsonScalarAt(scalars: readonly JsonScalar[], path: readonly string[]): Scalar | undefined {
  const match = single(
    scalars.filter((scalar) => samePath(scalar.path, path)),
    `"${path.join('.')}"`,
  );
  return match && asScalar(match);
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
