import { scanJson, type JsonPath, type JsonScalar } from '../../text/json.js';
import { rememberLast } from '../../text/lazy.js';
import { groupBy } from '../../text/values.js';
import type { FileHints, Follower, Format, Located, Scalar } from '../format.js';
import { atScalars, CannotHold, keyPath, samePath, setScalar, single } from '../locate.js';

export const NPM_LOCKFILES = ['package-lock.json', 'npm-shrinkwrap.json'];
const PARTS = ['major', 'minor', 'patch'];

export const json: Format = {
  matches: (name) => /\.jsonc?$|\.webmanifest$/i.test(name),

  locate(text, file) {
    if (!file.key && NPM_LOCKFILES.includes(file.name)) return lockedVersion(text, '');
    const path = keyPath(file.key ?? 'version');
    const scalars = scan(
      text,
      file,
      (other) => other.length === 1 || samePath(other.slice(0, path.length), path),
    );
    const at = (...keys: string[]): Scalar | undefined => scalarAt(scalars, keys);
    return (
      atScalars(text, [at(...path)]) ??
      inParts(
        PARTS.map((part) => at(...path, part)),
        at(...path, 'prerelease'),
      ) ??
      (file.key
        ? undefined
        : inParts(
            PARTS.map((part) => at(part)),
            at('prerelease'),
          ))
    );
  },

  scalar(text, key) {
    const path = keyPath(key);
    return scalarAt(
      scanJson(text, (other) => samePath(other, path)),
      path,
    );
  },

  describe(text, file) {
    const top = scan(text, file, (path) => path.length === 1);
    const valueOf = (key: string): unknown => top.findLast(({ path }) => path[0] === key)?.value;
    const name = valueOf('name');
    return { name: typeof name === 'string' ? name : undefined, private: valueOf('private') === true };
  },

  followers: (_, { name, key }) =>
    name === 'package.json' && (key ?? 'version') === 'version' ? NPM_LOCKFILES.map(lockfileFollower) : [],
};

export function asScalar({ start, end, value }: JsonScalar): Scalar {
  return { start, end, value, render: (next) => JSON.stringify(next) };
}

/** The scalars of a lockfile's own entries (not those under node_modules), by the entry's path. */
export const lockedMembers = rememberLast((text) => {
  const wanted = (path: JsonPath): boolean =>
    path.length === 1 ||
    (path[0] === 'packages' && !String(path[1]).includes('node_modules/')) ||
    (path[0] === 'dependencies' && path.length <= 4 && (path[2] === 'version' || path[2] === 'requires'));
  return groupBy(scanJson(text, wanted, true), ({ path }) =>
    path[0] === 'packages' ? `packages/${path[1]}` : String(path[0]),
  );
});

function lockedVersion(text: string, member: string): Located | undefined {
  const entries = lockedMembers(text);
  return atScalars(text, [
    member === '' ? scalarAt(entries.get('version') ?? [], ['version']) : undefined,
    scalarAt(entries.get(`packages/${member}`) ?? [], ['packages', member, 'version']),
  ]);
}

function lockfileFollower(filename: string): Follower {
  return {
    filename,
    upward: true,
    rewrite: (text, version, member) => lockedVersion(text, member)?.rewrite(version) ?? [],
  };
}

/** npm allows no comments in its files, so a package.json that has one is broken. */
function scan(text: string, { name }: FileHints, wanted: (path: JsonPath) => boolean): JsonScalar[] {
  return scanJson(text, wanted, name === 'package.json');
}

function scalarAt(scalars: readonly JsonScalar[], path: readonly string[]): Scalar | undefined {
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
